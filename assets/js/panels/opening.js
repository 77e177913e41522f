// Puts a scenario in place of the user's work, and tells them how to get that back.

import { open, state, undoAction } from "../store.js";
import { clearToasts, closeDialogs, toast } from "../ui/messages.js";
import { scenarioName } from "./header.js";

export function show(scenario, keep = true, replan = false) {
  const hadWork = state.work !== null;
  closeDialogs();
  clearToasts();
  open(scenario, keep, replan);
  if (hadWork)
    toast(`Opened "${scenarioName()}". Your earlier work is under Open, Recent work.`, {
      action: undoAction(),
    });
}

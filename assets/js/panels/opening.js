// Puts a scenario in place of the user's work, and tells them how to get that back.

import { hasTargets, withGoal } from "../scenario/plans.js";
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

/** Tables are new work, and get a plan. A saved workbook, or typed targets, stay as they are. */
export function showImported(scenario, tables) {
  const isNew = !hasTargets(scenario) && !tables.some(({ role }) => role === "settings");
  show(isNew ? withGoal(scenario) : scenario, true, isNew);
}

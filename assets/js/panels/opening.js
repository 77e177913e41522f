// Puts a scenario in place of the user's work, and tells them how to get that back.

import { isKept } from "../keeping.js";
import { hasTargets, withGoal } from "../scenario/plans.js";
import { open, state, undoAction } from "../store.js";
import { clearToasts, closeDialogs, toast } from "../ui/messages.js";
import { scenarioName } from "./header.js";

export function show(scenario, keep = true, replan = false) {
  const earlier = state.work;
  closeDialogs();
  clearToasts();
  open(scenario, keep, replan);
  if (earlier === null) return;
  const [opened, action] = [`Opened "${scenarioName()}".`, undoAction()];
  isKept(earlier).then((kept) => {
    const where = kept
      ? "Your earlier work is under File, Recent work."
      : "This browser has not kept your earlier work. Undo brings it back, so that you can save it.";
    toast(`${opened} ${where}`, { action, stay: !kept });
  });
}

/** Tables are new work, and get a plan. A saved workbook, or typed targets, stay as they are. */
export function showImported(scenario, tables) {
  const isNew = !hasTargets(scenario) && !tables.some(({ role }) => role === "settings");
  show(isNew ? withGoal(scenario) : scenario, true, isNew);
}

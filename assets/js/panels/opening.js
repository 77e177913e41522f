// Puts a scenario in place of the user's work, and tells them how to get that back.

import { isKept } from "../keeping.js";
import { stillReplanning, withoutAnyTarget } from "../products/holding.js";
import { hasCounts, hasNewTargets, hasTargets, withGoal } from "../scenario/plans.js";
import { edit, NOTHING, open, setView, showProduct, showReplanning, state, undoAction, update } from "../store.js";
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

/** Today's stock is there for the order list. */
export function turnToOrders(scenario) {
  if (hasCounts(scenario)) setView({ tab: "orders" });
}

/** Tables are new work, and get a plan. A saved workbook, or typed targets, stay as they are. */
export function showImported(scenario, tables) {
  const isNew = !hasTargets(scenario) && !tables.some(({ role }) => role === "settings");
  show(isNew ? withGoal(scenario) : scenario, true, isNew);
  turnToOrders(scenario);
}

/** The open scenario with tables put into it. The targets that they bring are held. */
export function showMerged(scenario) {
  const { range, product, replan, replanning, productResults } = state;
  if (!hasCounts(range ?? state.scenario)) turnToOrders(scenario);
  if (!scenario.products) {
    closeDialogs();
    const held = hasNewTargets(state.scenario, scenario) && { replan: false };
    return edit(() => scenario, { select: NOTHING, ...held });
  }
  const earlier = range ? stillReplanning(range, scenario, replanning) : [];
  const fresh = replan || replanning.length ? withoutAnyTarget(scenario) : [];
  show(scenario);
  showReplanning([...new Set([...earlier, ...fresh])]);
  if (!range) return;
  // A new count outdates no plan, so the product is shown anew with the one that it has.
  update({ productResults, product: null });
  showProduct(product);
}

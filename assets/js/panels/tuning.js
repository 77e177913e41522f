// The Plan tab's step of refining: its options, and applying what it found.

import { withPlan } from "../scenario/plans.js";
import { modelText, stockNodes } from "../scenario/reading.js";
import { edit, readyToPlan, state, undoAction } from "../store.js";
import { onActions } from "../ui/actions.js";
import { checkField, selectField } from "../ui/fields.js";
import { toast } from "../ui/messages.js";
import { option, options } from "../ui/options.js";
import { job } from "./jobs.js";

/** The scenario's goal, or the one that a plan would give it. */
const goal = () => ({ scope: "node", ...readyToPlan(state.scenario).goal });
const hasOrderCosts = () =>
  stockNodes(state.scenario).some((/** @type {Untyped} */ node) => node.order_cost > 0);

export function startTuning() {
  const objective = option("objective", "Search longer for", "fill_rate", {
    help: "A plan is quick. This search takes seconds, and can end a few percent cheaper.",
    options: [
      ["fill_rate", "the least stock at the goal"],
      ["cost", "the least cost, with no goal"],
    ],
  });
  const lots = option("lots", "Minimum orders too", false, {
    help: "Also finds each policy's minimum order at the nodes that have a cost per order.",
  });
  options(
    "tuning-options",
    () => [hasOrderCosts()],
    () => [selectField(objective), hasOrderCosts() && checkField(lots)],
  );
  const last = job("tuning", () => ({
    ...(objective.value() === "fill_rate" && goal()),
    lots: hasOrderCosts() && lots.value(),
  }));
  onActions({ applyTargets: () => apply(last) });
}

/** @param {Untyped} last What `job` keeps of the last tuning. */
function apply(last) {
  if (!last.isFresh()) {
    toast("These targets were refined for another scenario. Refine again first.");
    return;
  }
  const tuned = withPlan(state.scenario, last.reply.changes);
  if (modelText(tuned) === modelText(state.scenario)) {
    toast("These targets are in use already.");
    return;
  }
  const { replan } = state;
  last.dismiss();
  edit(() => tuned, { replan: false });
  const waiting = last.reply.changes.settings.shortage
    ? ", and customers wait for goods that run out"
    : "";
  const held = replan ? " They are held, so edits no longer re-plan them." : "";
  toast(`Each policy now has its refined targets${waiting}.${held}`, { action: undoAction() });
}

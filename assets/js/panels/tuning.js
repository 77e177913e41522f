// The options of the Tuning tab, and applying what it found.

import { withGoal, withPlan } from "../scenario/plans.js";
import { modelText, stockNodes } from "../scenario/reading.js";
import { edit, state, undoAction } from "../store.js";
import { onActions } from "../ui/actions.js";
import { checkField, numberField, selectField } from "../ui/fields.js";
import { toast } from "../ui/messages.js";
import { option, options } from "../ui/options.js";
import { job } from "./jobs.js";

/** Tuning starts from the scenario's goal, or from the one that a plan would give it. */
const usualGoal = () => ({ scope: "node", ...withGoal(state.scenario).goal });
const hasOrderCosts = () =>
  stockNodes(state.scenario).some((/** @type {Untyped} */ node) => node.order_cost > 0);

export function startTuning() {
  const objective = option("objective", "Find", "fill_rate", {
    options: [
      ["fill_rate", "Least stock"],
      ["cost", "Least cost"],
    ],
  });
  const rate = () =>
    option("fillRate", "at a fill rate of", usualGoal().fill_rate, {
      min: 0.01,
      max: 0.9999,
      scale: 100,
      unit: "%",
    });
  const scope = () =>
    option("fillScope", "for", usualGoal().scope, {
      options: [
        ["node", "Each shop"],
        ["network", "The network"],
      ],
    });
  const lots = option("lots", "Minimum orders too", false, {
    help: "Also finds each policy's minimum order at the nodes that have a cost per order.",
  });
  const needsRate = () => objective.value() === "fill_rate";
  options(
    "tuning-options",
    () => [objective.value(), hasOrderCosts(), ...Object.values(usualGoal())],
    () => [
      selectField(objective),
      needsRate() && numberField(rate()),
      needsRate() && selectField(scope()),
      hasOrderCosts() && checkField(lots),
    ],
  );
  const last = job("tuning", () => ({
    ...(needsRate() && { fill_rate: rate().value(), scope: scope().value() }),
    lots: hasOrderCosts() && lots.value(),
  }));
  onActions({ applyTargets: () => apply(last) });
}

/** @param {Untyped} last What `job` keeps of the last tuning. */
function apply(last) {
  if (!last.isFresh()) {
    toast("These targets were tuned for another scenario. Tune again first.");
    return;
  }
  const tuned = withPlan(state.scenario, last.reply.changes);
  if (modelText(tuned) === modelText(state.scenario)) {
    toast("These targets are in use already.");
    return;
  }
  const { replan } = state;
  last.validFor.push(modelText(tuned));
  edit(() => tuned, { replan: false });
  const waiting = last.reply.changes.settings.shortage
    ? ", and customers wait for goods that run out"
    : "";
  const held = replan ? " They are held, so edits no longer re-plan them." : "";
  toast(`Each policy now has its tuned targets${waiting}.${held}`, { action: undoAction() });
}

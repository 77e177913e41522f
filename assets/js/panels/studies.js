// The options of the three long studies.

import { config } from "../config.js";
import { setSetting, setTargets } from "../scenario/edits.js";
import { isSource, modelText, nodeOf } from "../scenario/reading.js";
import { edit, setView, state, undoAction, watch } from "../store.js";
import { onActions } from "../ui/actions.js";
import { numberField, selectField } from "../ui/fields.js";
import { toast } from "../ui/messages.js";
import { option, options } from "../ui/options.js";
import { job } from "./jobs.js";
import { startSweep } from "./sweep.js";

function startRisk() {
  const runs = option("replications", "Runs", 1000, { min: 1, max: 1_000_000, whole: true });
  options(
    "risk-options",
    () => [],
    () => [numberField(runs)],
  );
  const selection = () =>
    state.selection.nodes
      .filter((id) => !isSource(nodeOf(state.scenario, id)))
      .slice(0, config.most.fans);
  job("risk", () => ({
    replications: runs.value(),
    selection: state.facts.size > config.most.fans ? selection() : [],
  }));
}

function startTuning() {
  const goal = option("objective", "Find", "fill_rate", {
    options: [
      ["fill_rate", "Least stock"],
      ["cost", "Least cost"],
    ],
  });
  const rate = option("fillRate", "at a fill rate of", 0.98, {
    min: 0.01,
    max: 0.9999,
    scale: 100,
    unit: "%",
    help: "Required at every node with demand.",
  });
  const needsRate = () => goal.value() === "fill_rate";
  options(
    "tuning-options",
    () => [goal.value()],
    () => [selectField(goal), needsRate() && numberField(rate)],
  );
  const last = job("tuning", () => ({ fill_rate: needsRate() ? rate.value() : null }), asTuned);
  onActions({
    applyTargets() {
      if (!last.isFresh())
        return toast("These targets were tuned for another scenario. Tune again first.");
      const switches = asTuned(state.scenario) !== state.scenario;
      const tuned = setTargets(asTuned(state.scenario), last.reply.targets);
      if (tuned === state.scenario) return toast("These targets are in use already.");
      last.validFor.push(modelText(tuned));
      edit(() => tuned);
      const done = `Each policy now has its tuned targets${switches ? ", and customers wait for goods that run out" : ""}.`;
      toast(done, { action: undoAction() });
    },
  });
}

/** The linear model is tuned with backorders, and its targets only make sense with them. */
function asTuned(scenario) {
  if ((scenario.shortage ?? "linear") !== "linear") return scenario;
  return setSetting(setSetting(scenario, "shortage", "backorder"), "negative_orders", undefined);
}

export function startStudies() {
  startRisk();
  startTuning();
  startSweep();
}

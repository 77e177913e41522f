// The options of the three long studies.

import { config } from "../config.js";
import { setSetting, setTargets } from "../scenario/edits.js";
import { edgeName, isSource, modelText, nodeOf } from "../scenario/reading.js";
import { edit, setView, state, undoAction, watch } from "../store.js";
import { onActions } from "../ui/actions.js";
import { numberField, selectField } from "../ui/fields.js";
import { toast } from "../ui/messages.js";
import { tidy } from "../ui/numbers.js";
import { option, options } from "../ui/options.js";
import { job } from "./jobs.js";

const MOST_EDGES_LISTED = 300;
const SWEEP_POINTS = 11;
const FACTOR = { min: 0, max: 100, scale: 100, unit: "%" };
const SWEEPS = {
  demand_level: { label: "Demand level", range: [0.5, 1.5], rules: FACTOR },
  demand_spread: { label: "Demand spread", range: [0.5, 2], rules: FACTOR },
  lead_time: {
    label: "A lead time",
    range: [2, 12],
    rules: { min: 1, max: 1000, whole: true },
    onEdge: true,
  },
  fraction: { label: "A fraction", range: [0, 1], rules: { ...FACTOR, max: 1 }, onEdge: true },
};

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

function startSweep() {
  const kind = option("sweep", "Vary", "demand_level", {
    options: Object.entries(SWEEPS).map(([key, { label }]) => [key, label]),
  });
  const chosen = () => SWEEPS[kind.value()];
  const end = (side) =>
    option(`${kind.value()} ${side}`, side ? "To" : "From", chosen().range[side], chosen().rules);
  // Kept by its ends, since an index shifts when another edge is removed.
  const pick = (index) => setView({ sweepEdge: state.scenario.edges[index] });
  const edge = () => {
    const { from, to } = state.view.sweepEdge ?? {};
    return Math.max(
      0,
      state.scenario.edges.findIndex((found) => found.from === from && found.to === to),
    );
  };
  const edgePicker = () => {
    const listed = new Set([...state.scenario.edges.slice(0, MOST_EDGES_LISTED).keys(), edge()]);
    const choices = [...listed]
      .filter((index) => index < state.scenario.edges.length)
      .map((index) => [index, edgeName(state.scenario.edges[index])]);
    return selectField({
      key: "sweepEdge",
      label: "Of",
      options: choices,
      value: edge,
      commit: pick,
    });
  };
  watch(
    () => [state.selection],
    () => state.selection.edges.length && pick(state.selection.edges[0]),
  );
  options(
    "sweep-options",
    () => [kind.value(), chosen().onEdge && state.scenario.edges, chosen().onEdge && edge()],
    () => [
      selectField(kind),
      chosen().onEdge && edgePicker(),
      numberField(end(0)),
      numberField(end(1)),
    ],
  );
  job("sweep", () => {
    const [from, to] = [end(0).value(), end(1).value()];
    const values = Array.from(
      { length: SWEEP_POINTS },
      (_, step) => from + ((to - from) * step) / (SWEEP_POINTS - 1),
    );
    const distinct = new Set(values.map(chosen().rules.whole ? Math.round : tidy));
    return { kind: kind.value(), edge: chosen().onEdge ? edge() : null, values: [...distinct] };
  });
}

export function startStudies() {
  startRisk();
  startTuning();
  startSweep();
}

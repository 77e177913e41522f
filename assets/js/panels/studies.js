// The options of the three long studies.

import { setTargets } from "../scenario/edits.js";
import { edgeName, isSource, modelText, nodeOf } from "../scenario/reading.js";
import { edit, setView, state, undoAction, watch } from "../store.js";
import { onActions } from "../ui/actions.js";
import { byId } from "../ui/dom.js";
import { numberField, rebuild, refreshFields, selectField } from "../ui/fields.js";
import { toast } from "../ui/messages.js";
import { tidy } from "../ui/numbers.js";
import { job } from "./jobs.js";

const MOST_FANS = 12;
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

/** A field's spec for a choice that belongs to the view, not to the scenario. */
export const option = (key, label, usual, more) => ({
  key,
  label,
  value: () => state.view[key] ?? usual,
  commit: (value) => setView({ [key]: value }),
  ...more,
});

/** Fills the element `id` with `build()`, anew whenever an entry of `shape()` changes. */
export function options(id, shape, build) {
  watch(shape, () => rebuild(byId(id), build));
  watch(
    () => [state.view],
    () => refreshFields(byId(id)),
  );
}

function startRisk() {
  const runs = option("replications", "Runs", 1000, { min: 1, max: 1_000_000, whole: true });
  options(
    "risk-options",
    () => [],
    () => [numberField(runs)],
  );
  const selection = () =>
    state.selection.nodes.filter((id) => !isSource(nodeOf(state.scenario, id))).slice(0, MOST_FANS);
  job("risk", () => ({
    replications: runs.value(),
    selection: state.facts.size > MOST_FANS ? selection() : [],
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
  const last = job("tuning", () => ({ fill_rate: needsRate() ? rate.value() : null }));
  onActions({
    applyTargets() {
      const fresh = last.validFor.includes(modelText(state.scenario));
      if (!fresh) return toast("These targets were tuned for another scenario. Tune again first.");
      edit((scenario) => setTargets(scenario, last.reply.targets));
      last.validFor.push(modelText(state.scenario));
      toast("Each policy now has its tuned targets.", { action: undoAction() });
    },
  });
}

function startSweep() {
  const kind = option("sweep", "Vary", "demand_level", {
    options: Object.entries(SWEEPS).map(([key, { label }]) => [key, label]),
  });
  const chosen = () => SWEEPS[kind.value()];
  const end = (side) =>
    option(`${kind.value()} ${side}`, side ? "To" : "From", chosen().range[side], chosen().rules);
  const edge = () => Math.min(Number(state.view.sweepEdge ?? 0), state.scenario.edges.length - 1);
  const edgePicker = () => {
    const listed = new Set([...state.scenario.edges.slice(0, MOST_EDGES_LISTED).keys(), edge()]);
    const choices = [...listed]
      .filter((index) => index >= 0)
      .map((index) => [index, edgeName(state.scenario.edges[index])]);
    return selectField(option("sweepEdge", "Of", 0, { options: choices, value: edge }));
  };
  watch(
    () => [state.selection],
    () => state.selection.edges.length && setView({ sweepEdge: state.selection.edges[0] }),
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

// The options of a sweep: which setting, where, and through what range.

import { edgeName, stockNodes } from "../scenario/reading.js";
import { withUnit } from "../scenario/specs.js";
import { setView, state, watch } from "../store.js";
import { byId } from "../ui/dom.js";
import { numberField, selectField } from "../ui/fields.js";
import { tidy } from "../ui/numbers.js";
import { option, options } from "../ui/options.js";
import { job } from "./jobs.js";

const MOST_LISTED = 300;
const POINTS = 11;

/** `VARIABLES` of netout_core/risk/variables.py. @type {Record<string, Untyped>} */
let variables = {};

const kindSpec = () =>
  option("sweep", "Vary", "demand_level", {
    options: Object.entries(variables).map(([kind, { label }]) => [kind, label]),
  });

const chosen = () => variables[kindSpec().value()];

/** @param {0 | 1} side */
function endSpec(side) {
  const { usual, least, most, whole, unit } = chosen();
  const rules = { min: least, max: most, whole, measure: unit };
  return withUnit(
    option(`${kindSpec().value()} ${side}`, side ? "To" : "From", usual[side], {
      ...rules,
      ...(unit === "share" && { scale: 100, unit: "%" }),
    }),
  );
}

// Kept by its ends, since an index shifts when another edge is removed.
const pickEdge = (/** @type {number} */ index) =>
  setView({ sweepEdge: state.scenario.edges[index] });

function chosenEdge() {
  const { from, to } = state.view.sweepEdge ?? {};
  const isIt = (/** @type {Untyped} */ edge) => edge.from === from && edge.to === to;
  const offered = offeredEdges();
  return offered.find((index) => isIt(state.scenario.edges[index])) ?? offered[0] ?? 0;
}

/** A sole supplier's fraction cannot vary. @returns {number[]} */
function offeredEdges() {
  /** @type {{to: string}[]} */
  const edges = state.scenario.edges;
  const suppliers = new Map();
  for (const { to } of edges) suppliers.set(to, (suppliers.get(to) ?? 0) + 1);
  const varies = (/** @type {number} */ index) =>
    kindSpec().value() !== "fraction" || suppliers.get(edges[index].to) > 1;
  return [...edges.keys()].filter(varies);
}

function edgePicker() {
  const { edges } = state.scenario;
  const listed = new Set([...offeredEdges().slice(0, MOST_LISTED), chosenEdge()]);
  return selectField({
    key: "sweepEdge",
    label: "Of",
    options: [...listed]
      .filter((index) => index < edges.length)
      .map((index) => [index, edgeName(edges[index])]),
    value: chosenEdge,
    commit: pickEdge,
  });
}

/** @returns {string[]} */
const stockNames = () => stockNodes(state.scenario).map((/** @type {Untyped} */ { id }) => id);

/** Null stands for every stock node. */
const chosenNode = () => stockNames().find((id) => id === state.view.sweepNode) ?? null;

function nodePicker() {
  const listed = new Set([...stockNames().slice(0, MOST_LISTED), chosenNode() ?? []].flat());
  return selectField({
    key: "sweepNode",
    label: "At",
    options: [["", "Every node"], ...[...listed].map((id) => [id, id])],
    value: () => chosenNode() ?? "",
    commit: (/** @type {string} */ sweepNode) => setView({ sweepNode }),
  });
}

function request() {
  const { owner, whole } = chosen();
  const [from, to] = [endSpec(0).value(), endSpec(1).value()];
  const values = Array.from(
    { length: POINTS },
    (_, at) => from + ((to - from) * at) / (POINTS - 1),
  );
  return {
    kind: kindSpec().value(),
    edge: owner === "edge" ? chosenEdge() : null,
    node: owner === "node" ? chosenNode() : null,
    values: [...new Set(values.map(whole ? Math.round : tidy))],
    replan: state.replan,
  };
}

export function startSweep() {
  variables = JSON.parse(byId("sweep-variables").dataset.variables);
  watch(
    () => [state.selection],
    () => {
      const { nodes, edges } = state.selection;
      if (edges.length) pickEdge(edges[0]);
      if (nodes.length === 1) setView({ sweepNode: nodes[0] });
    },
  );
  const place = () => {
    const { owner } = chosen();
    if (owner === "edge") return [state.scenario.edges, chosenEdge()];
    return owner === "node" ? [state.scenario.nodes, chosenNode()] : [null, null];
  };
  options(
    "sweep-options",
    () => {
      const { calendar, unit, currency } = state.scenario;
      return [chosen(), ...place(), calendar, unit, currency];
    },
    () => [
      selectField(kindSpec()),
      chosen().owner === "edge" && edgePicker(),
      chosen().owner === "node" && nodePicker(),
      numberField(endSpec(0)),
      numberField(endSpec(1)),
    ],
  );
  job("sweep", request);
}

// Questions about a scenario.

import { withoutBooks } from "./today.js";

function remembered(compute) {
  const known = new WeakMap();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key);
  };
}

export const isSource = (node) => node.kind === "source";
export const stockNodes = (scenario) => scenario.nodes.filter((node) => !isSource(node));

const nodeIndex = remembered((nodes) => new Map(nodes.map((node) => [node.id, node])));
export const nodeOf = (scenario, id) => nodeIndex(scenario.nodes).get(id);

/** The indices of the edges whose `end`, "from" or "to", is the node. */
export const edgesAt = (scenario, end, id) =>
  scenario.edges.flatMap((edge, index) => (edge[end] === id ? [index] : []));

/** What a run depends on, as text: a node's place, a stock count and the scenario's name are not. */
export const modelText = remembered(({ name, nodes, ...settings }) =>
  JSON.stringify({ ...settings, nodes: nodes.map(({ position, ...node }) => withoutBooks(node)) }),
);

export const valueAt = (owner, path) => path.split(".").reduce((part, key) => part?.[key], owner);

export const edgeName = (edge) => `${edge.from} → ${edge.to}`;

export const demandMoments = remembered((demand) => {
  if (demand.kind === "uniform") {
    return { mean: (demand.low + demand.high) / 2, sd: (demand.high - demand.low) / Math.sqrt(12) };
  }
  if (demand.kind === "series") {
    const average = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
    const counted = countedValues(demand);
    const mean = average(counted);
    return { mean, sd: Math.sqrt(average(counted.map((value) => (value - mean) ** 2))) };
  }
  return {
    mean: demand.mean,
    sd: demand.sd ?? (demand.kind === "poisson" ? Math.sqrt(demand.mean) : 0),
  };
});

/** A series without the periods that are set aside, as `moments` of the core takes it. */
function countedValues({ values, set_aside: spans = [] }) {
  const counts = values.map(() => true);
  for (const { start, periods = 1, reason } of spans.filter((span) => !span.counted))
    counts.fill(false, reason === "stopped" ? 0 : start, start + periods);
  for (const { start, periods = 1 } of spans.filter((span) => span.counted))
    counts.fill(true, start, start + periods);
  return counts.includes(true) ? values.filter((_, period) => counts[period]) : [0];
}

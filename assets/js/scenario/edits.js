// Edits of a network. Each takes a scenario and returns a new one, which is always well formed.
// The core's mends name these functions: see `Mend` in netout_core/errors.py.

import { tidy } from "../ui/numbers.js";
import { edgesAt, isSource, nodeOf, stockNodes } from "./reading.js";
import { withoutLanes, withSuppliers } from "./today.js";

const NODE_SPACE = { x: 130, y: 64 };

/** A copy of `owner` with `value` at a dotted `path`. Undefined removes the field or the entry. */
export function withValue(owner, path, value) {
  const [key, ...rest] = path.split(".");
  const inner = rest.length ? withValue(owner?.[key] ?? {}, rest.join("."), value) : value;
  if (inner === owner?.[key]) return owner;
  if (Array.isArray(owner))
    return owner.toSpliced(Number(key), 1, ...(inner === undefined ? [] : [inner]));
  const copy = { ...owner, [key]: inner };
  if (inner === undefined || (Array.isArray(inner) && !inner.length)) delete copy[key];
  return copy;
}

export const setSetting = withValue;

export function mapNodes(scenario, ids, change) {
  const chosen = new Set(ids);
  const nodes = scenario.nodes.map((node) => (chosen.has(node.id) ? change(node) : node));
  return nodes.every((node, index) => node === scenario.nodes[index])
    ? scenario
    : { ...scenario, nodes };
}

export const setNodes = (scenario, ids, path, value) =>
  mapNodes(scenario, ids, (node) => withValue(node, path, value));

/** `positions` is a Map from node id. */
export const moveNodes = (scenario, positions) =>
  mapNodes(scenario, positions.keys(), (node) => {
    const { x, y } = positions.get(node.id);
    return { ...node, position: { x: Math.round(x), y: Math.round(y) } };
  });

export function setEdge(scenario, index, path, value) {
  const edge = withValue(scenario.edges[index], path, value);
  if (edge === scenario.edges[index]) return scenario;
  const edges = scenario.edges.with(index, edge);
  return {
    ...scenario,
    edges: path === "fraction" ? shareOut(edges, new Set([edge.to]), edge) : edges,
  };
}

/** Rescale the edges into each of `buyers` to sum to 1, leaving the edge `fixed` as it is. */
function shareOut(edges, buyers, fixed) {
  const moves = (edge) => edge !== fixed && buyers.has(edge.to);
  const totals = new Map();
  for (const edge of edges.filter(moves)) {
    const { sum, count } = totals.get(edge.to) ?? { sum: 0, count: 0 };
    totals.set(edge.to, { sum: sum + edge.fraction, count: count + 1 });
  }
  return edges.map((edge) => {
    if (!moves(edge)) return edge;
    const { sum, count } = totals.get(edge.to);
    return {
      ...edge,
      fraction: tidy((1 - (fixed?.fraction ?? 0)) * (sum ? edge.fraction / sum : 1 / count)),
    };
  });
}

export const rescaleSuppliers = (scenario, id) => ({
  ...scenario,
  edges: shareOut(scenario.edges, new Set([id])),
});

/** Why `from` cannot supply `to`, or nothing if it can. */
export function connectionFault(scenario, from, to) {
  if (from === to) return "A node cannot supply itself.";
  if (isSource(nodeOf(scenario, to)))
    return "A source orders nothing. Connect from the source to a stock node.";
  if (scenario.edges.some((edge) => edge.from === from && edge.to === to))
    return `${from} already supplies ${to}.`;
}

export function connect(scenario, from, to) {
  const fraction = tidy(1 / (edgesAt(scenario, "to", to).length + 1));
  const edge = {
    from,
    to,
    fraction,
    lead_time: Math.max(2, (nodeOf(scenario, from).processing_time ?? 0) + 1),
  };
  return { ...scenario, edges: shareOut([...scenario.edges, edge], new Set([to]), edge) };
}

export function remove(scenario, ids, indices) {
  const [nodes, edges] = [new Set(ids), new Set(indices)];
  const goes = (edge, index) => edges.has(index) || nodes.has(edge.from) || nodes.has(edge.to);
  const lost = scenario.edges.filter(goes);
  const buyers = new Set(lost.map((edge) => edge.to));
  return {
    ...scenario,
    nodes: scenario.nodes.filter((node) => !nodes.has(node.id)).map((node) => withoutLanes(node, lost)),
    edges: shareOut(
      scenario.edges.filter((edge, index) => !goes(edge, index)),
      buyers,
    ),
  };
}

/** The names of a `range` are taken too, even those of nodes that this product leaves out. */
export function freshName(scenario, kind, range) {
  for (let number = 1; ; number++) {
    const name = `${kind === "source" ? "Source" : "Node"} ${number}`;
    if (!nodeOf(scenario, name) && !(range && nodeOf(range, name))) return name;
  }
}

/** The free place that is nearest to `wanted`, above or below it. */
export function freePlace(scenario, wanted) {
  for (let step = 0; ; step++) {
    const y = wanted.y + Math.ceil(step / 2) * (step % 2 ? 1 : -1) * NODE_SPACE.y;
    const blocks = ({ position }) =>
      Math.abs(position.x - wanted.x) < NODE_SPACE.x && Math.abs(position.y - y) < NODE_SPACE.y;
    if (!scenario.nodes.some(blocks)) return { x: wanted.x, y };
  }
}

export function addNode(scenario, kind, { x, y }, range) {
  const node = { id: freshName(scenario, kind, range), ...(kind === "source" && { kind }) };
  return {
    ...scenario,
    nodes: [...scenario.nodes, { ...node, position: { x: Math.round(x), y: Math.round(y) } }],
  };
}

export function addSourceFor(scenario, id, range) {
  const { x, y } = nodeOf(scenario, id).position;
  const added = addNode(scenario, "source", freePlace(scenario, { x: x - 180, y }), range);
  return connect(added, added.nodes.at(-1).id, id);
}

export function rename(scenario, id, name) {
  if (name === id) return scenario;
  const follow = (end) => (end === id ? name : end);
  const edges = scenario.edges.map((edge) =>
    edge.from === id || edge.to === id
      ? { ...edge, from: follow(edge.from), to: follow(edge.to) }
      : edge,
  );
  const { nodes } = setNodes(scenario, [id], "id", name);
  return { ...scenario, nodes: nodes.map((node) => withSuppliers(node, follow)), edges };
}

/** `targets` is a list of [id, target, local target], where undefined restores a default. */
export function setTargets(scenario, targets) {
  const byId = new Map(targets.map(([id, ...pair]) => [id, pair]));
  return mapNodes(scenario, byId.keys(), (node) => {
    const [target, local] = byId.get(node.id);
    return isSource(node)
      ? node
      : withValue(withValue(node, "target", target), "local_target", local);
  });
}

/** A recorded history keeps its dates, so only other demand counts as starting late. */
export const lateStart = ({ demand }) => (demand.kind === "series" ? 0 : (demand.start ?? 0));

/** Demand that all starts late is a start-up too, so the earliest now starts at once. */
export function startRunning(scenario) {
  const served = scenario.nodes.filter((node) => node.demand);
  const first = served.reduce((least, node) => Math.min(least, lateStart(node)), Infinity);
  const ids = served.filter((node) => first && lateStart(node) === first).map((node) => node.id);
  return setNodes(setSetting(scenario, "start", "running"), ids, "demand.start", undefined);
}

/** Customers for the nodes that supply nobody, or for all where every node supplies one. */
export function addDemandAtEnds(scenario) {
  const suppliers = new Set(scenario.edges.map((edge) => edge.from));
  const all = stockNodes(scenario).map((node) => node.id);
  const ends = all.filter((id) => !suppliers.has(id));
  return setNodes(scenario, ends.length ? ends : all, "demand", { kind: "poisson", mean: 10 });
}

// Which part of the network the canvas shows: all of it, its nodes alone, or one neighbourhood.

import { edgesAt, nodeOf } from "../scenario/reading.js";
import { state } from "../store.js";

const LARGE = 1200; // nodes and edges together
const MOST_NODES = 5000;
const MOST_EDGES_OF_SELECTION = 400;
const MOST_NEIGHBOURS = 18; // on each side

export const isLarge = ({ nodes, edges }) => nodes.length + edges.length > LARGE;
export const fitsWhole = ({ nodes }) => nodes.length <= MOST_NODES;

let start = {};

/** The node with the most links on both sides, chosen once for each opening. */
export function busiestNode() {
  const { scenario, opening } = state;
  if (start.opening !== opening || !nodeOf(scenario, start.id)) {
    const links = new Map(scenario.nodes.map(({ id }) => [id, [0, 0]]));
    for (const { from, to } of scenario.edges) (links.get(from)[0]++, links.get(to)[1]++);
    const weight = ([, counts]) => Math.min(...counts);
    start = {
      opening,
      id: [...links].reduce((best, node) => (weight(node) > weight(best) ? node : best))[0],
    };
  }
  return start.id;
}

/** The node whose neighbourhood is shown, if any. A large network opens on one. */
export function focusedNode() {
  const { scenario, view } = state;
  const chosen = view.focus?.opening === state.opening ? view.focus : null;
  if (chosen && nodeOf(scenario, chosen.id)) return chosen.id;
  if (chosen?.id === null && fitsWhole(scenario)) return null;
  if (!isLarge(scenario)) return null;
  return busiestNode();
}

/** {nodes, edges (indices), places (a Map, where the view has its own), focus, hidden}. */
export function currentScope() {
  const { scenario, selection } = state;
  const focus = focusedNode();
  if (focus !== null) return neighbourhood(scenario, focus);
  let edges = scenario.edges.map((_, index) => index);
  if (isLarge(scenario)) {
    const chosen = new Set(selection.nodes);
    const touches = (index) =>
      chosen.has(scenario.edges[index].from) || chosen.has(scenario.edges[index].to);
    edges = [...new Set([...selection.edges, ...edges.filter(touches)])].slice(
      0,
      MOST_EDGES_OF_SELECTION,
    );
  }
  return { nodes: scenario.nodes, edges, focus };
}

function neighbourhood(scenario, focus) {
  const places = new Map([[focus, { x: 0, y: 0 }]]);
  const edges = [];
  let hidden = 0;
  for (const [own, other, side] of [
    ["to", "from", -1],
    ["from", "to", 1],
  ]) {
    const all = edgesAt(scenario, own, focus);
    const shown = all.slice(0, MOST_NEIGHBOURS);
    hidden += all.length - shown.length;
    edges.push(...shown);
    shown.forEach((index, order) => {
      const y = (order - (shown.length - 1) / 2) * (shown.length > 6 ? 26 : 64);
      const id = scenario.edges[index][other];
      if (!places.has(id)) places.set(id, { x: side * 270, y });
    });
  }
  return {
    nodes: [...places.keys()].map((id) => nodeOf(scenario, id)),
    edges: [...new Set(edges)],
    places,
    focus,
    hidden,
  };
}

// Copy, cut, paste and duplicate.

import { config } from "../config.js";
import { copyOf, withCopies } from "../scenario/copies.js";
import { edit, state } from "../store.js";
import { toast } from "../ui/messages.js";
import { deleteSelection, reveal, showNeighbours } from "./commands.js";
import { renameInPlace } from "./in_place.js";
import { focusedNode } from "./scope.js";

/** @typedef {import("../scenario/copies.js").Network} Network */
/** @typedef {import("../scenario/copies.js").Point} Point */

/** @type {Network | null} */
let copied = null;

// The system's clipboard needs https, which a server on an intranet may lack.
const otherTabs = new BroadcastChannel("netout.copied");
otherTabs.addEventListener("message", ({ data }) => {
  copied = data;
});

export const canPaste = () => copied !== null;

export function copy() {
  if (!state.selection.nodes.length) return;
  copied = copyOf(state.scenario, state.selection.nodes);
  otherTabs.postMessage(copied);
}

export function cut() {
  if (!state.selection.nodes.length) return;
  copy();
  deleteSelection();
}

/**
 * Adds and selects the copies, and gives their names.
 * @param {Network} part
 * @param {Point} [place]
 * @returns {string[]}
 */
function insert(part, place) {
  const { nodes, edges } = state.scenario;
  const { NODES, EDGES } = config.limits;
  if (nodes.length + part.nodes.length > NODES || edges.length + part.edges.length > EDGES) {
    const [mostNodes, mostEdges] = [NODES, EDGES].map((most) => most.toLocaleString("en"));
    toast(`A network has at most ${mostNodes} nodes and ${mostEdges} edges. Copy fewer.`);
    return [];
  }
  // A neighbourhood has places of its own, which mean nothing in the whole network.
  const whole = focusedNode() === null;
  const grown = withCopies(state.scenario, part, {
    place: whole ? place : undefined,
    elsewhere: state.range?.nodes,
  });
  const ids = grown.nodes.slice(nodes.length).map((node) => node.id);
  edit(() => grown, { select: { nodes: ids, edges: [] } });
  if (whole) queueMicrotask(() => reveal(...ids));
  else showNeighbours(ids[0]);
  return ids;
}

/** @param {Point} [place] */
export function paste(place) {
  if (copied) insert(copied, place);
}

export function duplicate() {
  if (!state.selection.nodes.length) return;
  const ids = insert(copyOf(state.scenario, state.selection.nodes));
  if (ids.length === 1) queueMicrotask(() => renameInPlace(ids[0]));
}

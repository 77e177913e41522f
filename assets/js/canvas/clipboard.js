// Copy, cut, paste and duplicate.

import { config } from "../config.js";
import { renamedInRange } from "../products/merging.js";
import { seenIn, withPasted } from "../products/pasting.js";
import { withNewNames } from "../scenario/changes.js";
import { copyOf, placesFor, withCopies } from "../scenario/copies.js";
import { moveNodes } from "../scenario/edits.js";
import { nodeOf } from "../scenario/reading.js";
import { edit, editRange, state } from "../store.js";
import { toast } from "../ui/messages.js";
import { deleteSelection, reveal, showNeighbours } from "./commands.js";
import { renameInPlace } from "./in_place.js";
import { focusedNode } from "./scope.js";

/** @import {Clip} from "../products/pasting.js" */
/** @import {Places, Point} from "../scenario/copies.js" */

/** @type {Clip | null} */
let copied = null;

// The system's clipboard needs https, which a server on an intranet may lack.
const otherTabs = new BroadcastChannel("netout.copied");
otherTabs.addEventListener("message", ({ data }) => {
  copied = data;
});

export const canPaste = () => copied !== null;

/** @returns {Clip} */
function selected() {
  const { range, scenario, product, selection, work } = state;
  return { whole: range ?? scenario, product, ids: selection.nodes, work, cutFor: null };
}

/** @param {Clip} clip */
function keep(clip) {
  copied = clip;
  otherTabs.postMessage(clip);
}

export function copy() {
  if (state.selection.nodes.length) keep(selected());
}

export function cut() {
  if (!state.selection.nodes.length) return;
  const clip = selected();
  deleteSelection();
  keep({ ...clip, work: state.work, cutFor: state.range ? state.view.editFor : "product" });
}

/**
 * The clip, under the names that the nodes' neighbours have been given since.
 * @param {Clip} clip
 * @returns {Clip}
 */
function upToDate(clip) {
  if (clip.work !== null && clip.work !== state.work) return clip;
  const { nodes } = withNewNames(clip.whole, state.range ?? state.scenario);
  const whole = clip.whole.nodes.reduce(
    (/** @type {Untyped} */ renamed, /** @type {Untyped} */ { id }, /** @type {number} */ at) =>
      id === nodes[at].id || clip.ids.includes(id)
        ? renamed
        : renamedInRange(renamed, id, nodes[at].id),
    clip.whole,
  );
  return { ...clip, whole };
}

/**
 * What was cut from all products goes back to all, whatever the switch says by now.
 * @param {Clip} clip
 * @param {Places} places
 * @param {boolean} putsBack
 * @param {boolean} moves Whether the user chose the place, which other products' nodes then take.
 */
function pasteIntoRange(clip, places, putsBack, moves) {
  const switchSaysAll = state.view.editFor === "all";
  const forAll = switchSaysAll || (putsBack && clip.cutFor === "all");
  const positions = new Map([...places.values()].map(({ id, position }) => [id, position]));
  /** @param {Untyped} range */
  const change = (range) => {
    const grown = withPasted(range, state.product, clip, places, { forAll, putsBack });
    return moves ? moveNodes(grown, positions) : grown;
  };
  editRange(change, { select: { nodes: [...positions.keys()], edges: [] } });
  if (forAll && !switchSaysAll) toast("Pasted into every product that it was cut from.");
}

/**
 * Adds and selects the copies, and gives their names.
 * @param {Clip} clip
 * @param {Point} [place]
 * @returns {string[]}
 */
function insert(clip, place) {
  const { scenario, range } = state;
  const part = copyOf(seenIn(clip), clip.ids);
  const { NODES, EDGES } = config.limits;
  const nodeCount = (range ?? scenario).nodes.length + part.nodes.length;
  if (nodeCount > NODES || scenario.edges.length + part.edges.length > EDGES) {
    const [mostNodes, mostEdges] = [NODES, EDGES].map((most) => most.toLocaleString("en"));
    toast(`A network has at most ${mostNodes} nodes and ${mostEdges} edges. Copy fewer.`);
    return [];
  }
  // A neighbourhood has places of its own, which mean nothing in the whole network.
  const whole = focusedNode() === null;
  const chosen = whole ? place : undefined;
  const places = placesFor(scenario, part, { place: chosen, elsewhere: range?.nodes });
  const ids = [...places.values()].map(({ id }) => id);
  const putsBack =
    Boolean(clip.cutFor) &&
    clip.work === state.work &&
    clip.ids.every((id) => !nodeOf(scenario, id));
  if (range) pasteIntoRange(clip, places, putsBack, Boolean(chosen));
  else {
    const grown = withCopies(scenario, copyOf(seenIn(clip), clip.ids, putsBack), places);
    edit(() => grown, { select: { nodes: ids, edges: [] } });
  }
  if (whole) queueMicrotask(() => reveal(...ids));
  else showNeighbours(ids[0]);
  return ids;
}

/** @param {Point} [place] */
export function paste(place) {
  if (copied) insert(upToDate(copied), place);
}

export function duplicate() {
  if (!state.selection.nodes.length) return;
  const ids = insert(selected());
  if (ids.length === 1) queueMicrotask(() => renameInPlace(ids[0]));
}

// Carries an edit of one product's edges over to another list of edges, which may differ from it.

import { rescaleSuppliers } from "../scenario/edits.js";
import { tidy } from "../ui/numbers.js";
import { changedFields, replaced } from "./view.js";

/** @import {Edge} from "./view.js" */

/** @param {Edge} edge */
const laneOf = (edge) => `${edge.from}\n${edge.to}`;

/** @param {Edge[]} edges */
const byLane = (edges) => new Map(edges.map((edge) => [laneOf(edge), edge]));

/** @type {(edges: Edge[], buyer: string) => Edge[]} */
const into = (edges, buyer) => edges.filter((edge) => edge.to === buyer);

/**
 * `edges`, with what changed from `before` to `after`.
 * @param {Edge[]} edges
 * @param {Edge[]} before
 * @param {Edge[]} after
 */
export function withLaneEdits(edges, before, after) {
  if (edges === before) return after;
  const [own, was, is] = [edges, before, after].map(byLane);
  const [supplied, suppliedBefore] = [edges, before].map((list) => new Set(list.map((e) => e.to)));
  /** A stock node that the edited product passes through, and this list does not. */
  const isBypassed = (/** @type {string} */ id) => suppliedBefore.has(id) && !supplied.has(id);
  const kept = edges
    .filter((edge) => is.has(laneOf(edge)) || !was.has(laneOf(edge)))
    .map((edge) => {
      const [old, now] = [was.get(laneOf(edge)), is.get(laneOf(edge))];
      return old && now ? replaced(edge, changedFields(old, now)) : edge;
    });
  const added = after.filter(
    (edge) =>
      !was.has(laneOf(edge)) && !own.has(laneOf(edge)) && ![edge.from, edge.to].some(isBypassed),
  );
  const edited = [...kept, ...added];
  const isSame = edited.length === edges.length && edited.every((edge, at) => edge === edges[at]);
  return isSame ? edges : withWholeFractions(edited, edges);
}

/**
 * Where other suppliers than the edited product's take part, their fractions must sum to 1 again.
 * @param {Edge[]} edited
 * @param {Edge[]} unedited
 * @returns {Edge[]}
 */
function withWholeFractions(edited, unedited) {
  /** @type {(edges: Edge[], buyer: string) => number} */
  const total = (edges, buyer) => into(edges, buyer).reduce((sum, e) => sum + e.fraction, 0);
  const [was, is] = [new Set(unedited), new Set(edited)];
  const touched = [...edited.filter((e) => !was.has(e)), ...unedited.filter((e) => !is.has(e))];
  return [...new Set(touched.map((edge) => edge.to))]
    .filter((buyer) => tidy(total(edited, buyer)) !== 1)
    .reduce((network, buyer) => rescaleSuppliers(network, buyer), { edges: edited }).edges;
}

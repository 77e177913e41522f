// Names in a range. Those of nodes that the product on show leaves out are taken all the same.

import { isSource, nodeOf } from "../scenario/reading.js";
import { state } from "../store.js";
import { isUsed } from "./view.js";

const MOST_NAMED = 3;

/** A few products by name, and the number of the rest. @param {string[]} ids */
export function productNames(ids) {
  const named = ids.slice(0, MOST_NAMED).map((id) => `"${id}"`);
  const rest =
    ids.length > MOST_NAMED ? [`${(ids.length - MOST_NAMED).toLocaleString("en")} more`] : [];
  return new Intl.ListFormat("en-GB").format([...named, ...rest]);
}

/**
 * A node that no other product has may take such a name, and so becomes the node of that name.
 * @param {string} id
 * @param {string} name
 */
export function requireFreeInRange(id, name) {
  if (name === id || !state.range || !nodeOf(state.range, name)) return;
  const [node, namesake] = [id, name].map((each) => nodeOf(state.range, each));
  if (isSource(node) !== isSource(namesake))
    throw new Error(
      `Other products have a ${isSource(node) ? "stock node" : "source"} of this name.`,
    );
  if (isUsed(state.range, id, state.product))
    throw new Error("Other products have a node of this name.");
}

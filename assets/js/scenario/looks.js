// Which colour and marker each node has, in networks small enough to give each its own.

import { config } from "../config.js";
import { state } from "../store.js";
import { stockNodes } from "./reading.js";

let known = { opening: null, slots: new Map() };

/**
 * A place in the palette for each stock node, in their order, or none if they are too many.
 * A node keeps its place while the scenario is open, so deleting one recolours no other.
 */
export function paletteSlots() {
  const ids = stockNodes(state.scenario).map((node) => node.id);
  if (ids.length > config.colours.length) return [];
  const before = known.opening === state.opening ? known.slots : new Map();
  const taken = new Set(ids.map((id) => before.get(id)));
  const free = [...config.colours.keys()].filter((slot) => !taken.has(slot));
  const slots = new Map(ids.map((id) => [id, before.get(id) ?? free.shift()]));
  known = { opening: state.opening, slots };
  return [...slots.values()];
}

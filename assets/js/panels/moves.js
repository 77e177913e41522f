// Says which targets the last plan moved.

import { currentPlan, state } from "../store.js";
import { byId, figuresTable, fill, h } from "../ui/dom.js";
import { showDialog } from "../ui/messages.js";
import { editable } from "../ui/numbers.js";

/** @typedef {import("../scenario/plans.js").Move} Move */

const MOST_LISTED = 200;

/** @param {[number, number]} pair */
const step = ([before, after]) =>
  before === after ? editable(after) : `${editable(before)} → ${editable(after)}`;

/** @param {Move[]} moves */
function showAll(moves) {
  const rows = moves
    .slice(0, MOST_LISTED)
    .map(({ id, networked, local }) => [id, step(networked), step(local)]);
  const rest = moves.length - rows.length;
  fill(
    byId("moves-list"),
    figuresTable(["Node", "Networked", "Local"], rows),
    rest > 0 && h("p", { class: "note" }, `And ${rest} that moved less.`),
  );
  showDialog("moves");
}

export function movesNote() {
  /** @type {Move[]} */
  const moves = (state.replan && currentPlan()?.moved) || [];
  const [first] = moves;
  if (!first) return null;
  const more = { type: "button", class: "link", onclick: () => showAll(moves) };
  return [
    `Targets moved at "${first.id}": ${step(first.networked)} (local ${step(first.local)})`,
    moves.length > 1 && [", and at ", h("button", more, `${moves.length - 1} more`)],
  ];
}

// Says which targets the last plan moved.

import { currentPlan, state } from "../store.js";
import { byId, figuresTable, fill, h } from "../ui/dom.js";
import { showDialog } from "../ui/messages.js";
import { figure } from "../ui/numbers.js";

/** @typedef {import("../scenario/plans.js").Move} Move */

const MOST_LISTED = 200;

/** @param {number} target */
const rounded = (target) =>
  Math.abs(target) >= 10 ? Math.round(target).toLocaleString("en") : figure(target);

/** @param {[number, number]} pair */
const shows = ([before, after]) => rounded(before) !== rounded(after);

/** With spaces that do not break. @param {[number, number]} pair */
const step = (pair) => (shows(pair) ? pair.map(rounded).join("\u00a0→\u00a0") : rounded(pair[1]));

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
  const moved = (state.replan && currentPlan()?.moved) || [];
  const moves = moved.filter(({ networked, local }) => shows(networked) || shows(local));
  const [first] = moves;
  if (!first) return null;
  const more = { type: "button", class: "link", onclick: () => showAll(moves) };
  return [
    `Targets moved at "${first.id}": ${step(first.networked)} (local\u00a0${step(first.local)})`,
    moves.length > 1 && [", and at ", h("button", more, `${moves.length - 1} more`)],
  ];
}

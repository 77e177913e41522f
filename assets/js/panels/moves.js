// Says which targets the last plan moved, or which levels the latest sales did.

import { standings } from "../products/results.js";
import { movedLevels } from "../scenario/levels.js";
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
    figuresTable(["Where", "Networked", "Local"], rows),
    rest > 0 && h("p", { class: "note" }, `And ${rest} that moved less.`),
  );
  showDialog("moves");
}

/** @param {Move} move */
const distance = ({ networked, local }) =>
  Math.abs(networked[1] - networked[0]) + Math.abs(local[1] - local[0]);

/** @type {(opening: string, all: Move[], place: (id: string) => string) => Untyped} */
function inWords(opening, all, place) {
  const moves = all
    .filter(({ networked, local }) => shows(networked) || shows(local))
    .sort((a, b) => distance(b) - distance(a));
  const [first] = moves;
  if (!first) return null;
  const more = { type: "button", class: "link", onclick: () => showAll(moves) };
  return [
    `${opening} ${place(first.id)}: ${step(first.networked)} (local\u00a0${step(first.local)})`,
    moves.length > 1 && [
      ", and at ",
      h("button", more, `${(moves.length - 1).toLocaleString("en")} more`),
    ],
  ];
}

const NEW_SALES = "With the latest sales, the level moved most";
/** @param {string} id */
const atNode = (id) => `at "${id}"`;

export function movesNote() {
  const plan = state.replan && currentPlan();
  if (!plan) return null;
  return plan.moved
    ? inWords("Targets moved", plan.moved, atNode)
    : inWords(NEW_SALES, movedLevels(plan), atNode);
}

/** The levels that the latest sales moved, over all the products that follow their plans. */
export function rangeMovesNote() {
  if (!state.range)
    return state.replan && inWords(NEW_SALES, movedLevels(currentPlan() ?? {}), atNode);
  const moves = standings(state.range, state)
    .filter(({ plan, isCurrent }) => plan && isCurrent)
    .flatMap(({ id, plan }) =>
      movedLevels(plan).map((move) => ({ ...move, id: `${id} at ${move.id}` })),
    );
  return inWords(NEW_SALES, moves, (id) => `for ${id}`);
}

// A class's table, ranked by the seat's cost or by the network's.

import { fill, h } from "../ui/dom.js";
import { addressOf } from "../ui/link_box.js";
import { table } from "./table.js";

/**
 * A player's result, or without `link` a policy's.
 * @typedef {object} Row
 * @property {string} name
 * @property {Record<string, number>} costs those of the `figures` that a class is ranked by
 * @property {[string, string][]} figures
 * @property {string} [view]
 * @property {string} [link]
 * @property {Untyped} [line] the player's orders, as a trace
 */

const MOST_NAMED = 3;
/** In the order of a row's `costs`. */
const WINS = ["Cheapest in the seat", "Cheapest for the whole network"];

const nameOf = (/** @type {Row} */ { name, link }) => (link ? name : `${name} policy`);

/** @param {Row} row @param {string} measure */
const figureOf = (row, measure) => new Map(row.figures).get(measure);

/** Those whose figures read the same share a place. @param {Row[]} rows @param {string} measure */
function placed(rows, measure) {
  const sorted = [...rows].sort((a, b) => a.costs[measure] - b.costs[measure]);
  const shown = sorted.map((row) => figureOf(row, measure));
  return sorted.map((row, at) => ({ row, place: shown.indexOf(shown[at]) + 1 }));
}

/** @param {Row[]} rows @param {string} measure */
function winners(rows, measure) {
  const names = placed(rows, measure).flatMap(({ row, place }) => (place > 1 ? [] : nameOf(row)));
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
  return `${names.slice(0, MOST_NAMED).join(", ")}${more}`;
}

/**
 * @param {Row[]} rows
 * @param {string} measure
 * @param {(row?: Row) => void} point is told which row the pointer or the focus is on
 */
function rankedTable(rows, measure, point) {
  const ranked = placed(rows, measure);
  // The costs come first, as a phone shows only a few columns.
  const columns = [...new Set([...Object.keys(rows[0].costs), ...new Map(rows[0].figures).keys()])];
  const viewsDiffer = new Set(rows.flatMap(({ view }) => view ?? [])).size > 1;
  const cells = ranked.map(({ row, place }) => [
    [
      h("span", { class: "place" }, place),
      row.link
        ? h("a", { href: addressOf(row.link), target: "_blank" }, row.name)
        : h("b", {}, nameOf(row)),
    ],
    ...columns.map((name) => h(name === measure ? "b" : "span", {}, figureOf(row, name))),
    ...(viewsDiffer ? [row.view] : []),
  ]);
  const header = ["Player", ...columns, ...(viewsDiffer ? ["Saw"] : [])];
  const element = table("The class's results", header, cells);
  for (const [at, line] of [...element.querySelectorAll("tbody tr")].entries())
    for (const type of ["mouseenter", "focusin"])
      line.addEventListener(type, () => point(ranked[at].row));
  for (const type of ["mouseleave", "focusout"]) element.addEventListener(type, () => point());
  return element;
}

/** @param {Row[]} rows @param {(row?: Row) => void} point */
export function ranking(rows, point) {
  const measures = Object.keys(rows[0].costs);
  const holder = h("div");
  const rankBy = (/** @type {string} */ measure) => {
    for (const choice of choices) choice.ariaPressed = String(choice.textContent === measure);
    fill(holder, rankedTable(rows, measure, point));
  };
  const choices = measures.map((measure) =>
    h("button", { type: "button", onclick: () => rankBy(measure) }, measure),
  );
  rankBy(measures[0]);
  const group = h("div", { class: "segments", role: "group", "aria-label": "Rank by" }, choices);
  return h(
    "div",
    { class: "stack" },
    h(
      "h3",
      { class: "winners" },
      measures.map((measure, at) => h("span", {}, `${WINS[at]}: ${winners(rows, measure)}.`)),
    ),
    measures.length > 1 && h("div", { class: "row" }, h("span", {}, "Rank by"), group),
    holder,
  );
}

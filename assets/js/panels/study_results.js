// The studies' results for the report, read from their tabs so that the two cannot differ.

import { byId } from "../ui/dom.js";

/**
 * @param {Element} within
 * @param {string} selector
 */
const all = (within, selector) => [...within.querySelectorAll(selector)];

/** @param {Element} element */
const textOf = (element) => element.textContent ?? "";

/** A heading over several columns is followed by empty cells. @param {Element} cell */
const spread = (cell) => [
  textOf(cell),
  ...Array(Number(cell.getAttribute("colspan") ?? 1) - 1).fill(""),
];

const TITLES = { split: "Best split", stress: "Weakest link", sweep: "Sweep", risk: "Risk" };

/** Without a column of checkboxes. @param {Element} table */
function rowsOf(table) {
  const end = table.querySelector("input") ? -1 : undefined;
  return all(table, "tr").map((row) => all(row, "th, td").flatMap(spread).slice(0, end));
}

/** As `Study` in components/report.py. One that ran on an earlier scenario is left out. */
export const studyResults = () =>
  Object.entries(TITLES)
    .filter(([name]) => byId(`${name}-tab`).matches(".has-result:not(.out-of-date)"))
    .map(([name, title]) => ({
      title,
      headline: all(byId(`${name}-result`), "p:not(.note, .hint)")
        .map(textOf)
        .join(" "),
      notes: all(byId(`${name}-result`), ".note").map(textOf),
      tables: all(byId(`${name}-tab`), "table").map(rowsOf),
    }));

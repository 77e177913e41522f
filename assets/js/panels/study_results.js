// Risk's result for the report, read from its tab so that the two cannot differ.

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

/** As `Study` in components/report.py. One that ran on an earlier scenario is left out. */
export function studyResults() {
  if (!byId("risk-tab").matches(".has-result:not(.out-of-date)")) return [];
  const result = byId("risk-result");
  const study = {
    title: "Risk",
    headline: all(result, ".headline").map(textOf).join(" "),
    notes: all(result, ".note").map(textOf),
    tables: all(result, "table").map((table) =>
      all(table, "tr").map((row) => all(row, "th, td").flatMap(spread)),
    ),
  };
  return [study];
}

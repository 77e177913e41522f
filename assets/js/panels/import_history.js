// A history as the import read it: its largest series, and its totals in and out.

import { h, svg } from "../ui/dom.js";

/**
 * @typedef {object} History
 * @property {string} first
 * @property {string} last
 * @property {number} periods
 * @property {string | null} period
 * @property {[string, number[]][]} lines
 * @property {number} series_count
 * @property {number} total_in
 * @property {number} total_out
 * @property {Record<string, number>} changes
 */

const HEIGHT = 40;

/** @param {number} value */
const amount = (value) =>
  value.toLocaleString("en", { maximumFractionDigits: Math.abs(value) < 100 ? 2 : 0 });

/**
 * Each series has a frame and a scale of its own, so that a small one's gaps and peaks show too.
 * @param {History} history
 */
export function historyFigure(history) {
  const { first, last, periods, period, lines, series_count: count } = history;
  const length = `${amount(periods)} ${periods === 1 ? "period" : "periods"}`;
  // One period, such as an appended week, has no shape to show.
  const hasShape = periods > 1;
  const shown =
    hasShape && count > lines.length
      ? ` The ${lines.length} largest of ${amount(count)} series.`
      : "";
  return h(
    "figure",
    { class: "import-history" },
    h(
      "figcaption",
      {},
      h("strong", {}, "The history as read: "),
      `${length}${period ? ` of ${period}` : ""}, ${first}${hasShape ? ` to ${last}` : ""}.${shown}`,
    ),
    hasShape && h("div", { class: "import-lines" }, lines.map(line)),
    h("p", { id: "import-totals" }, totals(history)),
  );
}

/** @param {History} history */
function totals({ total_in: given, total_out: kept, changes }) {
  const steps = Object.entries(changes).map(
    ([reason, change]) => `${change < 0 ? "−" : "+"}${amount(Math.abs(change))} ${reason}`,
  );
  return [
    "Total in the tables ",
    h("strong", {}, amount(given)),
    ", imported ",
    h("strong", {}, amount(kept)),
    steps.length ? ` (${steps.join("; ")}).` : ".",
  ];
}

/** @param {[string, number[]]} series */
function line([name, values]) {
  const peak = Math.max(...values);
  const steps = values.map((value) => `V${(HEIGHT * (1 - value / (peak || 1))).toFixed(1)}h1`);
  const picture = svg("svg", {
    viewBox: `0 0 ${values.length} ${HEIGHT}`,
    preserveAspectRatio: "none",
    role: "img",
    "aria-label": `${name}: from ${amount(Math.min(...values))} to ${amount(peak)} a period`,
  });
  picture.append(svg("path", { d: `M0 ${HEIGHT}${steps.join("")}V${HEIGHT}z` }));
  const caption = [
    h("span", { title: name }, name),
    h("span", { class: "hint" }, `peak ${amount(peak)}`),
  ];
  return h("div", {}, h("p", {}, caption), picture);
}

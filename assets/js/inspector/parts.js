// Pieces of layout that the inspector's sections share.

import { button, h } from "../ui/dom.js";
import { numberField } from "../ui/fields.js";

const unfolded = new Set();

export const grid = (...fields) => h("div", { class: "field-grid" }, fields);
export const row = (...items) => h("div", { class: "row" }, items);
export const hint = (text) => h("p", { class: "hint" }, text);
export const compact = (spec, more = {}) => numberField({ ...spec, slider: null, ...more });

/** Rarely used settings. Once opened, they stay open for the next node. */
export function fold(title, ...content) {
  const ontoggle = ({ target }) => unfolded[target.open ? "add" : "delete"](title);
  return h(
    "details",
    { class: "fold-away", open: unfolded.has(title), ontoggle },
    h("summary", { "data-key": title }, title),
    content,
  );
}

/** A list of outages or events: a row of `fields` for each. */
export function spanList(noun, spans, fields, specOf, change) {
  const rows = spans.map((_, index) =>
    h(
      "div",
      { class: "span-row" },
      fields.map((field) => compact(specOf(`${index}.${field}`))),
      button(`Remove ${noun} ${index + 1}`, () => change(index), {
        symbol: "x",
        look: "quiet bare",
      }),
    ),
  );
  return [rows, row(button(`Add an ${noun}`, () => change(), { symbol: "plus" }))];
}

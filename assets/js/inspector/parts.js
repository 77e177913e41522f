// Pieces of layout that the inspector's sections share.

import { button, h } from "../ui/dom.js";
import { checkField, numberField, selectField } from "../ui/fields.js";

const unfolded = new Map();

export const grid = (...fields) => h("div", { class: "field-grid" }, fields);
export const row = (...items) => h("div", { class: "row" }, items);
export const hint = (text) => h("p", { class: "hint" }, text);
export const compact = (spec, more = {}) => numberField({ ...spec, slider: null, ...more });

/**
 * Rarely used settings, under a title or `{title, used}`. They start open where they are used, and
 * once opened or closed by hand they stay so for the next node.
 */
export function fold(about, ...content) {
  const { title = about, used = false } = about;
  const onclick = ({ currentTarget }) => unfolded.set(title, !currentTarget.parentNode.open);
  return h(
    "details",
    { class: "fold-away", open: unfolded.get(title) ?? used },
    h("summary", { "data-key": title, onclick }, title),
    content,
  );
}

/** A list of outages, events or open orders: a row of `fields` for each. */
export function spanList(noun, spans, fields, specOf, change) {
  const rows = spans.map((_, index) =>
    h(
      "div",
      { class: "span-row" },
      fields
        .map((field) => specOf(`${index}.${field}`))
        .map((spec) => ({ flag: checkField, choice: selectField }[spec.kind] ?? compact)(spec)),
      button(`Remove ${noun} ${index + 1}`, () => change(index), {
        symbol: "x",
        look: "quiet bare",
      }),
    ),
  );
  return [rows, row(button(`Add an ${noun}`, () => change(), { symbol: "plus" }))];
}

// The filters on the rows of a table that is to be imported.

import { button, h } from "../ui/dom.js";

/** @typedef {{values: string[], keep: boolean}} Filter */
/** @typedef {Record<string, Record<string, Filter>>} Filters by table, and then by column */
/** @typedef {{key: string, header: string[], values: string[][]}} Table */

let lists = 0;

/**
 * Each filter as a button that removes it, and a folded form that adds one.
 * @param {Table} table
 * @param {Filters} filters
 * @param {() => void} changed
 */
export function filterRow(table, filters, changed) {
  const own = filters[table.key] ?? {};
  /** @param {number} column */
  const title = (column) => table.header[column] || `Column ${column + 1}`;
  const applied = Object.entries(own).map(([column, { values, keep }]) => {
    const shown = values.map((value) => value || "empty").join(keep ? " or " : ", ");
    const remove = () => {
      delete own[column];
      changed();
    };
    const label = `${title(Number(column))} ${keep ? "is" : "is not"} ${shown}`;
    return button(label, remove, { symbol: "x", tip: "Remove this filter" });
  });
  /** @type {(column: number, keep: boolean, value: string) => void} */
  const add = (column, keep, value) => {
    const before = own[column]?.keep === keep ? own[column].values : [];
    filters[table.key] = { ...own, [column]: { keep, values: [...new Set([...before, value])] } };
    changed();
  };
  const unfold = () => {
    const form = filterForm(table, title, add);
    opener.replaceWith(form);
    form.querySelector("select").focus();
  };
  const opener = button("Filter rows", unfold, { symbol: "plus", look: "quiet" });
  return h("div", { class: "row import-filters" }, applied, opener);
}

/**
 * @param {Table} table
 * @param {(column: number) => string} title
 * @param {(column: number, keep: boolean, value: string) => void} add
 */
function filterForm(table, title, add) {
  const known = h("datalist", { id: `filter-values-${++lists}` });
  const offer = () =>
    known.replaceChildren(
      ...table.values[column.selectedIndex].map((value) => h("option", { value })),
    );
  const column = h(
    "select",
    { "aria-label": "Column to filter by", onchange: offer },
    table.values.map((_, index) => h("option", {}, title(index))),
  );
  const test = h(
    "select",
    { "aria-label": "Test" },
    h("option", {}, "is"),
    h("option", {}, "is not"),
  );
  const value = h("input", {
    "aria-label": "Value",
    list: known.id,
    maxlength: 200,
    placeholder: "A value; * for any text",
    autocomplete: "off",
    onkeydown: (/** @type {KeyboardEvent} */ event) => event.key === "Enter" && apply(),
  });
  const apply = () => add(column.selectedIndex, test.selectedIndex === 0, value.value.trim());
  offer();
  return h(
    "div",
    { class: "row" },
    "Keep rows where",
    column,
    test,
    value,
    known,
    button("Filter", apply),
  );
}

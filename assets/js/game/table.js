import { figuresTable, h } from "../ui/dom.js";

/**
 * A table that scrolls sideways where a phone is too narrow for its figures.
 * @param {string} label
 * @param {unknown[]} header
 * @param {unknown[][]} rows
 */
export const table = (label, header, rows) =>
  h(
    "div",
    { class: "scrolls", tabindex: 0, role: "group", "aria-label": label },
    figuresTable(header, rows),
  );

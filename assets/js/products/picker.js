// The product on show, as a box that lists the products and searches them as the user types.

import { folded } from "../canvas/search.js";
import { showProduct, state, watch } from "../store.js";
import { fill, h } from "../ui/dom.js";

/** @import {Product} from "./view.js" */

const MOST_LISTED = 500;

/** Those that have every word of `text`, and first the one that is named so. @param {string} text */
function matches(text) {
  const wanted = folded(text);
  /** @type {string[]} */
  const words = wanted.split(/\s+/);
  /** @type {string[]} */
  const ids = state.range.products.map((/** @type {Product} */ product) => product.id);
  return ids
    .filter((id) => words.every((word) => folded(id).includes(word)))
    .sort((a, b) => Number(folded(b) === wanted) - Number(folded(a) === wanted));
}

export function productPicker() {
  /** @type {string[]} */
  let found = [];
  let active = 0;
  const list = h("ul", { id: "product-list", role: "listbox", "aria-label": "Products" });
  const note = h("p", { class: "hint", role: "status" });
  // Pressing on the list must not take the focus from the box, which would close it.
  const onmousedown = (/** @type {Event} */ event) => event.preventDefault();
  const popup = h("div", { class: "product-popup", hidden: true, onmousedown }, list, note);

  function mark(/** @type {number} */ index) {
    list.children[active]?.setAttribute("aria-selected", "false");
    active = Math.max(0, Math.min(index, list.children.length - 1));
    const option = list.children[active];
    option?.setAttribute("aria-selected", "true");
    option?.scrollIntoView({ block: "nearest" });
    input.setAttribute("aria-activedescendant", option?.id ?? "");
  }

  function search(/** @type {string} */ text) {
    found = matches(text);
    /** @type {(id: string, index: number) => HTMLElement} */
    const option = (id, index) =>
      h("li", { id: `product-${index}`, role: "option", title: id, onclick: () => choose(id) }, id);
    fill(list, found.slice(0, MOST_LISTED).map(option));
    const more = found.length - MOST_LISTED;
    fill(
      note,
      more > 0 && `Type to find one of ${more.toLocaleString("en")} more.`,
      !found.length && "No product is named like that.",
    );
    popup.hidden = false;
    input.ariaExpanded = "true";
    mark(text ? 0 : found.indexOf(state.product));
  }

  function close() {
    popup.hidden = true;
    input.ariaExpanded = "false";
    input.removeAttribute("aria-activedescendant");
    input.value = input.title = state.product ?? "";
    if (document.activeElement === input) input.select();
  }

  function choose(/** @type {string} */ id) {
    showProduct(id);
    close();
  }

  function onkeydown(/** @type {KeyboardEvent} */ event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && popup.hidden) search("");
    else if (step) mark(active + step);
    else if (event.key === "Enter" && !popup.hidden && found.length) choose(found[active]);
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
  }

  const input = h("input", {
    class: "settled", // it holds no unsent edit, so Ctrl+Z here undoes the scenario's
    role: "combobox",
    placeholder: "Find a product",
    autocomplete: "off",
    spellcheck: "false",
    "aria-label": "Product",
    "aria-controls": list.id,
    "aria-autocomplete": "list",
    onclick: () => {
      if (!popup.hidden) return;
      input.select();
      search("");
    },
    oninput: () => search(input.value),
    onblur: close,
    onkeydown,
  });
  watch(() => [state.product], close);
  return h(
    "div",
    { class: "product-picker" },
    input,
    h("span", { class: "icon icon-chevron-down" }),
    popup,
  );
}

// The screen on which a player orders: the books, one field and one button.

import { capitalised } from "../scenario/labels.js";
import { fill, h } from "../ui/dom.js";
import { parseNumber } from "../ui/numbers.js";
import { drawChart } from "./charts.js";

/** @typedef {{label: string, value: string, note: string, alarm?: boolean}} Entry */

/** Longer figures than this are set smaller, to fit a third of a phone's width. */
const SHORT_FIGURE = 6;

/** @param {Entry} entry */
const bookEntry = ({ label, value, note, alarm }) =>
  h(
    "div",
    { class: alarm && "alarm" },
    h("dt", {}, label),
    h("dd", { class: value.length > SHORT_FIGURE ? "figure long" : "figure" }, value),
    h("dd", { class: "hint" }, note),
  );

/** Every digit is kept, so that a policy's order can be copied exactly. @param {string} text */
function readOrder(text) {
  if (!text.trim()) throw new Error("Type how much to order, or 0 for nothing.");
  if (text.includes("%")) throw new Error("Type an amount, without %.");
  const order = parseNumber(text);
  if (order < 0) throw new Error("Goods cannot be sent back. Type 0 to order nothing.");
  if (!Number.isFinite(order)) throw new Error("That is more than can be ordered.");
  return order;
}

/** @param {(order: number) => Promise<string | undefined>} place gives the refusal, if any */
function orderForm(place) {
  const field = h("input", {
    id: "order",
    inputmode: "decimal",
    enterkeyhint: "send",
    autocomplete: "off",
    "aria-describedby": "order-error",
  });
  const error = h("p", { id: "order-error", class: "field-error", role: "alert" });
  // The field keeps the focus, and so a phone keeps its keyboard up from one period to the next.
  const onmousedown = (/** @type {Event} */ event) => event.preventDefault();
  const label = h("label", { for: "order" });
  const form = h(
    "form",
    { class: "order-form" },
    label,
    field,
    h("button", { class: "button primary", onmousedown }, "Order"),
    error,
  );
  form.addEventListener("submit", async (/** @type {Event} */ event) => {
    event.preventDefault();
    if (form.ariaBusy === "true") return;
    const typed = field.value;
    let refusal;
    try {
      const order = readOrder(typed);
      form.ariaBusy = "true";
      refusal = await place(order);
    } catch (fault) {
      refusal = /** @type {Error} */ (fault).message;
    }
    form.ariaBusy = "false";
    error.textContent = refusal ?? "";
    field.ariaInvalid = String(Boolean(refusal));
    if (!refusal)
      field.value = field.value.startsWith(typed) ? field.value.slice(typed.length) : "";
  });
  return { form, field, label };
}

/**
 * The screen's element, and a function that shows a reply in it.
 * @param {(order: number) => Promise<string | undefined>} place
 */
export function turnScreen(place) {
  const { form, field, label } = orderForm(place);
  const now = h("div", { class: "row now", role: "status" });
  const books = h("div", { class: "books" });
  const chart = h("div", { class: "game-chart", role: "img", "aria-label": "Orders so far" });
  const terms = h("ul");
  const briefing = h("details", { open: true }, h("summary", {}, "Your seat"), terms);
  const element = h(
    "div",
    { class: "turn" },
    h("section", { class: "panel desk" }, now, books, form),
    h("section", { class: "panel" }, chart, briefing),
  );
  /** @param {Untyped} reply */
  async function show({ turn, graph }) {
    const isFirst = !now.firstChild;
    fill(now, h("h2", {}, capitalised(turn.moment)), h("span", {}, `${turn.left} to go`));
    fill(
      books,
      turn.books.map((/** @type {Entry[]} */ row) => h("dl", {}, row.map(bookEntry))),
    );
    fill(
      terms,
      turn.briefing.map((/** @type {string} */ line) => h("li", {}, line)),
    );
    label.textContent = turn.unit ? `Your order (${turn.unit})` : "Your order";
    // On a phone, the keyboard would cover the briefing before it is read.
    if (isFirst && matchMedia("(pointer: fine)").matches) field.focus();
    chart.hidden = !turn.figure;
    if (turn.figure) await drawChart(chart, turn.figure, graph);
  }
  return { element, show };
}

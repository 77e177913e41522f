// An order list as it is read: a sentence, what needs attention, and the lines.

import { rangeMovesNote } from "../panels/moves.js";
import { dateOf, dateText, length, moment, periodNoun, titled } from "../scenario/labels.js";
import { setView, state, watch } from "../store.js";
import { byId, h, icon } from "../ui/dom.js";
import { amount, hasCustomers, siteSum } from "./sum.js";

/** @import {Place, Site} from "./sum.js" */

/**
 * What components/panels/orders.py sends. netout_core/ordering/lists.py describes the entries.
 * @typedef {Place & {supplier: string, quantity: number, unit: string | null, due: number}} Line
 * @typedef {Place & {kind: string, message: string}} Concern
 * @typedef {object} Listing
 * @property {string} policy
 * @property {Line[]} orders
 * @property {Site[]} sites
 * @property {Concern[]} attention
 * @property {string[]} notices
 * @property {string[]} faults
 * @property {Record<string, string>} files
 */

const FIRST = { concerns: 2, rows: 100 };
/** @type {Record<string, string>} */
const MORE_OF = {
  runs_out: "that will probably run out",
  overdue: "with overdue orders",
  no_count: "without a count",
  excess: "far above the level",
};

/** @returns {{search?: string, open?: string, unfolded?: string, idle?: boolean}} */
const choices = () => state.view.orders ?? {};
/** @param {ReturnType<typeof choices>} changes */
const choose = (changes) => setView({ orders: { ...choices(), ...changes } });

/** @param {Place} place */
const keyOf = ({ product, node }) => JSON.stringify([product, node]);
/** @param {number} count */
const counted = (count) => count.toLocaleString("en");
/** @type {(text: string, onclick: () => void) => HTMLElement} */
const link = (text, onclick) => h("button", { type: "button", class: "link", onclick }, text);

/** As 2025-03-10, if there are dates. @param {Listing} listing */
export const orderDay = ({ sites: [first] }) =>
  first && dateOf(state.scenario, first.period)?.toJSON().slice(0, 10);

export function searchBox() {
  const label = "Find a product, site or supplier";
  const input = h("input", {
    type: "search",
    placeholder: "Find…",
    title: label,
    "aria-label": label,
  });
  input.addEventListener("input", () => choose({ search: input.value }));
  watch(
    () => [state.work],
    () => {
      if (!input.value) return;
      input.value = "";
      choose({ search: "" });
    },
  );
  return input;
}

/** @param {Place & {supplier?: string}} entry */
function isSought({ product, node, supplier }) {
  const names = [product, node, supplier].join("\n").toLowerCase();
  const words = (choices().search ?? "").toLowerCase().split(/\s+/);
  return words.every((word) => names.includes(word));
}

/** @param {Listing} listing */
function headline({ policy, orders, sites: [first] }) {
  const { scenario } = state;
  const isDated = first && dateOf(scenario, first.period);
  const article = periodNoun(scenario) === "week" ? "the " : "";
  const when = isDated ? article + moment(scenario, first.period) : `this ${periodNoun(scenario)}`;
  const what = `${orders.length ? counted(orders.length) : "no"} order${orders.length === 1 ? "" : "s"}`;
  return `For ${when}, the ${policy} policy places ${what}.`;
}

/** Opens or closes the sum below it. @type {(key: string, text: string) => HTMLElement} */
function opener(key, text) {
  const isOpen = choices().open === key;
  const onclick = () => {
    choose({ open: isOpen ? undefined : key });
    queueMicrotask(() =>
      document.querySelector(".order-sum")?.scrollIntoView({ block: "nearest" }),
    );
  };
  const named = { "aria-expanded": String(isOpen), "data-key": key };
  return h("button", { type: "button", class: "link", onclick, ...named }, text);
}

/** @param {Concern} concern */
const customersWait = (concern) => concern.kind === "runs_out" && hasCustomers(concern);

/** The first few of each kind, so that no kind is out of sight. @type {(concerns: Concern[], sites: Map<string, Site>) => Untyped} */
function attention(concerns, sites) {
  /** @param {Concern} concern */
  const item = (concern) => {
    const { product, node, kind, message } = concern;
    const key = `${kind} ${keyOf(concern)}`;
    return h(
      "li",
      { class: customersWait(concern) && "customers-wait" },
      icon("triangle-alert"),
      h("span", {}, opener(key, product ? `${product} at ${node}` : node), ": ", message),
      choices().open === key && siteSum(concern, sites.get(keyOf(concern))),
    );
  };
  const items = [...new Set(concerns.map(({ kind }) => kind))].map((kind) => {
    const all = concerns
      .filter((concern) => concern.kind === kind)
      .sort((a, b) => Number(customersWait(b)) - Number(customersWait(a)));
    const isUnfolded = choices().unfolded === kind;
    const isFew = all.length <= FIRST.concerns + 1; // the link would take a line too
    const first = all.slice(0, isUnfolded || isFew ? FIRST.rows : FIRST.concerns);
    const more = `And ${counted(all.length - first.length)} more ${MORE_OF[kind]}`;
    const rest = isUnfolded
      ? `${more}. The Excel file has them all.`
      : link(more, () => choose({ unfolded: kind }));
    return [first.map(item), all.length > first.length && h("li", { class: "rest" }, rest)];
  });
  return items.length > 0 && h("ul", { id: "attention", "aria-label": "Needs attention" }, items);
}

/** @type {(rows: (Line | Site)[], sites: Map<string, Site>) => HTMLElement} */
function table(rows, sites) {
  const { scenario, range } = state;
  const quantity = range ? "Quantity" : titled(scenario, "Quantity", "goods");
  const header = [range && "Product", "Site", "Supplier", quantity, "Arrives"].filter(Boolean);
  /** @param {Line} line */
  const lineCells = (line) => [
    line.supplier,
    [amount(line.quantity), range && line.unit && h("small", {}, ` ${line.unit}`)],
    dateText(scenario, (sites.get(keyOf(line))?.period ?? 0) + line.due) ??
      `in ${length(scenario, line.due)}`,
  ];
  /** @param {Line | Site} row */
  const lines = (row) => {
    const [supplier, ...figures] = "supplier" in row ? lineCells(row) : ["–", "none", "–"];
    const key = `${keyOf(row)} ${supplier}`;
    const sum = choices().open === key && siteSum(row, sites.get(keyOf(row)));
    /** The whole row opens it. @param {Untyped} event */
    const onclick = ({ target, currentTarget }) =>
      target.closest("button") || currentTarget.querySelector("button").click();
    return [
      h(
        "tr",
        { class: "line", onclick },
        range && h("td", { class: "words" }, row.product),
        h("th", { scope: "row", class: "words" }, opener(key, row.node)),
        h("td", { class: "words" }, supplier),
        figures.map((cell) => h("td", {}, cell)),
      ),
      sum && h("tr", {}, h("td", { colspan: header.length }, sum)),
    ];
  };
  const headings = header.map((text, at) =>
    h("th", { scope: "col", class: at < header.length - 2 && "words" }, text),
  );
  return h(
    "table",
    { class: "figures", id: "order-lines", "aria-label": "Orders" },
    h("thead", {}, h("tr", {}, headings)),
    h("tbody", {}, rows.map(lines)),
  );
}

/** @type {(listing: Listing, remarks: Untyped[]) => Untyped[]} */
export function orderList(listing, remarks) {
  const sites = new Map(listing.sites.map((site) => [keyOf(site), site]));
  const ordering = new Set(listing.orders.map(keyOf));
  const idle = listing.sites.filter((site) => !ordering.has(keyOf(site)) && isSought(site));
  const { search, idle: listsIdle } = choices();
  const rows = [...listing.orders.filter(isSought), ...(search || listsIdle ? idle : [])];
  const cut = `The first ${FIRST.rows} of ${counted(rows.length)}. Find the others by name, or download them all.`;
  const offer = `List the ${counted(idle.length)} without an order`;
  const moves = rangeMovesNote();
  byId("orders-search").hidden = !search && listing.sites.length <= FIRST.rows / 10;
  return [
    h("p", { class: "headline" }, headline(listing)),
    listing.faults.map((fault) => h("p", { class: "note fault" }, `No orders. ${fault}`)),
    attention(listing.attention.filter(isSought), sites),
    [...remarks, ...listing.notices].map((remark) => remark && h("p", { class: "note" }, remark)),
    moves && h("p", { class: "hint", id: "level-moves" }, moves),
    rows.length > 0 && table(rows.slice(0, FIRST.rows), sites),
    search && !rows.length && h("p", { class: "hint" }, "No counted site goes by that name."),
    rows.length > FIRST.rows && h("p", { class: "hint" }, cut),
    !search &&
      !listsIdle &&
      idle.length > 0 &&
      rows.length < FIRST.rows &&
      h(
        "p",
        { class: "hint" },
        link(offer, () => choose({ idle: true })),
      ),
  ];
}

// The table of products. Its headings sort it, and a row opens its product.

import { money, periodNoun } from "../scenario/labels.js";
import { setView, showProduct, state } from "../store.js";
import { button, h, icon } from "../ui/dom.js";
import { figure } from "../ui/numbers.js";
import { ruleColumns } from "./current_rule.js";
import { POLICIES, productCount, rate, saving, size } from "./totals.js";

/** @import {Pair, Row, Standing} from "./results.js" */
/** @typedef {{key: string, descending: boolean}} Order */
/**
 * @typedef {object} Column
 * @property {string} key
 * @property {string} label
 * @property {string} [group] The heading over it and its neighbours.
 * @property {string} [tip]
 * @property {(row: Row) => number | null | undefined} value
 * @property {(value: number, row: Row) => Untyped} [write]
 */

/** @type {Order} */
const BY_SAVING = { key: "money", descending: true };
/** Where the current rule does better comes first. @type {Order} */
const BY_BETTER = { key: "better", descending: true };
// Laying out 500 rows takes a third of a second, and an edit draws them again.
const FIRST_ROWS = 100;
const NOT_COMPARED = "No figures to compare. Open it to see why.";
const NO_RULE = "It has no current rule, or no backtest to replay it on.";
const names = new Intl.Collator(undefined, { numeric: true });

/** @type {(share: number, row: Row, policy: string) => Untyped} */
function servedRate(share, { missed, goal }, policy) {
  if (!missed.includes(policy)) return rate(share);
  const said = h("span", { class: "unseen" }, ", goal missed");
  return h("span", { class: "missed" }, icon("triangle-alert"), rate(share, goal), said);
}

/** @param {Pair} cost */
const moneySaved = (cost) => money(state.range, figure(cost.local - cost.networked));

/** @param {Row[]} rows @returns {Column[]} */
function columnsFor(rows) {
  const period = periodNoun(state.range);
  const isTested = rows.some((row) => row.served) && rows.every((row) => row.served || !row.stock);
  /** @type {(Column | false)[]} */
  const columns = [
    { key: "demand", label: "Demand", tip: `Mean demand a ${period}`, value: (row) => row.demand },
    new Set(rows.map((row) => row.goal)).size > 1 && {
      key: "goal",
      label: "Goal",
      value: (row) => row.goal,
      write: (share) => rate(share),
    },
    ...POLICIES.map((policy) => ({
      key: `stock ${policy}`,
      group: isTested ? "Stock in the backtest" : "Stock at the goal",
      label: policy,
      value: (/** @type {Row} */ row) => row.stock?.[policy],
    })),
    {
      key: "saving",
      group: "Networked saves",
      label: "stock",
      tip: "As a share of the local policy's stock. Below zero, local needs less.",
      value: (row) => (row.holding_cost && row.stock ? (row.leaner ? saving(row.stock) : 0) : null),
      write: (share, row) => (row.leaner ? `${share < 0 ? "−" : ""}${size(share)}` : "unclear"),
    },
    {
      key: "money",
      group: "Networked saves",
      label: `cost a ${period}`,
      tip: "Holding cost under local, less that under networked. Below zero, local is cheaper.",
      value: ({ holding_cost: cost }) => cost && cost.local - cost.networked,
      write: (_, row) => row.holding_cost && moneySaved(row.holding_cost),
    },
    ...POLICIES.map(
      (policy) =>
        rows.some((row) => row.served) && {
          key: `served ${policy}`,
          group: "Served in the backtest",
          label: policy,
          tip: "What a plan from the earlier part of the history served in the later part",
          value: (/** @type {Row} */ row) => row.served?.[policy],
          write: (/** @type {number} */ share, /** @type {Row} */ row) =>
            servedRate(share, row, policy),
        },
    ),
  ];
  return columns.filter((column) => column !== false);
}

/**
 * Products that could not be planned lead, whatever the order, and those without the figure trail.
 * @param {Standing[]} all
 * @param {Column[]} columns
 * @param {Order} order
 */
function sorted(all, columns, { key, descending }) {
  const column = columns.find((each) => each.key === key);
  const sign = descending ? -1 : 1;
  /** @param {Standing} standing */
  const value = ({ row }) => (row && column?.value(row)) ?? null;
  return [...all].sort((a, b) => {
    const [first, second] = [value(a), value(b)];
    return (
      Number(Boolean(b.failure)) - Number(Boolean(a.failure)) ||
      Number(first === null) - Number(second === null) ||
      sign * (key === "id" ? names.compare(a.id, b.id) : (first ?? 0) - (second ?? 0))
    );
  });
}

/** @type {(column: Omit<Column, "value">, order: Order) => HTMLElement} */
function heading({ key, label, group, tip }, order) {
  const isSorted = order.key === key;
  const descending = isSorted ? !order.descending : key !== "id";
  const onclick = () => setView({ productOrder: { key, descending } });
  const sort = isSorted && (order.descending ? "descending" : "ascending");
  const name = group && `${group}, ${label}`;
  return h(
    "th",
    { scope: "col", title: tip, "aria-sort": sort },
    h("button", { type: "button", onclick, "data-key": key, "aria-label": name }, label),
  );
}

/** @param {Column[]} columns */
function groupHeadings(columns) {
  const firsts = columns.filter(({ group }, at) => !group || group !== columns[at - 1]?.group);
  return firsts.map(({ group }) => {
    const colspan = columns.filter((column) => column.group === group).length;
    return group ? h("th", { scope: "colgroup", colspan }, group) : h("td");
  });
}

/** @type {(standing: Standing, columns: Column[], againstRule: boolean) => HTMLElement} */
function productRow({ id, row, failure, isCurrent, isHeld }, columns, againstRule) {
  /** @type {(column: Column, row: Row) => HTMLElement} */
  const cell = ({ value, write = figure }, shown) => {
    const found = value(shown);
    return h("td", {}, found == null ? "–" : write(found, shown));
  };
  /** @type {(text: string, from?: number) => HTMLElement} */
  const reason = (text, from = 0) =>
    h("td", { colspan: columns.length - from, class: "reason" }, text);
  /** @param {Row} shown */
  const cells = (shown) => {
    if (againstRule && !shown.current) return reason(NO_RULE);
    const from = columns.findIndex(({ group }) => group);
    const figures = columns.map((column) => cell(column, shown));
    return shown.stock ? figures : [figures.slice(0, from), reason(NOT_COMPARED, from)];
  };
  const isOld = !isCurrent && Boolean(row ?? failure);
  const onclick = () => {
    showProduct(id);
    setView({ tab: "charts" });
  };
  const look = [failure && "failed", isOld && "old"].filter(Boolean).join(" ");
  return h(
    "tr",
    { class: look, title: row?.verdict, onclick, "aria-current": id === state.product && "true" },
    h(
      "th",
      { scope: "row" },
      h("button", { type: "button", class: "link" }, id),
      isOld && h("span", { class: "badge" }, isHeld ? "held" : "edited"),
    ),
    row ? cells(row) : reason(failure ?? (isHeld ? "Its targets are held" : "Not planned")),
  );
}

/**
 * @param {Standing[]} all
 * @param {Pair | null} totalCost
 * @param {boolean} againstRule Whether the plan is set against the current rule, or the local policy.
 */
export function productTable(all, totalCost, againstRule) {
  const rows = all.flatMap(({ row }) => row ?? []);
  const columns = againstRule ? ruleColumns(rows, state.range) : columnsFor(rows);
  const chosen = state.view.productOrder;
  const isThere = chosen?.key === "id" || columns.some(({ key }) => key === chosen?.key);
  const order = isThere ? chosen : againstRule ? BY_BETTER : BY_SAVING;
  const listed = sorted(all, columns, order).slice(0, state.view.allRows ? undefined : FIRST_ROWS);
  const more = button(`List all ${productCount(all.length)}`, () => setView({ allRows: true }));
  const total = (/** @type {Column} */ { key }) =>
    h("td", {}, key === "money" && totalCost && moneySaved(totalCost));
  return h(
    "table",
    { class: "figures" },
    h(
      "thead",
      {},
      h("tr", {}, h("td"), groupHeadings(columns)),
      h(
        "tr",
        {},
        [{ key: "id", label: "Product" }, ...columns].map((column) => heading(column, order)),
      ),
    ),
    h(
      "tbody",
      {},
      listed.map((standing) => productRow(standing, columns, againstRule)),
      listed.length < all.length &&
        h("tr", {}, h("td", { colspan: columns.length + 1, class: "reason" }, more)),
    ),
    totalCost &&
      h("tfoot", {}, h("tr", {}, h("th", { scope: "row" }, "Total"), columns.map(total))),
  );
}

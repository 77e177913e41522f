// What the networked plans would change against the rules in use now, over all the products.

import { money } from "../scenario/labels.js";
import { figure } from "../ui/numbers.js";
import { productNames } from "./names.js";
import { productCount, rate } from "./totals.js";

/** @import {Row, Standing} from "./results.js" */
/** @import {Column} from "./table.js" */

/**
 * As in netout_core/tuning/history/against_rule.py.
 * @typedef {{fill_rate: number, on_hand: number, cost: number | null, value: number | null}} Held
 * @typedef {"plan" | "current" | "neither" | "unclear"} Better
 * @typedef {object} AgainstRule
 * @property {Held} current
 * @property {{networked: Held}} planned
 * @property {{networked: Better}} better
 * @property {string} per
 */

/** In the order that the table sorts them. @type {Record<Better, string>} */
const BETTER = { plan: "plan", neither: "neither", unclear: "unclear", current: "current rule" };

/** @param {Row} row */
const costSaved = ({ current: found }) =>
  found?.current.cost == null ? null : found.current.cost - (found.planned.networked.cost ?? 0);

/** Only where one side is better does a difference in cost count as a saving. @param {Row} row */
const clearSaving = (row) =>
  ["plan", "current"].includes(row.current?.better.networked ?? "") ? costSaved(row) : null;

/** @type {(rows: Row[], labels: Untyped) => Column[]} */
export function ruleColumns(rows, labels) {
  /** @type {(group: string, name: keyof Held, write?: (value: number) => string) => Column[]} */
  const pair = (group, name, write = figure) =>
    ["now", "plan"].map((label) => ({
      key: `${name} ${label}`,
      group,
      label,
      value: ({ current: found }) =>
        (label === "now" ? found?.current : found?.planned.networked)?.[name],
      write: (value) => write(value),
    }));
  const per = rows.find((row) => row.current)?.current?.per;
  const hasCosts = rows.some((row) => costSaved(row) !== null);
  const inMoney = (/** @type {number} */ value) => money(labels, figure(value));
  const [kinds, words] = [Object.keys(BETTER), Object.values(BETTER)];
  return [
    ...pair("Served in the backtest", "fill_rate", rate),
    ...pair("Stock", "on_hand"),
    ...(hasCosts ? pair(`Cost a ${per}`, "cost", inMoney) : []),
    {
      key: "better",
      label: "Does better",
      tip: "Unclear: they serve too differently to claim a saving, or a supplier has no rule.",
      value: ({ current: found }) => found && kinds.indexOf(found.better.networked),
      write: (at) => words[at],
    },
  ];
}

/**
 * The counts and the saving follow `range_against_rule` in the core.
 * @param {Standing[]} all
 * @param {Untyped} labels The scenario, for its currency.
 */
export function againstRulesInWords(all, labels) {
  const ruled = all.flatMap(({ id, row, isCurrent }) =>
    row?.current && isCurrent ? [{ id, row, ...row.current }] : [],
  );
  if (!ruled.length) return null;
  /** Under the plans, and now. @param {keyof Held} name */
  const totals = (name) =>
    [ruled.map(({ planned }) => planned.networked), ruled.map(({ current }) => current)].map(
      (side) => side.reduce((sum, held) => sum + (held[name] ?? Number.NaN), 0),
    );
  /** @param {Better} side */
  const ids = (side) => ruled.flatMap(({ id, better }) => (better.networked === side ? [id] : []));
  const inMoney = (/** @type {number} */ value) => money(labels, figure(Math.abs(value)));

  const [served, servedNow] = totals("fill_rate").map((sum) => rate(sum / ruled.length));
  const hasValues = !totals("value").some(Number.isNaN);
  const [stock, stockNow] = hasValues
    ? totals("value").map(inMoney)
    : totals("on_hand").map(figure);
  const held = hasValues ? `stock worth ${stock}` : `${stock} units of stock`;
  const [plan, current] = [ids("plan"), ids("current")];
  const clear = ruled.flatMap(({ row }) => clearSaving(row) ?? []);
  const saved = clear.reduce((sum, saving) => sum + saving, 0);
  const [unclear, neither] = [ids("unclear").length, ids("neither").length];
  const those = clear.length > 1 ? `those ${clear.length.toLocaleString("en")}` : "that one";
  const sentences = [
    `The plan does better for ${plan.length ? productCount(plan.length) : "no product"}, and the ` +
      `current rule for ${current.length ? productNames(current) : "none"}.`,
    clear.length > 0 &&
      clear.length === plan.length + current.length &&
      `Over ${those}, the plan costs ${inMoney(saved)} a ${ruled[0].per} ${saved < 0 ? "more" : "less"}.`,
  ];
  const remarks = [
    `In the backtests of ${productCount(ruled.length)}, the networked plan served ${served} on ` +
      `average with ${held}, and the current rules ${servedNow} with ${stockNow}.`,
    neither > 0 && `For ${productCount(neither)}, neither does better.`,
    unclear > 0 && `For ${productCount(unclear)}, no saving can be claimed.`,
  ];
  return {
    count: ruled.length,
    headline: sentences.filter(Boolean).join(" "),
    figures: remarks.filter(Boolean).join(" "),
  };
}

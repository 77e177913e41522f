// Where networking pays, over all the products. Both policies are counted and worded alike.

import { money, periodNoun } from "../scenario/labels.js";
import { editable, figure } from "../ui/numbers.js";

/** @import {Pair, Row, Standing} from "./results.js" */

export const POLICIES = /** @type {const} */ (["networked", "local"]);

/** @param {number} count */
export const productCount = (count) =>
  `${count.toLocaleString("en")} product${count === 1 ? "" : "s"}`;

/** What networked saves, as a share of what local takes. @param {Pair} pair */
export const saving = ({ networked, local }) => (local > 0 ? 1 - networked / local : 0);

/** With a second decimal where one would round it up to `mark`. @param {number} share */
export function rate(share, mark = 1) {
  if (share > 1 - 1e-9) return "100%";
  const reaches = share < mark - 1e-9 && Math.round(share * 1000) >= mark * 1000;
  return `${reaches ? (Math.floor(share * 10_000) / 100).toFixed(2) : (share * 100).toFixed(1)}%`;
}

/** As the headline rounds it. @param {number} share */
export function size(share) {
  const amount = Math.abs(share);
  return `${(100 * amount).toFixed((amount >= 0.095 && amount < 0.99) || amount > 1 ? 0 : 1)}%`;
}

/**
 * Only products whose policies were compared at equal service count, and only as they are now.
 * @param {Standing[]} all
 */
export function totalsOf(all) {
  const rows = all.flatMap(({ row, isCurrent }) => (row?.holding_cost && isCurrent ? [row] : []));
  /** @param {keyof Pair} policy */
  const sum = (policy) => rows.reduce((total, row) => total + (row.holding_cost?.[policy] ?? 0), 0);
  /** @param {Row["cheaper"]} policy */
  const count = (policy) => rows.filter((row) => row.cheaper === policy).length;
  return {
    count: all.length,
    compared: rows.length,
    cost: { networked: sum("networked"), local: sum("local") },
    cheaper: { networked: count("networked"), local: count("local"), neither: count(null) },
  };
}

/**
 * What the backtests come to, if there are any. One product's test is mostly luck, so the range is
 * judged by their plain mean, as it is printed: `judge_range` in the core has the same rule.
 * @param {Standing[]} all
 */
export function backtestsInWords(all) {
  const rows = all.flatMap(({ row, isCurrent }) => (row?.served && isCurrent ? [row] : []));
  if (!rows.length) return null;
  /** @param {(row: Row) => number} share */
  const meanPercent = (share) =>
    (100 * rows.reduce((sum, row) => sum + share(row), 0)) / rows.length;
  const goal = meanPercent((row) => row.goal);
  const served = POLICIES.map((policy) => meanPercent((row) => row.served?.[policy] ?? 0));
  const printed = served.map((mean) =>
    mean > 99.9 && mean < 100 ? Math.min(mean, 99.99).toFixed(2) : mean.toFixed(1),
  );
  const short = ["Networked", "Local"].filter(
    (_, at) => Math.max(served[at], Number(printed[at])) < goal - 1e-7,
  );
  return (
    `In the backtests, networked served ${printed[0]}% on average and local ${printed[1]}%. ` +
    `${short.length === 1 ? short[0] : "Both"} ${short.length ? "missed" : "met"} the ` +
    `${editable(goal)}% planned for the range as a whole.`
  );
}

/**
 * @param {ReturnType<typeof totalsOf>} totals
 * @param {Untyped} labels The scenario, for its currency and its period.
 */
export function totalsInWords({ count, compared, cost, cheaper }, labels) {
  const [networked, local] = [cost.networked, cost.local].map((sum) => money(labels, figure(sum)));
  const share = saving(cost);
  const isClear = Math.abs(share) >= 0.01 && cheaper.neither < compared;
  const answer = isClear
    ? `networked costs ${size(share)} ${share > 0 ? "less" : "more"} to hold than local`
    : "networked and local cost about the same to hold";
  const counts = [
    cheaper.networked && `networked is cheaper for ${cheaper.networked}`,
    cheaper.local && `local is cheaper for ${cheaper.local}`,
    cheaper.neither && `there is no clear difference for ${cheaper.neither}`,
  ];
  const held = `${compared < count ? `${compared} of ` : ""}${productCount(count)}`;
  return {
    headline: `For ${held}, ${answer} (${networked} against ${local} a ${periodNoun(labels)}).`,
    counts: `Of them, ${new Intl.ListFormat("en").format(counts.filter((part) => part !== 0))}.`,
  };
}

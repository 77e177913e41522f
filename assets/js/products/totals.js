// Where networking pays, over all the products. Both policies are counted and worded alike.

import { money, periodNoun } from "../scenario/labels.js";
import { figure } from "../ui/numbers.js";

/** @import {Pair, Row, Standing} from "./results.js" */

export const POLICIES = /** @type {const} */ (["networked", "local"]);

/** @param {number} count */
export const productCount = (count) =>
  `${count.toLocaleString("en")} product${count === 1 ? "" : "s"}`;

/** What networked saves, as a share of what local takes. @param {Pair} pair */
export const saving = ({ networked, local }) => (local > 0 ? 1 - networked / local : 0);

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

/** What the backtests come to, if there are any. @param {Standing[]} all */
export function backtestsInWords(all) {
  const rows = all.flatMap(({ row, isCurrent }) => (row?.served && isCurrent ? [row] : []));
  if (!rows.length) return null;
  const [networked, local] = POLICIES.map((policy) => {
    const mean = rows.reduce((sum, row) => sum + (row.served?.[policy] ?? 0), 0) / rows.length;
    const missed = rows.filter((row) => row.missed.includes(policy)).length;
    return { served: `${(100 * mean).toFixed(1)}%`, missed: missed || "none" };
  });
  return (
    `In the backtests networked served ${networked.served} on average and missed the goal for ` +
    `${networked.missed}; local served ${local.served} and missed it for ${local.missed}.`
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
  const answer = isClear ? `${size(share)} ${share > 0 ? "less" : "more"}` : "no clear difference";
  const counts = [
    cheaper.networked && `networked is cheaper for ${cheaper.networked}`,
    cheaper.local && `local is cheaper for ${cheaper.local}`,
    cheaper.neither && `there is no clear difference for ${cheaper.neither}`,
  ];
  const held = `${compared < count ? `${compared} of ` : ""}${productCount(count)}`;
  return {
    headline:
      `Holding ${held} costs ${networked} a ${periodNoun(labels)} under ` +
      `networked and ${local} under local: ${answer}.`,
    counts: `Of them, ${new Intl.ListFormat("en").format(counts.filter((part) => part !== 0))}.`,
  };
}

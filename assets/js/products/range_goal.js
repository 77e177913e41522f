// A range has one goal. A product may have come with its own, which it keeps.

import { usualGoal } from "../scenario/plans.js";
import { replaced } from "./view.js";

/** @import {Product, Range} from "./view.js" */
/** @typedef {{fill_rate: number, scope?: string}} Goal */

/** @param {Goal} goal */
const keyOf = ({ fill_rate, scope = "node" }) => `${fill_rate} ${scope}`;

/** @type {(one?: Goal, other?: Goal) => boolean} */
export const isSameGoal = (one, other) =>
  one && other ? keyOf(one) === keyOf(other) : one === other;

/** `netout plan` writes its goal into every product. @param {Range} range */
const eachHasItsOwn = (range) => range.products.every((product) => product.goal);

/**
 * The shared goal or, where no product follows that, the one that most of them have.
 * @param {Range} range
 * @returns {Goal}
 */
export function rangeGoal(range) {
  if (!eachHasItsOwn(range)) return range.goal ?? usualGoal(range);
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (const { goal } of range.products)
    counts.set(keyOf(goal), (counts.get(keyOf(goal)) ?? 0) + 1);
  const most = Math.max(...counts.values());
  return range.products.find(({ goal }) => counts.get(keyOf(goal)) === most)?.goal;
}

/** The products that aim at another goal than the range does. @param {Range} range */
export function withOtherGoals(range) {
  const shared = keyOf(rangeGoal(range));
  return range.products.filter(({ goal }) => goal && keyOf(goal) !== shared);
}

/**
 * @param {Range} range
 * @param {Goal | undefined} goal
 * @param {(product: Product) => boolean} [joins] The products that give up a goal of their own.
 * @returns {Range}
 */
export function withRangeGoal(range, goal, joins) {
  const standsForRange = eachHasItsOwn(range) && keyOf(rangeGoal(range));
  /** @param {Product} product */
  const follows = (product) =>
    "goal" in product &&
    (joins?.(product) || (product.goal && keyOf(product.goal) === standsForRange));
  const products = range.products.map((p) => (follows(p) ? replaced(p, { goal: null }) : p));
  return replaced(range, { goal, products });
}

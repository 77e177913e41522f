// Whose targets follow the edits. `state.replanning` lists those products, and the others keep the
// targets that were typed, imported or opened until the user asks for their plan.

import { hasNewTargets, hasTargets, overridesPlan } from "../scenario/plans.js";
import { productOf, viewOf } from "./view.js";

/** @import {Product, Range} from "./view.js" */

/** The products that a plan would take nothing from. @param {Range} range */
export const withoutAnyTarget = (range) =>
  range.products.filter((product) => !hasTargets(viewOf(range, product))).map(({ id }) => id);

/**
 * The first product that is switched on brings along those that have no targets to lose.
 * @param {Range} range
 * @param {string[]} replanning
 * @param {string} id
 * @param {boolean} replan
 */
export function switched(range, replanning, id, replan) {
  if (replan === replanning.includes(id)) return replanning;
  if (!replan) return replanning.filter((other) => other !== id);
  return [...new Set([id, ...(replanning.length ? replanning : withoutAnyTarget(range))])];
}

/**
 * Those that still re-plan after a change to many products: not where a plan would take it back.
 * @param {Range} before
 * @param {Range} after
 * @param {string[]} replanning
 */
export function stillReplanning(before, after, replanning) {
  const listed = new Set(replanning);
  /** @param {Product} product */
  const follows = (product) => {
    const [was, is] = [viewOf(before, productOf(before, product.id)), viewOf(after, product)];
    return !hasNewTargets(was, is) && !overridesPlan(was, is);
  };
  return after.products.filter((p) => listed.has(p.id) && follows(p)).map(({ id }) => id);
}

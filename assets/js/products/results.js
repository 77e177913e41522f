// What planning all products found. `state.productResults` lists a Result for each that it took.

import { hasTargets } from "../scenario/plans.js";
import { BOOKS } from "../scenario/today.js";
import { viewOf } from "./view.js";

/** @import {Product, Range} from "./view.js" */

/**
 * @typedef {{networked: number, local: number}} Pair
 * @typedef {object} Row What `ProductRow` in netout_core/products/rows.py has.
 * @property {number} demand
 * @property {number} goal
 * @property {Pair | null} stock
 * @property {Pair | null} holding_cost
 * @property {"networked" | "local" | null} leaner
 * @property {"networked" | "local" | null} cheaper
 * @property {Pair | null} served
 * @property {string[]} missed
 * @property {string} verdict
 * @property {import("./current_rule.js").AgainstRule | null} [current]
 * @typedef {{id: string, basis: string, row?: Row, plan?: Untyped, failure?: string}} Result
 */

/** A 64-bit digest, in two halves. It only has to tell one edit from another. @param {string} text */
function digest(text) {
  let [low, high] = [0xdeadbeef, 0x41c6ce57];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    low = Math.imul(low ^ code, 2654435761) ^ (low >>> 15);
    high = Math.imul(high ^ code, 1597334677) ^ (high >>> 13);
  }
  return `${low >>> 0}-${high >>> 0}`;
}

const WITHOUT_EFFECT = new Set([
  "version",
  "name",
  "unit",
  "currency",
  "calendar",
  "position",
  ...BOOKS,
]);
/** @type {WeakMap<object, string>} */
const digests = new WeakMap();

/**
 * Parts are never changed in place, so a history is read once, however many edits follow.
 * @param {Untyped} value
 * @returns {string}
 */
function digestOf(value) {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const known = digests.get(value);
  if (known) return known;
  const parts = Array.isArray(value)
    ? value.map(digestOf)
    : Object.keys(value)
        .filter((name) => !WITHOUT_EFFECT.has(name))
        .sort()
        .map((name) => `${name}:${digestOf(value[name])}`);
  const found = digest(parts.join());
  digests.set(value, found);
  return found;
}

/**
 * The same for as long as the product's figures are.
 * @type {(range: Range, product: Product) => string}
 */
export const basisOf = (range, product) => digestOf(viewOf(range, product));

/**
 * @typedef {Partial<Result> & {id: string, product: Product, isCurrent: boolean, isHeld: boolean}} Standing
 * @type {{of: unknown[], all: Standing[]}} Several panels ask after each edit.
 */
let last = { of: [], all: [] };

/**
 * Each product with its result, whether that is for the product as it is now, and whether it holds
 * targets that a plan would replace.
 * @param {Range} range
 * @param {{productResults: Result[], replanning: string[]}} work
 */
export function standings(range, { productResults, replanning }) {
  const of = [range, productResults, replanning];
  if (of.every((part, at) => part === last.of[at])) return last.all;
  const byId = new Map(productResults.map((result) => [result.id, result]));
  const replans = new Set(replanning);
  const all = range.products.map((product) => {
    const result = byId.get(product.id);
    const isCurrent = Boolean(result) && result?.basis === basisOf(range, product);
    const isHeld = !replans.has(product.id) && hasTargets(viewOf(range, product));
    return { ...result, id: product.id, product, isCurrent, isHeld };
  });
  last = { of, all };
  return all;
}

/**
 * What came with the product's plan, so that showing it need not plan it again.
 * @type {(range: Range, product: Product, results: Result[]) => Untyped}
 */
export function keptPlan(range, product, results) {
  const result = results.find(({ id }) => id === product.id);
  return result?.plan && result.basis === basisOf(range, product) ? result.plan : null;
}

// Plans the products in one job, and puts their targets into the range as one undo step.

import { planned } from "../panels/answer.js";
import { following } from "../scenario/levels.js";
import { withGoal, withPlan } from "../scenario/plans.js";
import { editRange, state } from "../store.js";
import { runJob } from "../transport.js";
import { withEdit } from "./merging.js";
import { rangeGoal, withRangeGoal } from "./range_goal.js";
import { basisOf } from "./results.js";
import { viewOf } from "./view.js";

/** @import {Result} from "./results.js" */
/** @import {Product, Range} from "./view.js" */

/**
 * The range as a plan for these products needs it. One that a file left without a goal gets the
 * range's.
 * @type {(range: Range, ids: Set<string>) => Range}
 */
const readyFor = (range, ids) =>
  withGoal(withRangeGoal(range, rangeGoal(range), ({ id, goal }) => !goal && ids.has(id)));

/** @type {(range: Range, product: Product, changes: Untyped) => Product} */
function withChanges(range, product, changes) {
  const [alone, view] = [{ ...range, products: [product] }, viewOf(range, product)];
  return withEdit(alone, product.id, view, withPlan(view, changes), false).range.products[0];
}

/**
 * A product that was edited or held while the job ran stays as the user left it.
 * @param {Range} sent
 * @param {Untyped[]} answers One for each product that was sent.
 * @param {string[]} replanned The products that re-planned when the job began.
 */
function take(sent, answers, replanned) {
  const range = readyFor(state.range, new Set(sent.products.map(({ id }) => id)));
  const products = new Map(range.products.map((product) => [product.id, product]));
  /** @type {Map<string, Result>} */
  const results = new Map(state.productResults.map((/** @type {Result} */ r) => [r.id, r]));
  const replanning = new Set(state.replanning);
  const heldSince = new Set(replanned.filter((id) => !replanning.has(id)));
  let matches = false;
  sent.products.forEach((before, index) => {
    const { changes, row, failure, ...answer } = answers[index];
    const { id } = before;
    const plan = following(results.get(id)?.plan, answer);
    const now = products.get(id);
    const basis = basisOf(sent, changes ? withChanges(sent, before, changes) : before);
    results.set(id, failure ? { id, basis, failure } : { id, basis, row, plan });
    if (!now || heldSince.has(id)) return;
    if (![basisOf(sent, before), basis].includes(basisOf(range, now))) return;
    matches = true;
    replanning.add(id);
    if (changes) products.set(id, withChanges(range, now, changes));
  });
  const found = { productResults: [...results.values()], replanning: [...replanning] };
  if (matches) editRange(() => ({ ...range, products: [...products.values()] }), found);
  return matches;
}

/**
 * @param {string[]} ids The products whose plan the user has asked for.
 * @param {() => boolean} isWanted False once the user has cancelled.
 * @returns {Promise<string | undefined>} Why it failed, if it did.
 */
export async function planProducts(ids, isWanted) {
  const [asked, { replanning }] = [new Set(ids), state];
  await planned();
  if (!state.range || !isWanted()) return;
  const range = readyFor(state.range, asked);
  const sent = { ...range, products: range.products.filter(({ id }) => asked.has(id)) };
  const reply = await runJob("products", { scenario: JSON.stringify(sent) });
  if (!reply || !state.range) return;
  if (reply.error) return `No product got new targets. ${reply.error}`;
  if (!take(sent, reply.products, replanning))
    return "The products were edited meanwhile. Plan them again.";
}

// Plans the products in one job, and puts their targets into the range as one undo step.

import { planned } from "../panels/answer.js";
import { withValue } from "../scenario/edits.js";
import { withGoal, withPlan } from "../scenario/plans.js";
import { editRange, state } from "../store.js";
import { runJob } from "../transport.js";
import { withEdit } from "./merging.js";
import { basisOf, standings } from "./results.js";
import { viewOf } from "./view.js";

/** @import {Result} from "./results.js" */
/** @import {Fields, Product, Range} from "./view.js" */

/**
 * The range as a plan needs it, with a goal for every product: its own, or the shared one.
 * @param {Range} range
 * @param {number} [rate] A fill rate for all of them.
 * @returns {Range}
 */
export function withGoals(range, rate) {
  /** @type {<Part extends Fields>(part: Part) => Part} */
  const aimed = (part) =>
    part.goal
      ? withValue(part, "goal.fill_rate", rate ?? part.goal.fill_rate)
      : withValue(part, "goal", undefined);
  return { ...aimed(withGoal(range)), products: range.products.map(aimed) };
}

/** The products that have no plan for how they are now. @param {Range} range */
const unplanned = (range) =>
  standings(range, state.productResults)
    .filter(({ row, isCurrent }) => !(row && isCurrent))
    .map(({ product }) => product);

/** @type {(range: Range, product: Product, changes: Untyped) => Product} */
function withChanges(range, product, changes) {
  const [alone, view] = [{ ...range, products: [product] }, viewOf(range, product)];
  return withEdit(alone, product.id, view, withPlan(view, changes), false).range.products[0];
}

/**
 * A product that was edited while the job ran keeps the edit, and its result is out of date.
 * @param {Range} sent
 * @param {Untyped[]} answers One for each product that was sent.
 */
function take(sent, answers) {
  /** @type {Range} */
  const range = withGoals(state.range);
  const products = new Map(range.products.map((product) => [product.id, product]));
  /** @type {Map<string, Result>} */
  const results = new Map(state.productResults.map((/** @type {Result} */ r) => [r.id, r]));
  let matches = false;
  sent.products.forEach((before, index) => {
    const { changes, row, failure, ...plan } = answers[index];
    const { id } = before;
    const now = products.get(id);
    const basis = basisOf(sent, changes ? withChanges(sent, before, changes) : before);
    results.set(id, failure ? { id, basis, failure } : { id, basis, row, plan });
    if (!now || ![basisOf(sent, before), basis].includes(basisOf(range, now))) return;
    matches = true;
    if (changes) products.set(id, withChanges(range, now, changes));
  });
  if (matches) editRange({ ...range, products: [...products.values()] }, [...results.values()]);
  return matches;
}

/**
 * @param {() => boolean} isWanted False once the user has cancelled.
 * @returns {Promise<string | undefined>} Why it failed, if it did.
 */
export async function planProducts(isWanted) {
  await planned();
  if (!state.range || !isWanted()) return;
  const range = withGoals(state.range);
  const sent = { ...range, products: unplanned(range) };
  const reply = await runJob("products", { scenario: JSON.stringify(sent) });
  if (!reply || !state.range) return;
  if (reply.error) return `No product got new targets. ${reply.error}`;
  if (!take(sent, reply.products)) return "The products were edited meanwhile. Plan them again.";
}

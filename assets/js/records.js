// Reads a record of work that the browser has kept. It may hold anything at all.
//
// A record is {version, id, savedAt, name, scenario, baseline, replan, plan}, with the scenarios as
// JSON text. Version 1 had no `replan` and no `plan`, and so opens with its targets held.
// With products, `scenario` has them all, and the record adds `product`, `productResults` and
// `replanning`, which an earlier release did not write.

import { withoutAnyTarget } from "./products/holding.js";
import { standings } from "./products/results.js";
import { opened } from "./products/view.js";
import { planKey } from "./scenario/plans.js";
import { ask } from "./transport.js";
import { asBase64 } from "./ui/transfer.js";

export const RECORD_VERSION = 2;

/** @param {Untyped} value */
const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** @type {(list: Untyped, test: (item: Untyped) => unknown) => boolean} */
const isListOf = (list, test) => Array.isArray(list) && list.every((i) => isObject(i) && test(i));

/** @param {Untyped} list */
const hasUniqueNames = (list) =>
  isListOf(list, ({ id }) => typeof id === "string") &&
  new Set(list.map((/** @type {Untyped} */ { id }) => id)).size === list.length;

/** @param {Untyped} node */
const isPlaced = ({ position }) => Number.isFinite(position?.x) && Number.isFinite(position?.y);

/**
 * The scenario in `text`, if it has the outline that the page relies on. What is wrong within a
 * field is for the server to say, as after any edit.
 * @param {Untyped} text
 */
function outlined(text) {
  try {
    const scenario = JSON.parse(text);
    const { nodes, edges, products = [] } = scenario;
    const ids = new Set(nodes.map((/** @type {Untyped} */ node) => node.id));
    /** @param {Untyped} list */
    const joinsNodes = (list) => isListOf(list, ({ from, to }) => ids.has(from) && ids.has(to));
    /** @param {Untyped} product */
    const isProduct = ({ nodes: own = {}, edges: lanes, unconnected = [] }) =>
      Object.values(own).every(isObject) && joinsNodes(lanes ?? []) && Array.isArray(unconnected);
    const isSound = [nodes, products].every(hasUniqueNames) && joinsNodes(edges);
    return isSound && products.every(isProduct) ? scenario : null;
  } catch {
    return null;
  }
}

/** The scenario with a place for every node, if the server can read it. @param {Untyped} scenario */
async function laidOut(scenario) {
  const nodes = scenario.nodes.map((/** @type {Untyped} */ node) =>
    isPlaced(node) ? node : { ...node, position: null },
  );
  const file = await asBase64(new Blob([JSON.stringify({ ...scenario, nodes })]));
  return (await ask("open", { file }))?.scenario;
}

/** @param {Untyped} plan */
const isPlan = (plan) => isObject(plan?.note) && Array.isArray(plan.safety);

/** @param {Untyped} result */
const isResult = ({ row, plan, failure }) =>
  typeof failure === "string" || ((!row || Array.isArray(row.missed)) && isPlan(plan));

/**
 * A record without `replanning` had one switch for all products. Of those that have targets, only
 * the ones known to have a plan's go on re-planning. Its rows compared unlike service, and go.
 * @param {Untyped} record
 * @param {Untyped} shown
 * @returns {{productResults: Untyped[], replanning: string[]}}
 */
function productWork({ productResults: stored, replan, replanning }, { range, product }) {
  /** @type {Untyped[]} */
  const results = range && isListOf(stored, isResult) ? stored : [];
  if (range && Array.isArray(replanning)) return { productResults: results, replanning };
  const work = { productResults: results.map(({ row: _, ...result }) => result), replanning: [] };
  if (!range || !replan) return work;
  const planned = standings(range, work).flatMap(({ id, isCurrent }) => (isCurrent ? [id] : []));
  return { ...work, replanning: [...new Set([product, ...planned, ...withoutAnyTarget(range)])] };
}

/** @param {Untyped} record */
export const isFromNewerRelease = (record) => record.version > RECORD_VERSION;

/**
 * The store's fields for the record's work, and what had to be mended.
 * Plans and results that cannot be read are left out without a word, since they can be made again.
 * @param {Untyped} record
 * @throws {Error} With the reason, if the work cannot be opened.
 */
export async function unpack(record) {
  if (isFromNewerRelease(record)) throw new Error("It was made by a newer release of NetOUT.");
  const stored = outlined(record.scenario);
  const scenario = stored && (stored.nodes.every(isPlaced) ? stored : await laidOut(stored));
  if (!scenario) throw new Error("It is damaged.");
  const pinned = outlined(record.baseline);
  const baseline = pinned?.nodes.every(isPlaced) ? pinned : null;
  const shown = opened(scenario, record.product);
  const products = productWork(record, shown);
  const replan = shown.product
    ? products.replanning.includes(shown.product)
    : Boolean(record.replan);
  const { note, safety, levels, earlier } = record.plan ?? {};
  const plan = isPlan(record.plan)
    ? { note, safety, levels, earlier, key: planKey(shown.scenario) }
    : null;
  return {
    fields: { ...shown, ...products, baseline, replan, plan },
    wasLaidOut: scenario !== stored,
    lostBaseline: Boolean(record.baseline) && !baseline,
  };
}

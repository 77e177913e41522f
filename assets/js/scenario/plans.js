// What a plan sets in a scenario, and what it depends on. components/panels/planning.py plans.

import { lateStart, mapNodes, startRunning, withValue } from "./edits.js";
import { nodeOf, stockNodes } from "./reading.js";
import { BOOKS } from "./today.js";

/** @typedef {Record<string, Untyped>} Fields Null stands for a field that is left out. */
/** @typedef {{settings: Fields, nodes: [string, Fields][]}} Changes */
/** @typedef {{id: string, networked: [number, number], local: [number, number]}} Move */

const USUAL_FILL_RATE = 0.98;
// Labels and draws move no target, and a plan does not foresee outages.
const UNPLANNED = new Set([
  "version",
  "name",
  "position",
  "seed",
  "unit",
  "currency",
  "calendar",
  "outages",
  "reroute",
  ...BOOKS,
]);
/** @type {WeakMap<object, string>} */
const keys = new WeakMap();

/** Of demand events, a plan foresees those that are known. @type {(name: string, value: Untyped) => unknown} */
function foreseen(name, value) {
  if (name !== "events") return UNPLANNED.has(name) ? undefined : value;
  const known = value.filter((/** @type {Untyped} */ event) => event.known);
  return known.length ? known : undefined;
}

/**
 * The same for two scenarios if the plan of one, targets included, is the plan of the other.
 * @param {Untyped} scenario
 */
export function planKey(scenario) {
  const key = keys.get(scenario) ?? JSON.stringify(scenario, foreseen);
  keys.set(scenario, key);
  return key;
}

/** The nodes, and what any products replace in them. @param {Untyped} scenario */
export const nodeFields = ({ nodes, products = [] }) => [
  ...nodes,
  ...products.flatMap((/** @type {Untyped} */ product) => Object.values(product.nodes ?? {})),
];

/** Whether any site has today's stock. @param {Untyped} scenario */
export const hasCounts = ({ nodes, products = [] }) =>
  [nodes, ...products.map((/** @type {Untyped} */ product) => product.nodes ?? {})].some((own) =>
    Object.values(own).some((node) => node.stock_now != null),
  );

/** @param {Untyped} scenario */
const isRecorded = (scenario) =>
  nodeFields(scenario).some((/** @type {Untyped} */ node) => node.demand?.kind === "series");

/** @param {Untyped} scenario */
function startsLate(scenario) {
  const served = scenario.nodes.filter((/** @type {Untyped} */ node) => node.demand);
  return served.length > 0 && served.every(lateStart);
}

/** @param {Untyped} scenario */
export const hasTargets = (scenario) =>
  nodeFields(scenario).some(
    (/** @type {Untyped} */ node) => (node.target ?? node.local_target) != null,
  );

/**
 * Whether `after` has a target that `before` has not, also at a new node.
 * @param {Untyped} before
 * @param {Untyped} after
 */
export const hasNewTargets = (before, after) =>
  after.nodes.some((/** @type {Untyped} */ node) =>
    ["target", "local_target"].some(
      (name) => node[name] !== undefined && node[name] !== nodeOf(before, node.id)?.[name],
    ),
  );

/**
 * One store's history is too short to promise much, so recorded demand gets its goal for the
 * network as a whole.
 * @param {Untyped} scenario
 */
export const usualGoal = (scenario) => ({
  fill_rate: USUAL_FILL_RATE,
  ...(isRecorded(scenario) && { scope: "network" }),
});

/**
 * The scenario as new work begins: real shortages, a running start and a goal.
 * @param {Untyped} scenario
 */
export function withGoal(scenario) {
  const { negative_orders: _, ...rest } = startRunning(scenario);
  return {
    ...rest,
    version: Math.max(2, scenario.version),
    shortage: scenario.shortage === "lost_sales" ? "lost_sales" : "backorder",
    goal: scenario.goal ?? usualGoal(scenario),
  };
}

/**
 * `after`, with the goal for the whole network if the edit has brought the first recorded demand.
 * @param {Untyped} before
 * @param {Untyped} after
 */
export const withFittingScope = (before, after) =>
  isRecorded(after) && !isRecorded(before) ? withValue(after, "goal.scope", "network") : after;

/**
 * Whether an edit has set something that the next plan would take back.
 * @param {Untyped} before
 * @param {Untyped} after
 */
export function overridesPlan(before, after) {
  /** @param {Untyped} node */
  const retargeted = (node) => {
    const was = nodeOf(before, node.id);
    return was && (was.target !== node.target || was.local_target !== node.local_target);
  };
  return (
    !after.goal ||
    after.start !== "running" ||
    (after.shortage ?? "linear") === "linear" ||
    (before.anticipate && !after.anticipate) ||
    (startsLate(after) && !startsLate(before)) ||
    (isRecorded(before) && JSON.stringify(before.forecast) !== JSON.stringify(after.forecast)) ||
    (before.nodes !== after.nodes && after.nodes.some(retargeted))
  );
}

/**
 * @param {Untyped} owner
 * @param {Fields} fields
 */
const withFields = (owner, fields) =>
  Object.entries(fields).reduce(
    (changed, [name, value]) => withValue(changed, name, value ?? undefined),
    owner,
  );

/**
 * @param {Untyped} scenario
 * @param {Changes} changes
 */
export function withPlan(scenario, { settings, nodes }) {
  const byId = new Map(nodes);
  return mapNodes(withFields(scenario, settings), byId.keys(), (/** @type {Untyped} */ node) =>
    withFields(node, byId.get(node.id) ?? {}),
  );
}

/**
 * The targets before and after, of the nodes that had some.
 * @param {Untyped} before
 * @param {Untyped} after
 * @returns {Move[]}
 */
export function movedTargets(before, after) {
  // Until a network has demand its targets are all 0, and the first real ones are no move.
  if (!before.nodes.some((/** @type {Untyped} */ node) => node.target || node.local_target))
    return [];
  return stockNodes(before)
    .filter((/** @type {Untyped} */ node) => node.target !== undefined)
    .map((/** @type {Untyped} */ { id, target, local_target = target }) => ({
      id,
      networked: [target, nodeOf(after, id).target],
      local: [local_target, nodeOf(after, id).local_target],
    }));
}

/** A history, apart from what a plan has found in it. @param {Untyped} demand */
function asRecorded({ profile_learned, set_aside = [], ...demand }) {
  const chosen = set_aside.filter((/** @type {Untyped} */ span) => span.counted || span.given);
  const learned = profile_learned && { profile: null, profile_period: null };
  return withFields(demand, { set_aside: chosen, ...learned });
}

/**
 * For comparing what the user did, apart from what the plans made of it.
 * @param {Untyped} scenario
 */
export const withoutTargets = ({ anticipate: _, ...scenario }) => ({
  ...scenario,
  nodes: scenario.nodes.map((/** @type {Untyped} */ { target: _, local_target: __, ...node }) =>
    node.demand?.kind === "series" ? { ...node, demand: asRecorded(node.demand) } : node,
  ),
});

// The page's one truth. Scenarios are never changed in place, so history is a list of them.

import { stillReplanning, switched, withoutAnyTarget } from "./products/holding.js";
import { withEdit } from "./products/merging.js";
import { rangeGoal } from "./products/range_goal.js";
import { keptPlan } from "./products/results.js";
import { opened, productOf } from "./products/view.js";
import { overridesPlan, planKey, withFittingScope, withGoal } from "./scenario/plans.js";

const MOST_UNDO_STEPS = 500;
export const NOTHING = { nodes: [], edges: [] };

export const state = {
  scenario: null, // with products, the one on show as a plain scenario: see products/view.js
  range: null, // the whole scenario, if it has products
  product: null, // the id of the one on show
  productResults: [], // see products/results.js
  replanning: [], // the ids of the products whose targets follow the edits: see products/holding.js
  reach: null, // which products the last edit changed: see products/bar.js
  selection: NOTHING, // node ids and edge indices
  work: null, // names the piece of work in the browser's storage; null for an untouched example
  opening: 0, // changes when another scenario or product is opened
  baseline: null,
  replan: false, // whether the targets follow the edits, or are held; with products, those on show
  plan: null, // what came with the last planned targets: see panels/answer.js
  result: null, // the last answer to an edit: see panels/live.js
  shown: null, // the last answer that had charts
  asking: false, // whether the charts wait for the server
  summary: null, // the headline and the cards: see panels/answer.js
  slow: false, // whether the charts or the plan keep the user waiting
  facts: new Map(), // by node id, from the last scenario that ran
  scope: null, // what the canvas shows: see canvas/scope.js
  proposal: null, // the best split on the canvas: see canvas/advice.js
  ranking: null, // the stress test on the canvas: likewise
  frames: null, // for playback: see panels/playback.js
  lesson: null,
  view: {
    tab: "charts",
    policy: "networked",
    orderPolicy: "networked",
    question: "split",
    table: "results",
    maths: "bullwhip",
    editFor: "product",
  },
};

let past = [];
let future = [];
let gesture = null;
let openings = 0;
const watchers = [];
let pending = false;

let onFault = null;

/** While there is a `handler`, it gets the panels' faults, and those panels are drawn again. */
export function catchFaults(handler) {
  onFault = handler;
}

/** One panel's fault must not keep the others from being drawn, or the work from being saved. */
function run(watcher) {
  try {
    const now = watcher.pick();
    if (watcher.seen && now.every((value, index) => value === watcher.seen[index])) return;
    watcher.seen = now;
    watcher.react();
  } catch (error) {
    if (onFault) watcher.seen = null;
    (onFault ?? reportError)(error);
  }
}

/** Call `react` now, and whenever an entry of the list that `pick` returns has changed. */
export function watch(pick, react) {
  watchers.push({ pick, react, seen: null });
  run(watchers.at(-1));
}

/** A new `scenario` without its `range`, such as a plan's, is for the product on show alone. */
export function update(changes) {
  const { range, product, scenario } = state;
  if (range && changes.scenario && !("range" in changes))
    state.range = withEdit(range, product, scenario, changes.scenario, false).range;
  Object.assign(state, changes);
  if (pending) return;
  pending = true;
  queueMicrotask(() => {
    pending = false;
    for (const watcher of watchers) run(watcher);
  });
}

export const setView = (changes) => update({ view: { ...state.view, ...changes } });

export function select(nodes = [], edges = []) {
  const same = JSON.stringify({ nodes, edges }) === JSON.stringify(state.selection);
  if (!same) update({ selection: { nodes, edges } });
}

export const newWorkId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");

/** The plan whose targets the scenario has, if nothing that they depend on was edited since. */
export const currentPlan = () =>
  state.plan && state.plan.key === planKey(state.scenario) ? state.plan : null;

/** The scenario on show as a plan needs it. A product without a goal gets the range's. */
export const readyToPlan = (scenario) =>
  withGoal({ ...scenario, goal: scenario.goal ?? (state.range && rangeGoal(state.range)) });

export const awaitsPlan = () => state.replan && !currentPlan();

function snapshot() {
  const { scenario, selection, work, opening, baseline, replan, plan } = state;
  const { range, product, productResults, replanning } = state;
  const products = { range, product, productResults, replanning };
  return { scenario, selection, work, opening, baseline, replan, plan, ...products };
}

function remember() {
  past = [...past.slice(1 - MOST_UNDO_STEPS), snapshot()];
  future = [];
}

/**
 * Replace the scenario with `change(scenario)`, as one undo step.
 * Edits of one `gesture`, such as a slider's drag, share a step, and each starts from the
 * scenario before the first: rescaling back and forth then loses nothing.
 * An edit that sets what a plan would set holds the targets, unless `options.replan` says.
 * It is for the products that the user's switch names.
 */
export function edit(change, options = {}) {
  const continues = options.gesture !== undefined && options.gesture === gesture;
  const { scenario: before, range } = continues ? past.at(-1) : state;
  const changed = change(before);
  const overrides = overridesPlan(before, changed);
  const replan = options.replan ?? (state.replan && !overrides);
  const scenario = replan && !range ? withFittingScope(before, changed) : changed;
  if (scenario === state.scenario && replan === state.replan) return;
  if (!continues) remember();
  gesture = options.gesture ?? null;
  // Edges are selected by index, and removing one shifts the others.
  const shrunk = ["nodes", "edges"].some((of) => scenario[of].length < state.scenario[of].length);
  const selection = options.select ?? (shrunk ? NOTHING : state.selection);
  const forAll = state.view.editFor === "all";
  const merged = range && withEdit(range, state.product, before, scenario, forAll);
  if (merged) {
    const others =
      overrides && merged.reach.shared
        ? stillReplanning(range, merged.range, state.replanning)
        : state.replanning;
    merged.replanning = switched(merged.range, others, state.product, replan);
  }
  if (merged && continues) merged.reach = state.reach;
  update({ scenario, ...merged, selection, replan, work: state.work ?? newWorkId() });
}

/** The store's fields that show a product of `range`, with the plan that it was given. */
function showing(range, id, { productResults, replanning }) {
  const view = opened(range, id);
  const kept = keptPlan(range, productOf(range, id), productResults);
  const plan = kept && { ...kept, key: planKey(view.scenario) };
  return { ...view, productResults, replanning, replan: replanning.includes(view.product), plan };
}

/** It is no undo step: undo goes back to the product that the step was made in. */
export function showProduct(id) {
  if (id === state.product) return;
  gesture = null;
  update({ selection: NOTHING, baseline: null, opening: ++openings });
  update(showing(state.range, id, state));
  // A file may say that a product has no goal. Once it re-plans, it has the range's.
  if (state.replan && !state.scenario.goal) update({ scenario: readyToPlan(state.scenario) });
}

/**
 * Replace the range with `change(range)`, as one undo step, or within `options.gesture`.
 * `options` may also bring the `productResults`, the products that are `replanning`, and `select`.
 */
export function editRange(change, options = {}) {
  const continues = options.gesture !== undefined && options.gesture === gesture;
  const range = change((continues ? past.at(-1) : state).range);
  if (!continues) remember();
  gesture = options.gesture ?? null;
  const shown = showing(range, state.product, { ...state, ...options });
  const selection = options.select ?? state.selection;
  update({ ...shown, plan: shown.plan ?? state.plan, selection, work: state.work ?? newWorkId() });
}

export function endGesture() {
  gesture = null;
}

/** Takes back the edits of `which`, if that gesture is still under way. */
export function cancelGesture(which) {
  if (gesture === which) travel(past, []);
}

/** Says which products of a range that has just been opened re-plan. */
export function showReplanning(replanning) {
  update({ replanning, replan: replanning.includes(state.product) });
}

function show(scenario, work, replan = false) {
  gesture = null;
  update({ ...opened(scenario), work, selection: NOTHING, baseline: null, opening: ++openings });
  update({ replan, plan: null, productResults: [], replanning: [], reach: null });
  if (state.range && replan) showReplanning(withoutAnyTarget(state.range));
}

/** Show another scenario in place of work that undo must not bring back. */
export const replaceWork = (scenario) => show(scenario, null);

/** Open another scenario, which undo takes back. `keep` stores it even before its first edit. */
export function open(scenario, keep = true, replan = false) {
  takeBackWork();
  remember();
  show(scenario, keep ? newWorkId() : null, replan);
}

function travel(from, to) {
  if (!from.length) return;
  gesture = null;
  to.push(snapshot());
  const step = from.pop();
  // The baseline and the place in storage only come and go with their whole scenario.
  const { baseline, work } = state;
  update(step.opening === state.opening ? { ...step, baseline, work: work ?? step.work } : step);
}

export const undo = () => travel(past, future);
export const redo = () => travel(future, past);
export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;

/** For a toast: goes back to before the last step, also over the edits that have followed it. */
export function undoAction() {
  const before = past.at(-1);
  const run = () => {
    while (past.includes(before)) undo();
  };
  return { label: "Undo", run };
}

let setAside = null;

/** Show a lesson's scenario. The user's work and its history wait for `takeBackWork`. */
export function borrow(lesson, scenario) {
  setAside ??= { present: snapshot(), past, future, view: state.view };
  [past, future] = [[], []];
  show(scenario, null);
  update({ lesson });
}

export function takeBackWork() {
  if (!setAside) return;
  ({ past, future } = setAside);
  gesture = null;
  const { theme, presenter } = state.view;
  update({ ...setAside.present, lesson: null, view: { ...setAside.view, theme, presenter } });
  setAside = null;
}

// The Products tab: the job that plans them, and where networking pays.

import { rangeMovesNote } from "../panels/moves.js";
import { hasTargets, nodeFields } from "../scenario/plans.js";
import { setView, state, watch } from "../store.js";
import { drop } from "../transport.js";
import { actionButton, onActions } from "../ui/actions.js";
import { byId, fill, h } from "../ui/dom.js";
import { rebuild } from "../ui/fields.js";
import { errorList } from "../ui/messages.js";
import { showRunning } from "../ui/progress.js";
import { againstRulesInWords } from "./current_rule.js";
import { goalInWords, ownGoalWords } from "./goals.js";
import { productNames } from "./names.js";
import { planProducts } from "./planning.js";
import { rangeGoal, withOtherGoals } from "./range_goal.js";
import { standings } from "./results.js";
import { productTable } from "./table.js";
import { backtestsInWords, productCount, totalsInWords, totalsOf } from "./totals.js";

/** @import {Standing} from "./results.js" */

/**
 * The products without a plan for how they are now: those that the button plans, and those that it
 * leaves for holding their targets. Where all do, as in a file just opened, it is for all.
 * @param {Standing[]} all
 */
function unplanned(all) {
  const lacking = all.filter(({ row, isCurrent }) => !(row && isCurrent));
  const replacesAll = lacking.length === all.length && all.every(({ isHeld }) => isHeld);
  /** @param {boolean} left */
  const ids = (left) =>
    lacking.filter(({ isHeld }) => (isHeld && !replacesAll) === left).map(({ id }) => id);
  return { due: ids(false), held: ids(true), replacesAll };
}

/** Whether anyone has said what stock costs. */
const hasPrices = () => nodeFields(state.range).some((node) => (node.holding_cost ?? 1) !== 1);

/** @param {Untyped} table */
const framed = (table) =>
  h("div", { id: "products-table", tabindex: 0, role: "group", "aria-label": "Products" }, table);

/** Where there are current rules, they are the plan's first rival. @param {Standing[]} all */
function findings(all) {
  const moves = rangeMovesNote();
  const moved = moves && h("p", { class: "hint" }, moves);
  if (!all.some(({ row }) => row?.current)) return [againstLocal(all, null), moved];
  const showsLocal = state.view.rival === "local";
  const onclick = () => setView({ rival: showsLocal ? "rule" : "local" });
  const label = showsLocal ? "Compare with the current rules" : "Compare the two policies";
  const other = h("button", { type: "button", class: "link", "data-key": "rival", onclick }, label);
  return [(showsLocal ? againstLocal : againstRules)(all, other), moved];
}

/** @type {(all: Standing[], other: Untyped) => Untyped[]} */
function againstRules(all, other) {
  const words = againstRulesInWords(all, state.range);
  const lacking = all.length - (words?.count ?? 0);
  const leftOut =
    lacking > 0 && `Left out: ${lacking} without a current rule or an up-to-date plan. `;
  return [
    words && [h("p", { class: "headline" }, words.headline), h("p", {}, words.figures)],
    h("p", { class: "hint" }, leftOut, other),
    framed(productTable(all, null, true)),
  ];
}

/** @type {(all: Standing[], other: Untyped) => Untyped[]} */
function againstLocal(all, other) {
  const totals = totalsOf(all);
  const words = totalsInWords(totals, state.range);
  const failed = all.filter(({ failure }) => failure).length;
  const behind = all.filter(({ row, isCurrent, failure }) => !(row && isCurrent) && !failure);
  const held = behind.filter(({ isHeld }) => isHeld).length;
  const due = behind.length - held;
  const unlike = all.length - totals.compared - failed - behind.length;
  const leftOut = [
    failed && `${failed} that could not be planned`,
    due && `${due} still to plan`,
    held && `${held} with held targets`,
    unlike && `${unlike} not compared at equal service`,
  ].filter(Boolean);
  const remarks = [
    totals.compared > 0 && words.counts,
    leftOut.length > 0 && `Left out of the total: ${leftOut.join(", ")}.`,
    backtestsInWords(all),
    !hasPrices() && "Every unit costs 1 to hold: set holding costs to weigh products by value.",
  ];
  return [
    totals.compared > 0 && h("p", { class: "headline" }, words.headline),
    h("p", { class: "hint" }, remarks.filter(Boolean).join(" "), other && [" ", other]),
    framed(productTable(all, totals.compared ? totals.cost : null, false)),
  ];
}

/**
 * Beside the button: what it aims at, and what it does about held targets.
 * @param {ReturnType<typeof unplanned>} products
 */
function terms({ due, held, replacesAll }) {
  const [has, its, it] = held.length > 1 ? ["keep", "their", "them"] : ["keeps", "its", "it"];
  const planHeld = { type: "button", class: "link", "data-action": "plan-held-products" };
  const lines = [
    due.length > 0 && [
      `The goal is ${goalInWords(rangeGoal(state.range))}.`,
      replacesAll && " Planning replaces the targets that they hold.",
    ],
    held.length > 0 && [
      `${productNames(held)} ${has} ${its} held targets. `,
      h("button", planHeld, `Plan ${it} anew`),
    ],
    ownGoalWords(withOtherGoals(state.range)),
  ];
  return lines.map((line) => line && h("p", {}, line));
}

function show() {
  if (!state.range || state.view.tab !== "products") return;
  const all = standings(state.range, state);
  const products = unplanned(all);
  const due = products.due.length;
  const start = actionButton("start-products");
  start.hidden = !due;
  start.textContent = `Plan ${due === all.length && due > 1 ? "all " : ""}${productCount(due)}`;
  fill(byId("products-terms"), terms(products));
  const hasResult = all.some(({ row, failure }) => row ?? failure);
  byId("products-targets").hidden =
    !hasResult && (state.replanning.length > 0 || !hasTargets(state.range));
  byId("products-tab").classList.toggle("has-result", hasResult);
  const scrolled = byId("products-table")?.scrollTop;
  rebuild(byId("products-result"), () => (hasResult ? findings(all) : []));
  byId("products-table")?.scrollTo({ top: scrolled });
}

let runs = 0;
/** @type {Promise<string | undefined> | null} */
let underWay = null;

/** @param {Untyped} message */
function finish(message) {
  runs++;
  underWay = null;
  showRunning("products", false);
  fill(byId("products-status"), message);
}

/**
 * Plans these products under this tab's progress bar, or waits for the planning that is under way.
 * @param {string[]} ids
 * @returns {Promise<string | undefined>} Why it failed, if it did.
 */
export function planWithProgress(ids) {
  if (underWay) return underWay;
  finish(null);
  const run = runs;
  showRunning("products", true);
  underWay = planProducts(ids, () => run === runs).then((failure) => {
    if (run === runs) finish(failure && errorList(failure));
    return failure;
  });
  return underWay;
}

export function startProductsTab() {
  const tab = byId("products-tab");
  /** @param {"due" | "held"} which */
  function start(which) {
    const wrong = byId("goal").querySelector("[aria-invalid]");
    if (wrong) return wrong.focus();
    planWithProgress(unplanned(standings(state.range, state))[which]);
  }
  onActions({ "start-products": () => start("due"), "plan-held-products": () => start("held") });
  byId("products-cancel").addEventListener("click", () => {
    drop("products");
    finish(state.range && "Cancelled. No target was changed.");
  });
  watch(
    () => [
      state.range,
      state.productResults,
      state.replanning,
      state.product,
      state.view.tab,
      state.view.productOrder,
      state.view.allRows,
      state.view.rival,
    ],
    () => {
      if (!state.range && tab.matches(".running")) byId("products-cancel").click();
      show();
    },
  );
}

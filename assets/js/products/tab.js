// The Products tab: the goal for all, the job that plans them, and where networking pays.

import { hasTargets, nodeFields } from "../scenario/plans.js";
import { settingSpec } from "../scenario/specs.js";
import { editRange, state, watch } from "../store.js";
import { drop, setProps } from "../transport.js";
import { actionButton, onActions } from "../ui/actions.js";
import { byId, fill, h } from "../ui/dom.js";
import { numberField, rebuild } from "../ui/fields.js";
import { errorList } from "../ui/messages.js";
import { planProducts, withGoals } from "./planning.js";
import { standings } from "./results.js";
import { productTable } from "./table.js";
import { backtestsInWords, productCount, totalsInWords, totalsOf } from "./totals.js";

/** @import {Standing} from "./results.js" */

/** The fill rate that all products aim at, or null where they differ. */
function commonGoal() {
  if (!state.range) return null;
  const { goal, products } = withGoals(state.range);
  const rates = new Set(products.map((product) => (product.goal ?? goal).fill_rate));
  return rates.size === 1 ? [...rates][0] : null;
}

const goalField = () =>
  numberField({
    ...settingSpec("goal.fill_rate"),
    key: "goal for all",
    label: "Goal for all products",
    slider: null,
    optional: false,
    eager: false,
    value: commonGoal,
    placeholder: () => "mixed",
    commit: (/** @type {number} */ rate) =>
      rate !== commonGoal() && editRange(withGoals(state.range, rate)),
  });

/** Whether anyone has said what stock costs. */
const hasPrices = () => nodeFields(state.range).some((node) => (node.holding_cost ?? 1) !== 1);

/** @param {Standing[]} all */
function findings(all) {
  const totals = totalsOf(all);
  const words = totalsInWords(totals, state.range);
  const failed = all.filter(({ failure }) => failure).length;
  const due = all.filter(({ isCurrent, failure }) => !isCurrent && !failure).length;
  const unlike = all.length - totals.compared - failed - due;
  const leftOut = [
    failed && `${failed} that could not be planned`,
    due && `${due} still to plan`,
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
    h("p", { class: "hint" }, remarks.filter(Boolean).join(" ")),
    h(
      "div",
      { id: "products-table", tabindex: 0, role: "group", "aria-label": "Products" },
      productTable(all, totals.compared ? totals.cost : null),
    ),
  ];
}

function show() {
  if (!state.range || state.view.tab !== "products") return;
  const all = standings(state.range, state.productResults);
  const due = all.filter(({ row, isCurrent }) => !(row && isCurrent)).length;
  const start = actionButton("start-products");
  start.hidden = !due;
  start.textContent = `Plan ${due === all.length && due > 1 ? "all " : ""}${productCount(due)}`;
  const hasResult = all.some(({ basis }) => basis);
  byId("products-targets").hidden = !hasResult && (state.replan || !hasTargets(state.range));
  byId("products-tab").classList.toggle("has-result", hasResult);
  const scrolled = byId("products-table")?.scrollTop;
  rebuild(byId("products-result"), () => (hasResult ? findings(all) : []));
  byId("products-table")?.scrollTo({ top: scrolled });
}

export function startProductsTab() {
  const [tab, status] = [byId("products-tab"), byId("products-status")];
  let runs = 0;
  /** @param {Untyped} message */
  const finish = (message) => {
    runs++;
    tab.classList.remove("running");
    fill(status, message);
  };
  async function start() {
    const wrong = tab.querySelector("[aria-invalid]");
    if (wrong) return wrong.focus();
    finish(null);
    const run = runs;
    tab.classList.add("running");
    setProps("products-progress", { value: "0" });
    const failure = await planProducts(() => run === runs);
    if (run === runs) finish(failure && errorList(failure));
  }
  onActions({ "start-products": start });
  byId("products-cancel").addEventListener("click", () => {
    drop("products");
    finish(state.range && "Cancelled. No target was changed.");
  });
  const goal = goalField();
  byId("products-options").append(goal);
  watch(
    () => [
      state.range,
      state.productResults,
      state.product,
      state.view.tab,
      state.view.productOrder,
      state.view.allRows,
    ],
    () => {
      if (!state.range && tab.matches(".running")) byId("products-cancel").click();
      goal.refresh();
      show();
    },
  );
}

// The Products tab: the goal for all, the job that plans them, and where networking pays.

import { withValue } from "../scenario/edits.js";
import { nodeFields, withGoal } from "../scenario/plans.js";
import { settingSpec } from "../scenario/specs.js";
import { edit, state, watch } from "../store.js";
import { drop, setProps } from "../transport.js";
import { actionButton, onActions } from "../ui/actions.js";
import { byId, fill, h } from "../ui/dom.js";
import { numberField, rebuild } from "../ui/fields.js";
import { errorList } from "../ui/messages.js";
import { planProducts } from "./planning.js";
import { standings } from "./results.js";
import { productTable } from "./table.js";
import { productCount, totalsInWords, totalsOf } from "./totals.js";

/** @import {Standing} from "./results.js" */

function goalField() {
  const value = () => withGoal(state.scenario).goal.fill_rate;
  /** @type {(rate: number, gesture: Untyped) => void} */
  const commit = (rate, gesture) => {
    const change = (/** @type {Untyped} */ scenario) =>
      withValue(scenario, "goal", { ...withGoal(scenario).goal, fill_rate: rate });
    if (rate !== value()) edit(change, { gesture, forAll: true });
  };
  const own = {
    key: "goal for all",
    label: "Goal for all products",
    slider: null,
    optional: false,
  };
  return numberField({ ...settingSpec("goal.fill_rate"), ...own, value, commit });
}

/** Whether anyone has said what stock costs. */
const hasPrices = () => nodeFields(state.range).some((node) => (node.holding_cost ?? 1) !== 1);

/** @param {Standing[]} all */
function findings(all) {
  const totals = totalsOf(all);
  const words = totalsInWords(totals, state.range);
  const failed = all.filter(({ failure }) => failure).length;
  const left = all.length - totals.compared - failed;
  const remarks = [
    totals.compared > 0 && words.counts,
    totals.missed > 0 && `The backtest missed the goal for ${totals.missed}.`,
    failed > 0 && `${productCount(failed)} could not be planned.`,
    left > 0 && `The totals leave out ${productCount(left)} without a saving to show.`,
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
  byId("products-targets").hidden = all.some(({ isCurrent }) => !isCurrent);
  const hasResult = all.some(({ basis }) => basis);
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
    ],
    () => {
      if (!state.range && tab.matches(".running")) byId("products-cancel").click();
      goal.refresh();
      show();
    },
  );
}

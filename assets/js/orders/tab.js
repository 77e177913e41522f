// The Orders tab: first the plans that are due, then the list. It exists once a site has a count.

import { planned, setReplan } from "../panels/answer.js";
import { scenarioName } from "../panels/header.js";
import { productNames } from "../products/names.js";
import { standings } from "../products/results.js";
import { planWithProgress } from "../products/tab.js";
import { productCount } from "../products/totals.js";
import { rangeText } from "../products/view.js";
import { hasCounts, hasTargets } from "../scenario/plans.js";
import { awaitsPlan, currentPlan, setView, state, watch } from "../store.js";
import { ask, drop, runJob, setProps } from "../transport.js";
import { actionButton, onActions } from "../ui/actions.js";
import { byId, fill, h } from "../ui/dom.js";
import { rebuild } from "../ui/fields.js";
import { errorList } from "../ui/messages.js";
import { showRunning } from "../ui/progress.js";
import { download, fromBase64 } from "../ui/transfer.js";
import { orderDay, orderList, searchBox } from "./list.js";

/** @import {Listing} from "./list.js" */

// A list of more is a job, and waits for the button after an edit.
const MOST_AT_ONCE = { products: 30, characters: 400_000 };

/** @typedef {{scenario: string, policy: string, unplanned: string[]}} Question */
/** @type {{question: Question, subject: unknown, reply: Listing & {error?: string}} | null} */
let listed = null;
/** @type {Question | null} The last one that was started or cancelled. */
let tried = null;
/** @type {object | null} Stands for the work under way. */
let running = null;
/** Whether the user has just come to the tab, or brought other work or another policy to it. */
let isCalledFor = false;

/** What is open. Showing another product is an opening too, and leaves the list as it is. */
const subject = () => (state.range ? state.work : state.opening);

/** The products that follow their plans, as against holding their targets. */
const replanned = () => (state.range ? standings(state.range, state).filter((p) => !p.isHeld) : []);
const due = () => replanned().flatMap(({ id, isCurrent }) => (isCurrent ? [] : [id]));
const failed = () => replanned().flatMap(({ id, failure }) => (failure ? [id] : []));
const lacksTargets = () => !state.range && !state.replan && !hasTargets(state.scenario);

/** A product whose plan failed has no targets to order by. @returns {Question} */
function question() {
  const { range, scenario, view } = state;
  const left = new Set(failed());
  const products = range?.products.filter((/** @type {Untyped} */ { id }) => !left.has(id));
  const text = range ? rangeText({ ...range, products }) : JSON.stringify(scenario);
  return { scenario: text, policy: view.orderPolicy, unplanned: [...left] };
}

/** @param {Question | null | undefined} asked */
function isStillAsked(asked) {
  const { scenario, policy } = question();
  return asked?.policy === policy && asked?.scenario === scenario;
}

const isLong = () =>
  state.range?.products.length > MOST_AT_ONCE.products ||
  question().scenario.length > MOST_AT_ONCE.characters;

/** Why there are no targets to order by, once planning is over. */
function planFailure() {
  if (state.range)
    return failed().length === state.range.products.length && "No product could be planned.";
  if (awaitsPlan()) return "The network cannot run yet, so there are no orders.";
  return state.replan && currentPlan().note.failure;
}

/** @param {string | null} step What the progress bar stands for, if there is one. */
function showStep(step) {
  showRunning("orders", Boolean(step));
  fill(byId("orders-status"), step);
}

/** @param {() => boolean} isWanted @returns {Promise<string | undefined>} Why it failed. */
async function planAndList(isWanted) {
  if (lacksTargets()) setReplan(true);
  if (due().length) {
    showStep(`Planning ${productCount(due().length)}…`);
    const failure = await planWithProgress(due());
    if (failure) return failure;
  }
  if (!(await planned()) || !isWanted() || due().length) return;
  const [asked, about, error] = [question(), subject(), planFailure()];
  tried = asked;
  showStep(isLong() ? "Working out the orders…" : null);
  const reply = error
    ? { error }
    : await (isLong() ? runJob("orders", asked) : ask("few-orders", asked));
  if (reply) listed = { question: asked, subject: about, reply };
}

async function start() {
  const run = {};
  [running, tried, isCalledFor] = [run, question(), false];
  fill(byId("orders-status"));
  show();
  const failure = await planAndList(() => running === run);
  if (running === run) finish(failure && errorList(failure));
}

/** @param {Untyped} message */
function finish(message) {
  running = null;
  showStep(null);
  fill(byId("orders-status"), message);
  follow();
}

function cancel() {
  if (byId("products-tab").matches(".running")) byId("products-cancel").click();
  drop("orders");
  [tried, isCalledFor] = [question(), false];
  finish("Cancelled.");
}

/**
 * Quick work follows every edit. Long work starts only when it is called for, and so does planning
 * products: it is an undo step, which would otherwise come back as soon as it was undone.
 */
function follow() {
  if (state.view.tab !== "orders") return;
  const plans = due();
  if (!running && !plans.length && isStillAsked(listed?.question)) isCalledFor = false;
  const mayPlan = !lacksTargets() && plans.every((id) => state.replanning.includes(id));
  const isQuick = () => !plans.length && !isLong() && !isStillAsked(tried);
  if (!running && mayPlan && (isCalledFor || isQuick())) start();
  else show();
}

/** What the list leaves out or takes as it is, beside what the core says. */
function remarks() {
  const toProducts = { type: "button", class: "link", onclick: () => setView({ tab: "products" }) };
  const link = () => h("button", toProducts, "See Products");
  const all = state.range ? standings(state.range, state) : [];
  const held = all.flatMap(({ id, isHeld }) => (isHeld ? [id] : []));
  return [
    failed().length > 0 && [
      h("span", { class: "fault" }, `No plan, and so no orders, for ${productNames(failed())}. `),
      link(),
    ],
    held.length > 0 && [`The targets of ${productNames(held)} are held as they are. `, link()],
    !state.range && !state.replan && "The targets are held as they are.",
  ];
}

function show() {
  const plans = due().length;
  const needsPlan = plans > 0 || lacksTargets();
  const isFresh = !needsPlan && (state.range || !awaitsPlan()) && isStillAsked(listed?.question);
  const reply = (isFresh || (!needsPlan && listed?.subject === subject())) && listed?.reply;
  const hasOrders = isFresh && reply && !reply.error;
  const button = actionButton("start-orders");
  button.hidden = Boolean(running || hasOrders);
  button.textContent = needsPlan
    ? `Plan ${plans ? `${productCount(plans)} ` : ""}and list the orders`
    : `List the orders${reply ? " again" : ""}`;
  byId("orders-tools").inert = !hasOrders;
  byId("orders-tools").hidden = !reply || Boolean(reply.error);
  byId("orders-result").classList.toggle("old", !isFresh);
  byId("orders-result").ariaBusy = String(Boolean(running));
  byId("orders-tab").classList.toggle("has-result", Boolean(reply));
  rebuild(byId("orders-result"), () => {
    if (!reply) return [];
    if (reply.error) return [errorList(reply.error)];
    const old = h(
      "p",
      {},
      h("span", { class: "badge" }, "Out of date: this is from before your edits."),
    );
    return [!isFresh && !running && old, orderList(reply, remarks())];
  });
}

/** @param {"csv" | "xlsx"} kind */
function downloadOrders(kind) {
  if (!listed) return;
  const { reply, question: asked } = listed;
  const name = [scenarioName(), asked.policy, "orders", orderDay(reply)].filter(Boolean).join(" ");
  download(name, kind, fromBase64(reply.files[kind]));
}

export function startOrders() {
  onActions({ "start-orders": start, downloadOrders });
  byId("orders-cancel").addEventListener("click", cancel);
  byId("orders-search").append(searchBox());
  // The products are planned in the job of their own tab.
  const planning = byId("products-progress");
  new MutationObserver(() => {
    if (running) setProps("orders-progress", { value: planning.getAttribute("value") });
  }).observe(planning, { attributeFilter: ["value"] });
  watch(
    () => [state.range ?? state.scenario, state.view.tab],
    () => {
      const exists = hasCounts(state.range ?? state.scenario);
      document.documentElement.classList.toggle("has-counts", exists);
      if (!exists && state.view.tab === "orders") setView({ tab: "charts" });
    },
  );
  watch(
    () => [state.view.tab, subject(), state.view.orderPolicy],
    () => {
      isCalledFor = true;
    },
  );
  watch(() => {
    const { scenario, range, plan, replan, productResults, opening, view } = state;
    return [
      scenario,
      range,
      plan,
      replan,
      productResults,
      opening,
      view.tab,
      view.orderPolicy,
      view.orders,
    ];
  }, follow);
}

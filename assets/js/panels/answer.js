// What follows the charts after an edit: a plan, unless the targets are held, and then the figures.
//
// `state.plan` is {key, note, safety, levels, earlier, moved}: see components/panels/planning.py.
// `state.summary` is the reply of components/panels/summary.py, with what it is `about`.

import { withNewNames } from "../scenario/changes.js";
import { following } from "../scenario/levels.js";
import { movedTargets, planKey, withPlan } from "../scenario/plans.js";
import { modelText } from "../scenario/reading.js";
import { awaitsPlan, currentPlan, edit, readyToPlan, state, update, watch } from "../store.js";
import { ask, drop, runJob, setProps } from "../transport.js";
import { byId } from "../ui/dom.js";
import { toast } from "../ui/messages.js";
import { isCurrent } from "./live.js";

// A dragged slider keeps the server to itself.
const REST_MS = 120;
const PATIENCE_MS = 700;
// The pause doubles with each refusal. A crowded server then spends less on refusing, and favours
// fresh edits, whose answer can still come before the next one.
const BUSY_MS = 200;
const MOST_BUSY_MS = 1600;
const OFFLINE_MS = 2000;

let resting = false;
let working = false;
let busyMs = BUSY_MS;
/** @type {(value?: unknown) => void} */
let endPause = () => {};
/** @type {string | null} The model text that a job is planning. */
let jobFor = null;

const cannotRun = () => isCurrent() && !state.result.ran;
const subject = () => [modelText(state.scenario), state.baseline, currentPlan(), state.opening];

export const isSummaryCurrent = () =>
  !awaitsPlan() && subject().every((part, index) => part === state.summary?.about[index]);

/** @param {boolean} replan */
export function setReplan(replan) {
  if (replan !== state.replan) {
    edit((/** @type {Untyped} */ scenario) => (replan ? readyToPlan(scenario) : scenario), {
      replan,
    });
  }
  if (replan && currentPlan()?.note.failure) update({ plan: null }); // so that it is tried again
}

/** @type {Set<() => void>} */
const waiters = new Set();

/**
 * Resolves once the scenario has the targets that it is due. False if other work was opened first.
 * @returns {Promise<boolean>}
 */
export function planned() {
  const { opening } = state;
  return new Promise((resolve) => {
    /** @type {HTMLElement | undefined} */
    let notice;
    const finish = () => {
      clearTimeout(slow);
      notice?.remove();
      waiters.delete(check);
      resolve(state.opening === opening);
    };
    const check = () => (state.opening !== opening || !awaitsPlan() || cannotRun()) && finish();
    const slow = setTimeout(() => {
      const action = { label: "Hold them as they are", run: () => setReplan(false) };
      notice = toast("Waiting for the targets to be planned…", { stay: true, action });
    }, PATIENCE_MS);
    waiters.add(check);
    check();
  });
}

/**
 * Waits and gives true if the same question is to be asked again.
 * @param {Untyped} reply
 */
async function isPutOff(reply) {
  const wait = reply.busy ? busyMs * (1 + Math.random()) : OFFLINE_MS;
  busyMs = reply.busy ? Math.min(2 * busyMs, MOST_BUSY_MS) : BUSY_MS;
  if (!reply.busy && !reply.passing) return false;
  await new Promise((resolve) => {
    endPause = resolve;
    setTimeout(resolve, wait);
  });
  return true;
}

/** @param {string} text */
async function planInJob(text) {
  jobFor = text;
  setProps("long-plan-progress", { value: "0" });
  byId("long-plan").classList.add("running");
  const reply = await runJob("long-plan", { scenario: text });
  byId("long-plan").classList.remove("running");
  jobFor = null;
  return reply;
}

async function plan() {
  const text = modelText(state.scenario);
  const wanted = () => awaitsPlan() && modelText(state.scenario) === text;
  let reply = await ask("plan", { scenario: text });
  if (reply?.long) reply = wanted() && (await planInJob(text));
  if (!reply || (await isPutOff(reply)) || !wanted()) return;
  const { changes, safety, levels, note = { failure: reply.error } } = reply;
  const scenario = changes ? withPlan(state.scenario, changes) : state.scenario;
  const previous =
    state.plan ??
    state.productResults.find((/** @type {Untyped} */ r) => r.id === state.product)?.plan;
  // After new sales the levels tell what moved, since a forecast may move them and no target.
  const hasNewSales = previous?.levels?.period < levels?.period;
  const moved = hasNewSales ? undefined : movedTargets(state.scenario, scenario);
  const found = { key: planKey(scenario), note, safety, levels, moved };
  update({ scenario, plan: following(previous, found) });
}

/** What every view of the figures asks with, so that they all get the same ones. */
export function figuresRequest() {
  const { scenario, baseline } = state;
  return {
    scenario: modelText(scenario),
    baseline: baseline && modelText(withNewNames(baseline, scenario)),
    plan: currentPlan()?.note,
  };
}

async function summarise() {
  const about = subject();
  const { opening } = state;
  const reply = await ask("summary", figuresRequest());
  if (!reply || (await isPutOff(reply))) return;
  const failure = reply.error && { headline: "There are no figures.", caveat: reply.error };
  update({ summary: { ...(failure || reply), about, opening } });
}

async function follow() {
  if (jobFor && !(awaitsPlan() && modelText(state.scenario) === jobFor)) {
    byId("long-plan-cancel").click();
  }
  if (working) return;
  working = true;
  try {
    while (!resting && isCurrent() && state.result.ran && !isSummaryCurrent()) {
      await (awaitsPlan() ? plan() : summarise());
    }
  } finally {
    working = false;
  }
}

/** Tells the stylesheets, and anyone who waits for the page, how far the answer has come. */
function showProgress() {
  const coming = state.asking || !(cannotRun() || isSummaryCurrent());
  document.body.dataset.results = coming ? "coming" : state.result?.ran ? "current" : "stale";
  for (const check of waiters) check();
}

export function startAnswer() {
  let rest = 0;
  let patience = 0;
  let { opening, plan: lastPlan } = state;
  watch(
    () => [modelText(state.scenario), state.opening],
    () => {
      // An edit may be followed by another at once. An opening or a plan is not.
      resting = Boolean(state.summary) && state.opening === opening && state.plan === lastPlan;
      ({ opening, plan: lastPlan } = state);
      for (const outdated of ["plan", "summary"]) drop(outdated);
      busyMs = BUSY_MS;
      endPause();
      clearTimeout(rest);
      rest = setTimeout(() => {
        resting = false;
        follow();
      }, REST_MS);
    },
  );
  watch(
    () => [...subject(), state.replan, state.result, state.summary, state.asking],
    () => {
      follow();
      showProgress();
    },
  );
  watch(
    () => [state.asking, awaitsPlan()],
    () => {
      clearTimeout(patience);
      const waits = state.asking || (awaitsPlan() && !cannotRun());
      if (waits) patience = setTimeout(() => update({ slow: true }), PATIENCE_MS);
      else update({ slow: false });
    },
  );
  watch(
    () => [state.slow],
    () => document.body.classList.toggle("slow", state.slow),
  );
  byId("long-plan-cancel").addEventListener("click", (/** @type {Event} */ event) => {
    drop("long-plan");
    if (event.isTrusted) setReplan(false);
  });
}

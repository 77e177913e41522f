// Keeps work in the browser, as the records that records.js describes.
//
// The tab's own record stands in sessionStorage, which is written at once and survives a reload.
// Every record also goes to IndexedDB, which outlives the tab. Only one tab ever writes to an id.

import { noteForgotten, noteWrite, warnBeforeLeaving } from "./keeping.js";
import { rangeText } from "./products/view.js";
import { RECORD_VERSION as VERSION } from "./records.js";
import { currentPlan, newWorkId, state, update, watch } from "./store.js";

const MOST_LISTED = 100;
// Longer text would not fit in sessionStorage, and trying slows every edit.
const MOST_TAB_CHARACTERS = 2_000_000;
const TAB_KEY = "netout.tab";
const ASIDE = "aside-";
let database = null;

function request(action, mode = "readonly") {
  database ??= new Promise((resolve, reject) => {
    const opening = indexedDB.open("netout");
    opening.onupgradeneeded = () =>
      opening.result.createObjectStore("work", { keyPath: "id" }).createIndex("savedAt", "savedAt");
    opening.onsuccess = () => resolve(opening.result);
    opening.onerror = () => reject(opening.error);
  });
  return database.then(
    (opened) =>
      new Promise((resolve, reject) => {
        const transaction = opened.transaction("work", mode);
        const asked = action(transaction.objectStore("work"));
        transaction.oncomplete = () => resolve(asked.result);
        transaction.onabort = () => reject(transaction.error);
        transaction.commit();
      }),
  );
}

const idsByAge = () => request((work) => work.index("savedAt").getAllKeys());
const recordOf = (id) => request((work) => work.get(id));

export const recentWork = async () =>
  Promise.all((await idsByAge()).slice(-MOST_LISTED).reverse().map(recordOf));
export const forgetWork = (id) =>
  request((work) => work.delete(id), "readwrite").then(() => noteForgotten(id));

/** Copies a record to Recent work, where no start looks for it. False if that cannot be. */
export function keepAside(record) {
  const name = `${typeof record.name === "string" ? record.name : "Damaged work"} (set aside)`;
  const copy = { ...record, id: ASIDE + newWorkId(), savedAt: Date.now(), name };
  return request((work) => work.put(copy), "readwrite").then(
    () => true,
    () => false,
  );
}

/**
 * Takes a record that has been set aside out of the next start's way. Other work that the database
 * has under its id stays, unless this tab has just written the record there again.
 */
export async function withdraw({ id, scenario }, wasWritten) {
  if (!state.work) tabItem(TAB_KEY, "");
  const stored = await recordOf(id).catch(() => null);
  const isSame = stored && JSON.stringify(stored.scenario) === JSON.stringify(scenario);
  if (isSame || wasWritten) await forgetWork(id).catch(() => {});
}

export function tabItem(key, value) {
  try {
    if (value === undefined) return sessionStorage.getItem(key);
    sessionStorage.setItem(key, value);
    return value;
  } catch {
    return null;
  }
}

/** Text that is no record at all is taken for the scenario of one, and so is not lost. */
function tabRecord() {
  const text = tabItem(TAB_KEY);
  if (!text) return null;
  try {
    const record = JSON.parse(text);
    return "version" in record ? record : { scenario: text };
  } catch {
    return { scenario: text };
  }
}

/** The record to carry on with, if there is one, and the id to store it under. */
export async function lastRecord() {
  const own = tabRecord();
  const ids = own ? [own.id] : await idsByAge().catch(() => []);
  const lastId = ids.findLast((id) => !String(id).startsWith(ASIDE));
  const pointsAway = !own || Object.keys(own).every((key) => ["version", "id"].includes(key));
  const record = pointsAway ? await recordOf(lastId).catch(() => null) : own;
  // A new or a duplicated tab carries on in a copy, since the first may still be open.
  const reloaded = performance.getEntriesByType("navigation")[0]?.type === "reload";
  return { record, work: reloaded && typeof own?.id === "string" ? own.id : null };
}

function save(toDatabase) {
  const { scenario, baseline, work, replan, range, product, productResults, replanning } = state;
  const plan = currentPlan();
  const record = {
    version: VERSION,
    id: work,
    savedAt: Date.now(),
    name: scenario.name ?? "Untitled",
    scenario: range ? rangeText(range) : JSON.stringify(scenario),
    ...(range && { product, productResults, replanning }),
    baseline: baseline && JSON.stringify(baseline),
    replan,
    plan: plan && !plan.note.failure ? { ...plan, key: undefined, moved: undefined } : null,
  };
  const fits =
    record.scenario.length <= MOST_TAB_CHARACTERS &&
    tabItem(TAB_KEY, JSON.stringify(record)) !== null;
  const pointsAway = !fits && tabItem(TAB_KEY, JSON.stringify({ version: VERSION, id: work }));
  if (!work && pointsAway) return update({ work: newWorkId() });
  if (!work || (fits && !toDatabase)) return;
  const writing = request((store) => store.put(record), "readwrite");
  noteWrite(work, writing, fits);
}

/** Unless work was `restored`, the tab's record stays as it is until the first change. */
export async function startSaving(restored, mended) {
  warnBeforeLeaving();
  // The tab may hold work that the database would not take before the reload.
  const inTab = state.work && tabRecord()?.scenario;
  const behind = inTab && inTab !== (await recordOf(state.work).catch(() => null))?.scenario;
  let started = false;
  watch(
    () => [state.scenario, state.range, state.baseline, state.work, state.replan, state.plan],
    () => state.lesson || (!started && !restored) || save(started || behind || mended),
  );
  started = true;
}

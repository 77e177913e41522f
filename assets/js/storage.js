// Keeps work in the browser.
//
// A record is {version, id, savedAt, name, scenario, baseline, replan, plan}, with the scenarios as
// JSON text. Version 1 had no `replan` and no `plan`, and so opens with its targets held.
// With products, `scenario` has them all, and the record adds `product` and `productResults`.
// The tab's own record stands in sessionStorage, which is written at once and survives a reload.
// Every record also goes to IndexedDB, which outlives the tab. Only one tab ever writes to an id.

import { config } from "./config.js";
import { noteForgotten, noteWrite, warnBeforeLeaving } from "./keeping.js";
import { opened, rangeText } from "./products/view.js";
import { planKey } from "./scenario/plans.js";
import { currentPlan, newWorkId, state, update, watch } from "./store.js";
import { toast } from "./ui/messages.js";

const VERSION = 2;
const MOST_LISTED = 100;
// Longer text would not fit in sessionStorage, and trying slows every edit.
const MOST_TAB_CHARACTERS = 2_000_000;
const TAB_KEY = "netout.tab";
let database = null;

function request(action, mode = "readonly") {
  database ??= new Promise((resolve, reject) => {
    const opening = indexedDB.open("netout", 1);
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

/** A record's content, or an error that says why it cannot be read. */
export function unpack(record) {
  if (record.version > VERSION)
    throw new Error("Your last work was made by a newer release of NetOUT.");
  const scenario = JSON.parse(record.scenario);
  if (!Array.isArray(scenario?.nodes) || !Array.isArray(scenario.edges)) {
    throw new Error("The work kept in this browser is damaged.");
  }
  const shown = opened(scenario, record.product);
  return {
    ...shown,
    productResults: record.productResults ?? [],
    baseline: record.baseline ? JSON.parse(record.baseline) : null,
    replan: Boolean(record.replan),
    plan: record.plan ? { ...record.plan, key: planKey(shown.scenario) } : null,
  };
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

async function restore() {
  const own = JSON.parse(tabItem(TAB_KEY));
  const [lastId] = own ? [own.id] : (await idsByAge().catch(() => [])).slice(-1);
  const record = own?.scenario ? own : lastId && (await recordOf(lastId));
  if (!record) return {};
  // A new or a duplicated tab carries on in a copy, since the first may still be open.
  const reloaded = performance.getEntriesByType("navigation")[0]?.type === "reload";
  return { ...unpack(record), work: reloaded && own ? own.id : null };
}

function save(toDatabase) {
  const { scenario, baseline, work, replan, range, product, productResults } = state;
  const plan = currentPlan();
  const record = {
    version: VERSION,
    id: work,
    savedAt: Date.now(),
    name: scenario.name ?? "Untitled",
    scenario: range ? rangeText(range) : JSON.stringify(scenario),
    ...(range && { product, productResults }),
    baseline: baseline && JSON.stringify(baseline),
    replan,
    plan: plan && !plan.note.failure ? { note: plan.note, safety: plan.safety } : null,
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

export async function startStorage() {
  let restored = null;
  try {
    restored = await restore();
  } catch (error) {
    if (!(error instanceof DOMException))
      toast(`${error.message} It is left as it was.`, { stay: true });
  }
  update({ scenario: config.example, ...restored });
  warnBeforeLeaving();
  // The tab may hold work that the database would not take before the reload.
  const inTab = state.work && JSON.parse(tabItem(TAB_KEY)).scenario;
  const behind = inTab && inTab !== (await recordOf(state.work).catch(() => null))?.scenario;
  let started = false;
  watch(
    () => [state.scenario, state.range, state.baseline, state.work, state.replan, state.plan],
    () => state.lesson || (!started && !restored) || save(started || behind),
  );
  started = true;
}

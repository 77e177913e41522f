// Brings kept work back. What cannot be read or drawn is mended or set aside, and the user is told.

import { config } from "./config.js";
import { opened } from "./products/view.js";
import { isFromNewerRelease, unpack } from "./records.js";
import { keepAside, lastRecord, startSaving, withdraw } from "./storage.js";
import { catchFaults, newWorkId, replaceWork, state, update } from "./store.js";
import { toast } from "./ui/messages.js";
import { download } from "./ui/transfer.js";

const BASELINE_DROPPED = "Your work is open without its baseline, which could not be shown.";

/**
 * @param {string} text
 * @param {string} name
 * @param {unknown} content
 */
function offer(text, name, content) {
  const file = typeof content === "string" ? content : JSON.stringify(content);
  const action = { label: "Download it", run: () => download(name, "json", file) };
  toast(text, { action, stay: true });
}

/** @type {(text: string, record: Untyped) => void} */
export const offerWork = (text, record) => offer(text, "Work set aside", record.scenario ?? record);

/**
 * Watches the first drawing of the work that has just been put into the store, until the user acts.
 * If a panel fails, the work is tried without what came with it, and then given up.
 * @param {() => void} onBaselineDropped
 * @param {() => void} giveUp
 */
function watchFirstDrawing(onBaselineDropped, giveUp) {
  const { opening } = state;
  const trial = new AbortController();
  let step = 0;
  const end = () => {
    clearTimeout(step);
    trial.abort();
    catchFaults(null);
  };
  const retreat = () => {
    step = 0;
    const { baseline, plan, productResults } = state;
    if (state.opening !== opening) return end();
    if (baseline || plan || productResults.length) {
      update({ baseline: null, plan: null, productResults: [] });
      return baseline && onBaselineDropped();
    }
    end();
    giveUp();
  };
  catchFaults((/** @type {Error} */ error) => {
    console.warn(error);
    step ||= setTimeout(retreat); // once, however many panels fail together
  });
  for (const type of ["pointerdown", "keydown"])
    addEventListener(type, end, { capture: true, signal: trial.signal });
}

/**
 * Opens a record's work as far as it can be shown.
 * @param {Untyped} record
 * @param {object} steps
 * @param {(fields: Untyped) => void} steps.show Puts the work into the store.
 * @param {(reason: string, wasShown: boolean) => void} steps.giveUp
 * @param {() => void} [steps.onMended]
 */
export async function openRecord(record, { show, giveUp, onMended }) {
  const unpacked = await unpack(record).catch((error) => giveUp(error.message, false));
  if (!unpacked) return;
  const onBaselineDropped = () => {
    onMended?.();
    offer(BASELINE_DROPPED, "Baseline", record.baseline);
  };
  show(unpacked.fields);
  watchFirstDrawing(onBaselineDropped, () => giveUp("It could not be drawn.", true));
  if (unpacked.lostBaseline) onBaselineDropped();
  else if (unpacked.wasLaidOut) onMended?.();
  if (unpacked.wasLaidOut)
    offerWork("Some nodes of your work had no place, and were laid out.", record);
}

/** Starts the store with the last work, or else with the first example. */
export async function restoreWork() {
  update(opened(config.example));
  const { record, work } = await lastRecord();
  let [restored, mended] = [false, false];
  /** @param {Untyped} fields */
  const show = (fields) => {
    restored = true;
    update({ ...fields, work });
  };
  const onMended = () => {
    mended = true;
    keepAside(record);
    update({ work: state.work ?? newWorkId() });
  };
  /** @type {(reason: string, wasShown: boolean) => Promise<void>} */
  async function giveUp(reason, wasShown) {
    if (wasShown) replaceWork(config.example);
    // A newer release will open its own work again.
    const isMoved = !isFromNewerRelease(record) && (await keepAside(record));
    if (isMoved) await withdraw(record, wasShown && work !== null);
    const where = isMoved ? "It is set aside under File, Recent work." : "It is left as it was.";
    offerWork(`Your last work was not opened. ${reason} ${where}`, record);
  }
  if (record) await openRecord(record, { show, giveUp, onMended });
  await startSaving(restored, mended);
}

// Knows which work the browser has really kept, and does not let the rest go unasked.

import { toast } from "./ui/messages.js";

/**
 * @typedef {object} Write The latest try at storing a piece of work.
 * @property {Promise<boolean>} kept
 * @property {boolean} atRisk Whether leaving the page now could lose it.
 */

/** @type {Map<string, Write>} */
const writes = new Map();
/** @type {HTMLElement | null} */
let warning = null;
let askedToPersist = false;

/**
 * @param {string} work
 * @param {Promise<unknown>} writing
 * @param {boolean} inTab Whether the tab holds a copy meanwhile, which a reload would find.
 */
export function noteWrite(work, writing, inTab) {
  const kept = writing.then(
    () => true,
    () => false,
  );
  const write = { kept, atRisk: !inTab };
  writes.set(work, write);
  kept.then((isKept) => {
    write.atRisk = !isKept;
    if (isKept) onKept();
    else {
      const text = "This browser's storage is full or off. Use Save to keep your work in a file.";
      warning ??= toast(text, { stay: true });
    }
  });
}

function onKept() {
  warning?.remove();
  warning = null;
  // Without this, a browser that is short of room may clear the storage. It may still say no.
  if (!askedToPersist) navigator.storage?.persist?.().catch(() => {});
  askedToPersist = true;
}

/** @param {string} work */
export function noteSavedToFile(work) {
  const write = writes.get(work);
  write?.kept.then(() => {
    write.atRisk = false;
  });
}

/** @param {string} work */
export function noteForgotten(work) {
  writes.set(work, { kept: Promise.resolve(false), atRisk: false });
}

/**
 * Whether it is under Recent work as it now is.
 * @param {string} work
 */
export const isKept = async (work) => (await writes.get(work)?.kept) ?? true;

export function warnBeforeLeaving() {
  addEventListener("beforeunload", (event) => {
    if ([...writes.values()].some((write) => write.atRisk)) event.preventDefault();
  });
}

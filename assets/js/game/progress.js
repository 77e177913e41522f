// Keeps a game's orders in the browser, as {version, orders, player} under a digest of its link.
//
// The tab's history entry survives a reload even where storage is off. localStorage also serves a
// player who opens the link again in another tab.

const VERSION = 1;

/** @typedef {{orders: number[], player: string}} Progress */

/** @param {string} link */
function keyOf(link) {
  let digest = 0x811c9dc5; // FNV-1a
  for (const letter of link) digest = Math.imul(digest ^ letter.charCodeAt(0), 0x01000193);
  return `netout.game.${link.length}.${digest >>> 0}`;
}

/** @param {string} key */
function stored(key) {
  try {
    return JSON.parse(localStorage.getItem(key) ?? "null");
  } catch {
    return null;
  }
}

/** @type {(link: string) => Progress} */
export function keptProgress(link) {
  const key = keyOf(link);
  const kept = history.state?.[key] ?? stored(key);
  const isWhole = kept?.version === VERSION && Array.isArray(kept.orders);
  return isWhole ? { orders: kept.orders, player: kept.player } : { orders: [], player: "" };
}

/** @param {string} link @param {Progress} progress */
export function keepProgress(link, progress) {
  const [key, record] = [keyOf(link), { version: VERSION, ...progress }];
  history.replaceState({ [key]: record }, "");
  try {
    localStorage.setItem(key, JSON.stringify(record));
  } catch {
    // Storage is off or full: the game lasts as long as this tab.
  }
}

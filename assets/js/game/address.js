// A game has the tab to itself. The dashboard is never started under a game's link, so that it can
// neither show the future nor touch the player's own work.

/** The game's link that the address holds, or null. */
export const gameLink = () => (/^#g\d/.test(location.hash) ? location.hash.slice(1) : null);

/** The teacher's page of a game. @param {string} link */
export const classAddress = (link) => `${location.pathname}?class#${link}`;

export const isClassPage = () => new URLSearchParams(location.search).has("class");

/** Starts the page afresh when the address leads into a game or out of one. */
export function followAddress() {
  const started = gameLink();
  addEventListener("hashchange", (event) => {
    if (gameLink() === started) return;
    event.stopImmediatePropagation();
    location.reload();
  });
}

// Gives the canvas the whole window, and the results their side back.

import { setView, state, watch } from "../store.js";
import { actionButton, onActions } from "../ui/actions.js";

/** @type {boolean | undefined} */
let wasUnfolded;

/**
 * The inspector would cover a corner of the canvas, so it is folded meanwhile.
 * @param {boolean} wholeWindow
 */
export function setWholeWindow(wholeWindow) {
  if (wholeWindow === Boolean(state.view.wholeWindow)) return;
  if (wholeWindow) wasUnfolded = state.view.unfolded;
  setView({ wholeWindow, unfolded: wholeWindow ? false : wasUnfolded });
}

/** @param {() => void} fit */
export function startWholeWindow(fit) {
  onActions({ wholeWindow: () => setWholeWindow(!state.view.wholeWindow) });
  watch(
    () => [Boolean(state.view.wholeWindow)],
    () => {
      const on = Boolean(state.view.wholeWindow);
      document.documentElement.classList.toggle("whole-window", on);
      actionButton("wholeWindow").ariaPressed = String(on);
      fit();
    },
  );
}

// Gives the canvas the whole window, and the results their side back.

import { setView, state, watch } from "../store.js";
import { actionButton, onActions } from "../ui/actions.js";

/** @param {boolean} wholeWindow */
export function setWholeWindow(wholeWindow) {
  setView({ wholeWindow, unfolded: wholeWindow ? false : undefined });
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

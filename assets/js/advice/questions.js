// The What-if tab asks one question at a time.

import { startSweep } from "../panels/sweep.js";
import { state, watch } from "../store.js";
import { byId, fill } from "../ui/dom.js";
import { startSplit } from "./split.js";
import { startStress } from "./stress.js";

/** @type {(question: string) => () => boolean} */
const isOpen = (question) => () => state.view.tab === "what-if" && state.view.question === question;

export function startWhatIf() {
  startSplit(isOpen("split"));
  startStress(isOpen("stress"));
  startSweep();
  watch(
    () => [state.product],
    () => fill(byId("advice-for"), state.product && `for ${state.product}`),
  );
  watch(
    () => [state.view.question],
    () => {
      for (const panel of byId("what-if-tab").querySelectorAll(".job"))
        panel.hidden = panel.id !== `${state.view.question}-tab`;
    },
  );
}

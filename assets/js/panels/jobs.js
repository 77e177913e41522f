// What risk, tuning and sweeps share: start, cancel, and marking a result that is out of date.

import { modelText } from "../scenario/reading.js";
import { state, update, watch } from "../store.js";
import { drop, runJob, setProps } from "../transport.js";
import { onActions } from "../ui/actions.js";
import { byId, fill, h } from "../ui/dom.js";
import { errorList } from "../ui/messages.js";
import { showRunning } from "../ui/progress.js";
import { planned } from "./answer.js";

/**
 * `request()` gives the job's options.
 * Where `choices()` is given, a result is out of date once that text changes too.
 * The returned object holds the last `reply`, and in `validFor` the model text it is a result for.
 */
export function job(name, request, choices = () => "") {
  const text = () => modelText(state.scenario) + choices();
  const last = {
    reply: null,
    opening: null,
    validFor: null,
    isFresh: () => last.validFor === text(),
    dismiss() {
      last.opening = null;
      showStatus();
    },
  };
  const [tab, status] = [byId(`${name}-tab`), byId(`${name}-status`)];
  let failure = null;
  const showStatus = () => {
    const shown = tab.classList.toggle("has-result", last.opening === state.opening);
    const stale = tab.classList.toggle("out-of-date", shown && !last.isFresh());
    fill(
      status,
      failure,
      stale &&
        h("span", { class: "badge" }, "Out of date: the scenario or a choice has changed since this ran."),
    );
  };
  const finish = (message) => {
    failure = message;
    showRunning(name, false);
    showStatus();
  };
  async function start() {
    const wrong = tab.querySelector("[aria-invalid]");
    if (wrong) return wrong.focus();
    if (!(await planned())) return;
    const [scenario, validFor, { opening }] = [modelText(state.scenario), text(), state];
    finish(null);
    showRunning(name, true);
    const reply = await runJob(name, { scenario, ...request() });
    if (!reply) return;
    if (!reply.error) {
      Object.assign(last, { reply, opening, validFor });
      setProps(`${name}-result`, { children: reply.content });
      update({});
    }
    finish(reply.error && errorList(reply.error));
  }
  onActions({ [`start-${name}`]: start });
  byId(`${name}-cancel`).addEventListener("click", () => {
    drop(name);
    finish(h("span", {}, "Cancelled."));
  });
  watch(() => [state.scenario, last.reply && choices()], showStatus);
  watch(
    () => [state.opening],
    () => {
      failure = null;
      showStatus();
    },
  );
  return last;
}

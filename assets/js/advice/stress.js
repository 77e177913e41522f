// The weakest link: how long each supplier is out, and its ranking on the canvas.

import { setReplan } from "../panels/answer.js";
import { job } from "../panels/jobs.js";
import { periodNoun } from "../scenario/labels.js";
import { modelText } from "../scenario/reading.js";
import { withUnit } from "../scenario/specs.js";
import { setView, state, undoAction, update, watch } from "../store.js";
import { actionButton, onActions } from "../ui/actions.js";
import { h } from "../ui/dom.js";
import { numberField } from "../ui/fields.js";
import { clearToasts, toast } from "../ui/messages.js";
import { option, options } from "../ui/options.js";
import { currentTrial, endTrial, startTrial } from "./trial.js";

const USUAL_PERIODS = 8;

const periods = option("outagePeriods", "Each supplier is out for", USUAL_PERIODS, {
  min: 1,
  max: 1000,
  whole: true,
  suffix: () => periodNoun(state.scenario) + (periods.value() === 1 ? "" : "s"),
});

const start = withUnit(
  option("outageStart", "from", undefined, {
    help: "The outage's first period, or its date as 2024-01-31. Demand changes, so it matters.",
    min: 0,
    max: 1_000_000,
    whole: true,
    measure: "moment",
    optional: true,
    placeholder: () => "auto",
  }),
);

const startMatters = () =>
  state.scenario.nodes.some(
    (/** @type {Untyped} */ { demand: d }) =>
      d && (d.values || d.profile || d.season || d.trend || d.events),
  );

const isLinear = () => (state.scenario.shortage ?? "linear") === "linear";

const request = () => ({
  periods: periods.value(),
  start: (startMatters() ? start.value() : null) ?? null,
});

/** @param {() => boolean} isOpen */
export function startStress(isOpen) {
  const planFirst =
    "Suppliers here ship goods that they lack, so the test first compares at equal service.";
  options(
    "stress-options",
    () => [state.scenario.calendar, isOpen() && startMatters(), isLinear()],
    () => [
      isLinear() && h("p", { class: "hint" }, planFirst),
      numberField(periods),
      isOpen() && startMatters() && numberField(start),
    ],
  );
  // Before the click reaches the job, which then waits for the plan.
  actionButton("start-stress").addEventListener("click", () => isLinear() && setReplan(true));
  const choices = () => JSON.stringify(request());
  const last = job("stress", request, choices);

  // The test leaves outages out, so it holds for a scenario that only has one of its own outages.
  last.isFresh = () => {
    const trial = currentTrial();
    const unedited = trial && trial.text === modelText(state.scenario) ? [trial.untried] : [];
    return [state.scenario, ...unedited].some((s) => modelText(s) + choices() === last.validFor);
  };
  const holds = () => last.opening === state.opening && last.isFresh();

  /** @type {(node: string, reroute: boolean) => void} */
  function tryFailure(node, reroute) {
    if (!holds()) {
      toast("This test is out of date. Run it again first.");
      return;
    }
    const { outage, longerRun } = last.reply;
    const { untried } = startTrial({ node, outage, longerRun, reroute });
    setView({ tab: "charts" });
    const said = [
      `${node} is out, and buyers ${reroute ? "re-route" : "order as usual"}.`,
      untried.edges.some((/** @type {Untyped} */ edge) => edge.outages) &&
        "Other outages are set aside until you end it.",
      longerRun && "The run is longer, to show the recovery.",
    ];
    toast(said.filter(Boolean).join(" "), { action: undoAction() });
  }

  onActions({
    tryFailure: (/** @type {string} */ node) => tryFailure(node, false),
    tryRerouted: (/** @type {string} */ node) => tryFailure(node, true),
    endFailure() {
      endTrial();
      clearToasts();
    },
  });
  // The ranks stay beside the charts of an outage, so that the next one is a click away.
  const ranks = () =>
    holds() && (isOpen() || (currentTrial() && state.view.tab === "charts")) && last.reply.ranking;
  watch(
    () => [ranks(), currentTrial()],
    () => {
      const tried = currentTrial()?.node;
      const ranking = ranks() || tried ? { failures: [], ...ranks(), tried } : null;
      if (ranking || state.ranking) update({ ranking });
    },
  );
}

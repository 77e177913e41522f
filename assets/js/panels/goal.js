// Beside the headline: the goal and the switch, or the one step to a fair answer.

import { setSetting } from "../scenario/edits.js";
import { edit, state, watch } from "../store.js";
import { button, byId, h } from "../ui/dom.js";
import { numberField, rebuild, refreshFields, selectField } from "../ui/fields.js";
import { setReplan } from "./answer.js";

/**
 * @param {string} field
 * @param {unknown} usual
 * @param {object} more
 */
const goalSpec = (field, usual, more) => ({
  key: `goal ${field}`,
  value: () => state.scenario.goal?.[field] ?? usual,
  /** @type {(value: unknown, gesture: unknown) => void} */
  commit: (value, gesture) =>
    edit((/** @type {Untyped} */ scenario) => setSetting(scenario, `goal.${field}`, value), {
      gesture,
    }),
  ...more,
});

const rate = goalSpec("fill_rate", undefined, {
  label: "Goal",
  help: "The share of demand to serve on time. Each policy gets its own targets for it.",
  min: 0.5,
  max: 0.9999,
  scale: 100,
  unit: "%",
});
const scope = goalSpec("scope", "node", {
  label: "Where the goal holds",
  hideLabel: true,
  options: [
    ["node", "at each shop"],
    ["network", "overall"],
  ],
});

function replanSwitch() {
  /** @type {(replan: boolean, label: string, title: string) => HTMLElement} */
  const side = (replan, label, title) =>
    h(
      "button",
      {
        type: "button",
        title,
        "data-key": label,
        "aria-pressed": String(state.replan === replan),
        onclick: () => setReplan(replan),
      },
      label,
    );
  return h(
    "div",
    { class: "segments", role: "group", "aria-label": "Targets" },
    side(true, "Re-plan as I edit", "The targets follow every edit, so that it costs stock."),
    side(false, "Hold my targets", "The targets stay as they are, so that an edit costs service."),
  );
}

/** Whether the verdict's step is to plan, which is the switch's job once there is a goal. */
export const suggestsPlan = () => state.summary?.step?.edit === "plan";

function controls() {
  if (state.scenario.goal) {
    return [h("div", { class: "row" }, numberField(rate), selectField(scope)), replanSwitch()];
  }
  const tip = "Real shortages, a running start, and each policy's own targets for 98% on time";
  const plan = () => setReplan(true);
  return [suggestsPlan() && button(state.summary.step.label, plan, { look: "mend", tip })];
}

export function startGoal() {
  const root = byId("goal");
  // With a goal, a new verdict must not rebuild the field: someone may be typing in it.
  watch(
    () => [state.scenario.goal ? state.replan : `step ${suggestsPlan()}`],
    () => rebuild(root, controls),
  );
  watch(
    () => [state.scenario.goal],
    () => refreshFields(root),
  );
}

// Beside the headline: the goal and the switch, or the one step to a fair answer.

import { ownGoalNote, setGoal, shownGoal } from "../products/goals.js";
import { state, watch } from "../store.js";
import { button, byId, h } from "../ui/dom.js";
import { checkField, numberField, rebuild, refreshFields, selectField } from "../ui/fields.js";
import { setReplan } from "./answer.js";

/**
 * @param {string} field
 * @param {unknown} usual
 * @param {object} more
 */
const goalSpec = (field, usual, more) => ({
  key: `goal ${field}`,
  value: () => shownGoal()?.[field] ?? usual,
  /** @type {(value: unknown, gesture: unknown) => void} */
  commit: (value, gesture) => setGoal(field, value, gesture),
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

const replanning = {
  key: "replan",
  label: "Re-plan as I edit",
  help: "The targets follow every edit, so that it costs stock. Held, an edit costs service.",
  value: () => state.replan,
  commit: setReplan,
};

/** Whether the verdict's step is to plan, which is the switch's job once there is a goal. */
export const suggestsPlan = () => state.summary?.step?.edit === "plan";

/** The Products tab plans for this goal, and so shows it before there is one. */
const hasGoal = () =>
  Boolean(state.scenario.goal ?? state.range?.goal) || state.view.tab === "products";

function controls() {
  if (hasGoal()) {
    return [
      h("div", { class: "row" }, numberField(rate), selectField(scope)),
      checkField(replanning),
      ownGoalNote(),
    ];
  }
  const tip = "Real shortages, a running start, and each policy's own targets for the goal";
  const plan = () => setReplan(true);
  return [suggestsPlan() && button(state.summary.step.label, plan, { look: "primary", tip })];
}

export function startGoal() {
  const root = byId("goal");
  // With a goal, a new verdict must not rebuild the field: someone may be typing in it.
  watch(
    () => [hasGoal() ? "goal" : `step ${suggestsPlan()}`],
    () => rebuild(root, controls),
  );
  watch(
    () => [state.scenario.goal, state.replan, state.range, state.product],
    () => refreshFields(root),
  );
}

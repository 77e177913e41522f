// The goal as the field beside the headline shows and sets it, with or without products.

import { setSetting, withValue } from "../scenario/edits.js";
import { edit, editRange, state } from "../store.js";
import { fill, h } from "../ui/dom.js";
import { refreshing } from "../ui/fields.js";
import { editable } from "../ui/numbers.js";
import { productNames } from "./names.js";
import { rangeGoal, withOtherGoals, withRangeGoal } from "./range_goal.js";

/** @import {Goal} from "./range_goal.js" */
/** @import {Range} from "./view.js" */

/** @returns {Untyped} */
export const shownGoal = () => (state.range ? rangeGoal(state.range) : state.scenario.goal);

/** @param {Goal} goal */
export const goalInWords = ({ fill_rate, scope }) =>
  `${editable(100 * fill_rate)}% ${scope === "network" ? "overall" : "at each shop"}`;

/**
 * @param {string} field
 * @param {unknown} value
 * @param {unknown} [gesture]
 */
export function setGoal(field, value, gesture) {
  /** @param {Range} range */
  const aimRange = (range) => withRangeGoal(range, withValue(rangeGoal(range), field, value));
  /** @param {Untyped} scenario */
  const aim = (scenario) => setSetting(scenario, `goal.${field}`, value);
  if (!state.range) edit(aim, { gesture });
  else if (withValue(shownGoal(), field, value) !== shownGoal()) editRange(aimRange, { gesture });
}

/**
 * Says that some products aim at another goal than the range's, and offers to end that.
 * @param {Untyped[]} products
 */
export function ownGoalWords(products) {
  if (!products.length) return [];
  const ids = products.map(({ id }) => id);
  const join = () =>
    editRange((/** @type {Range} */ range) =>
      withRangeGoal(range, rangeGoal(range), ({ id }) => ids.includes(id)),
    );
  const own =
    ids.length > 1
      ? "have goals of their own"
      : `has its own goal, ${goalInWords(products[0].goal)}`;
  return [
    `${productNames(ids)} ${own}. `,
    h("button", { type: "button", class: "link", onclick: join }, "Use the range's goal"),
  ];
}

/** For the product on show, whose headline would otherwise contradict the field. */
export function ownGoalNote() {
  const note = h("p", { class: "hint", id: "own-goal" });
  return refreshing(note, () => {
    const others = state.range ? withOtherGoals(state.range) : [];
    fill(note, ownGoalWords(others.filter(({ id }) => id === state.product)));
    note.hidden = !note.hasChildNodes();
  });
}

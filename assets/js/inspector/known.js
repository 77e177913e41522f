// What is known of coming demand: its profile, and the periods of a history that say nothing of it.

import { countSpan, hasPattern } from "../scenario/demand.js";
import { length, moment } from "../scenario/labels.js";
import { nodeOf } from "../scenario/reading.js";
import { nodeSpec, settingSpec } from "../scenario/specs.js";
import { edit, state } from "../store.js";
import { checkField } from "../ui/fields.js";
import { listField } from "../ui/lists.js";
import { compact, fold, grid, hint } from "./parts.js";

/** @type {Record<string, string>} */
const REASONS = {
  before_launch: "before the launch",
  out_of_stock: "out of stock",
  freak: "a freak sale",
  stopped: "sales had stopped",
};

/** @param {string} id */
const demandOf = (id) => nodeOf(state.scenario, id).demand;

/** What decides which of these fields there are. @param {string[]} ids nodes with demand */
export function knownShape(ids) {
  const demands = ids.map(demandOf);
  const spans = ids.length === 1 ? (demands[0].set_aside ?? []) : [];
  return {
    hasSwitch: demands.some(hasPattern),
    profiles: new Set(demands.map(({ profile }) => String(profile))).size,
    hasProfile: demands.every(({ profile }) => profile),
    spans: spans.map(spanWords),
  };
}

/** @param {string[]} ids */
export const anticipateSwitch = (ids) =>
  knownShape(ids).hasSwitch && checkField(settingSpec("anticipate"));

/** @param {string[]} ids */
export function profileFields(ids) {
  const { profiles, hasProfile } = knownShape(ids);
  if (profiles > 1) return hint("These nodes have different profiles. Select one to edit its own.");
  const profile = {
    ...nodeSpec(ids, "demand.profile"),
    value: () => demandOf(ids[0]).profile,
    placeholder: () => "Type or paste factors, such as 1; 1; 1; 1; 1.4; 1.6; 0",
  };
  return [listField(profile), hasProfile && grid(compact(nodeSpec(ids, "demand.profile_period")))];
}

/** @param {Untyped} span */
function spanWords({ start, periods = 1, reason }) {
  const first = moment(state.scenario, start);
  const when = periods > 1 ? `${length(state.scenario, periods)} from ${first}` : first;
  return `Count ${when} (${REASONS[reason]})`;
}

/** @param {string[]} ids */
export function setAsideList(ids) {
  const [id] = ids;
  const boxes = knownShape(ids).spans.map((/** @type {string} */ label, /** @type {number} */ at) =>
    checkField({
      key: `counted ${at}`,
      label,
      value: () => demandOf(id).set_aside[at].counted,
      commit: (/** @type {boolean} */ counted) =>
        edit((/** @type {Untyped} */ scenario) => countSpan(scenario, id, at, counted)),
    }),
  );
  return boxes.length > 0 && fold("Periods set aside", boxes);
}

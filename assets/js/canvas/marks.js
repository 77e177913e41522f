// The settings that a node or an edge uses, in the few letters that the canvas has room for.

import { length, money } from "../scenario/labels.js";
import { leadTimes } from "../scenario/lateness.js";
import { demandMoments, isSource } from "../scenario/reading.js";
import { editable, percent } from "../ui/numbers.js";

// A lead time's range leaves out delays that are rarer than this.
const RARE = 0.005;

/** @param {(string | false | 0 | undefined)[]} marks */
const joined = (marks) => marks.filter(Boolean).join(" · ");

/** Such as "demand 15", or nothing. @param {Untyped} [node] */
export const demandMark = (node) =>
  node?.demand ? `demand ${editable(Number(demandMoments(node.demand).mean.toPrecision(3)))}` : "";

/** Lines such as "every 7 · packs 12". @param {Untyped} scenario @param {Untyped} node */
export function orderingMarks(scenario, node) {
  const minimums = new Set([node.min_order ?? 0, node.local_min_order ?? node.min_order ?? 0]);
  const daily = scenario.calendar?.period === "day";
  const marks = [
    node.review_period > 1 &&
      (daily && node.review_period === 7 ? "weekly" : `every ${node.review_period}`),
    Math.max(...minimums) > 0 && `min ${[...minimums].map(editable).join("/")}`,
    node.order_multiple && `packs ${editable(node.order_multiple)}`,
    node.order_cost && `${money(scenario, editable(node.order_cost))}/order`,
    node.orders?.length && "recorded",
  ].filter(Boolean);
  return [joined(marks.slice(0, 2)), joined(marks.slice(2))].filter(Boolean);
}

/**
 * Such as "70% · 3–5 weeks · ≤40". A sole supplier's share goes without saying.
 * @param {Untyped} scenario
 * @param {Untyped} edge
 * @param {string} [share] what to write in place of its share
 */
export function edgeMarks(scenario, edge, share) {
  const times = leadTimes(edge).filter(({ chance }) => chance > 0);
  const likely = times.filter(({ chance }, place) => chance >= RARE || place < 2);
  const longest = Math.max(edge.lead_time, ...likely.map(({ periods }) => periods));
  return joined([
    share ?? (edge.fraction === 0 ? "idle" : edge.fraction !== 1 && percent(edge.fraction)),
    (longest > edge.lead_time ? `${edge.lead_time}–` : "") + length(scenario, longest),
    edge.capacity !== undefined && `≤${editable(edge.capacity)}`,
    edge.unit_cost && `${money(scenario, editable(edge.unit_cost))} each`,
    scenario.start !== "running" && edge.in_transit?.some(Boolean) && "in transit",
    edge.outages && "outage",
  ]);
}

/**
 * Whether a problem is only that a node has no supplier yet, as every new node has,
 * or that there are only sources so far.
 * @param {Untyped} scenario
 * @param {{nodes: string[], mend?: {edit: string}}} problem
 */
export const isUnfinished = (scenario, { nodes, mend }) =>
  mend?.edit === "addSourceFor"
    ? !scenario.edges.some((/** @type {Untyped} */ edge) => edge.to === nodes[0])
    : scenario.nodes.every(isSource);

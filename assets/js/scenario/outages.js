// Outages of several edges at once, such as all that one supplier has.

import { config } from "../config.js";
import { withValue } from "./edits.js";

/** @typedef {{start: number, periods: number}} Outage */

/**
 * The indices of the selected edges, and of all edges out of the selected nodes.
 * @param {{edges: Untyped[]}} scenario
 * @param {{nodes: string[], edges: number[]}} selection
 */
export function suppliedEdges(scenario, selection) {
  const [suppliers, chosen] = [new Set(selection.nodes), new Set(selection.edges)];
  return scenario.edges.flatMap((edge, index) =>
    chosen.has(index) || suppliers.has(edge.from) ? [index] : [],
  );
}

/**
 * @param {{edges: Untyped[]}} scenario
 * @param {number[]} indices
 * @param {(outages: Outage[]) => Outage[]} change
 */
function changeOutages(scenario, indices, change) {
  const chosen = new Set(indices);
  const edges = scenario.edges.map((edge, index) =>
    chosen.has(index) ? withValue(edge, "outages", change(edge.outages ?? [])) : edge,
  );
  return { ...scenario, edges };
}

/**
 * The new outage takes the place of those that lie within it.
 * @param {{edges: Untyped[]}} scenario
 * @param {number[]} indices
 * @param {Outage} added
 */
export function withOutage(scenario, indices, added) {
  /** @param {Outage} outage */
  const reachesOutside = ({ start, periods }) =>
    start < added.start || start + periods > added.start + added.periods;
  return changeOutages(scenario, indices, (outages) =>
    [...outages.filter(reachesOutside), added].slice(0, config.limits.SPANS),
  );
}

/** @type {(scenario: {edges: Untyped[]}, indices: number[]) => {edges: Untyped[]}} */
export const withoutOutages = (scenario, indices) => changeOutages(scenario, indices, () => []);

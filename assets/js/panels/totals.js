// The figures under the cursor while the charts show the whole network.

import { POLICIES } from "../config.js";
import { cursorHeading } from "../scenario/labels.js";
import { state } from "../store.js";
import { figuresTable } from "../ui/dom.js";
import { figure } from "../ui/numbers.js";

/** @typedef {{x?: number[], meta: {series: string, policy: string}}} Trace */

/**
 * @param {Trace[]} traces
 * @param {number} period
 * @param {(trace: Trace, period: number) => number} valueAt
 */
export function totalsTable(traces, period, valueAt) {
  /** @type {Map<string, string[]>} */
  const rows = new Map();
  for (const trace of traces.filter(({ meta }) => !meta.series.startsWith("baseline"))) {
    const { series } = trace.meta;
    rows.set(series, [...(rows.get(series) ?? [series]), figure(valueAt(trace, period))]);
  }
  const corner = cursorHeading(state.scenario, period, Boolean(traces[0].x));
  return figuresTable([corner, ...POLICIES], [...rows.values()]);
}

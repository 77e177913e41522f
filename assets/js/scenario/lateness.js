// What an edge's chances of being late amount to. The way there is the core's: scenario/lateness.py.

/** @typedef {{lead_time: number, late?: number[]}} Timed */

/** Each lead time that the edge may take, with its chance. @param {Timed} edge */
export function leadTimes({ lead_time: shortest, late = [] }) {
  const onTime = Math.max(0, 1 - late.reduce((sum, chance) => sum + chance, 0));
  return [onTime, ...late].map((chance, delay) => ({ periods: shortest + delay, chance }));
}

/** The share on time, how late the rest is on average, and the lead time's moments. @param {Timed} edge */
export function latenessOf(edge) {
  const times = leadTimes(edge);
  /** @param {(periods: number) => number} of */
  const expected = (of) =>
    times.reduce((sum, { periods, chance }) => sum + chance * of(periods), 0);
  const onTime = times[0].chance;
  const mean = expected((periods) => periods);
  return {
    on_time: onTime,
    late_by: onTime < 1 ? (mean - edge.lead_time) / (1 - onTime) : 1,
    mean,
    sd: Math.sqrt(expected((periods) => (periods - mean) ** 2)),
  };
}

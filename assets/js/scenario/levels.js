// What a site orders up to in the coming period: its target, moved by forecast and season.

/** @import {Move} from "./plans.js" */

/** @typedef {{period: number, sites: [string, number, number][]}} Levels Networked, then local. */
/** @typedef {{levels?: Levels, earlier?: Levels}} WithLevels */

/**
 * The plan, which also remembers the levels from before the latest sales came in.
 * @template {WithLevels} Plan
 * @param {WithLevels | null | undefined} previous
 * @param {Plan} plan
 * @returns {Plan}
 */
export function following(previous, plan) {
  const now = plan.levels?.period ?? 0;
  const earlier = [previous?.levels, previous?.earlier].find(
    (found) => found && found.period < now,
  );
  return { ...plan, earlier };
}

/** @param {WithLevels} plan @returns {Move[]} */
export function movedLevels({ levels, earlier }) {
  const was = new Map(earlier?.sites?.map(([id, ...pair]) => [id, pair]));
  return (levels?.sites ?? []).flatMap(([id, networked, local]) => {
    const before = was.get(id);
    return before ? [{ id, networked: [before[0], networked], local: [before[1], local] }] : [];
  });
}

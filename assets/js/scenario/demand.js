// Edits of demand, at one node or at many together.

import { config } from "../config.js";
import { tidy } from "../ui/numbers.js";
import { mapNodes, withValue } from "./edits.js";
import { demandMoments, nodeOf } from "./reading.js";

export const demandKinds = () => config.terms.node["demand.kind"].options;
export const hasSpread = (demand) => demand.sd !== undefined || demand.kind === "uniform";
/** Whether something that is known ahead moves its mean. */
export const hasPattern = ({ trend, season, profile, events = [] }) =>
  Boolean(trend || season || profile?.length || events.some(({ known }) => known));

const bounded = (value) => Math.min(Math.max(tidy(value), 0), config.limits.QUANTITY);
const rounded = (value) => bounded(Number(value.toPrecision(3)));

export function averageOf(scenario, ids, moment) {
  const demands = ids.map((id) => nodeOf(scenario, id).demand);
  const counted = demands.filter((demand) => demand && (moment === "mean" || hasSpread(demand)));
  return counted.reduce((sum, demand) => sum + demandMoments(demand)[moment], 0) / counted.length;
}

const mapDemand = (scenario, ids, change) =>
  mapNodes(scenario, ids, (node) =>
    node.demand ? withValue(node, "demand", change(node.demand)) : node,
  );

/** Move the nodes' average "mean" or "sd" to `value`. They keep their proportions. */
export function setAverage(scenario, ids, moment, value) {
  const before = averageOf(scenario, ids, moment);
  if (tidy(before) === value) return scenario;
  return mapDemand(scenario, ids, (demand) => {
    const own = demandMoments(demand)[moment];
    return (moment === "mean" ? withMean : withSpread)(
      demand,
      bounded(before ? (own / before) * value : value),
    );
  });
}

function withMean(given, mean) {
  const before = demandMoments(given).mean;
  // A typed upper estimate follows, or the automatic targets would cover the old demand.
  const follows = given.max !== undefined && before > 0 && mean > 0;
  const demand = follows ? { ...given, max: bounded((given.max / before) * mean) } : given;
  const scaled = (value) => bounded(before ? (value / before) * mean : mean);
  if (demand.kind === "series") {
    const planned = demand.mean !== undefined && { mean: scaled(demand.mean) };
    return { ...demand, values: demand.values.map(scaled), ...planned };
  }
  if (demand.kind === "uniform")
    return { ...demand, low: scaled(demand.low), high: scaled(demand.high) };
  return { ...demand, mean };
}

function withSpread(demand, sd) {
  if (demand.kind === "uniform")
    return { ...demand, ...uniformRange(demandMoments(demand).mean, sd) };
  return hasSpread(demand) ? { ...demand, sd } : demand;
}

function uniformRange(mean, sd) {
  const reach = Math.min(sd * Math.sqrt(3), mean);
  return { low: bounded(mean - reach), high: bounded(mean + reach) };
}

/** Switch to another kind, or to "none", with the same mean and spread where the kind allows. */
export function setDemandKind(scenario, ids, kind) {
  return mapNodes(scenario, ids, (node) => {
    if (kind === "none") return withValue(node, "demand", undefined);
    const before = node.demand ?? { kind: "poisson", mean: 10 };
    if (before.kind === kind) return withValue(node, "demand", before);
    const moments = demandMoments(before);
    const mean = before.mean === moments.mean ? before.mean : rounded(moments.mean);
    const sd = before.sd ?? rounded(moments.sd || mean / 4);
    const { start, max, events, trend, season, profile, profile_period } = before;
    const modifiers = { start, max, events, trend, season, profile, profile_period };
    const fields = {
      poisson: () => ({ mean }),
      constant: () => ({ mean }),
      normal: () => ({ mean, sd }),
      negative_binomial: () => ({ mean, sd: Math.max(sd, rounded(1.5 * Math.sqrt(mean))) }),
      ar1: () => ({ mean, sd, correlation: 0.6 }),
      uniform: () => uniformRange(mean, sd),
      series: () => ({
        values: Array(scenario.periods ?? 50).fill(mean),
        trend: undefined,
        season: undefined,
      }),
    }[kind]();
    const demand = Object.entries({ kind, ...modifiers, ...fields });
    return {
      ...node,
      demand: Object.fromEntries(demand.filter(([, value]) => value !== undefined)),
    };
  });
}

/** A season needs both of its fields, and one without amplitude is none. */
export function setSeason(scenario, ids, field, value) {
  return mapDemand(scenario, ids, (demand) => {
    if (demand.kind === "series") return demand;
    const season = { period: 12, amplitude: 0, ...demand.season, [field]: value };
    return withValue(demand, "season", field === "amplitude" && !value ? undefined : season);
  });
}

/** Sets "profile" or "profile_period". The profile is then the user's, which a plan keeps. */
export const setProfile = (scenario, ids, field, value) =>
  mapDemand(scenario, ids, ({ profile_learned: _, ...demand }) => {
    const typed = withValue(demand, field, value);
    return typed.profile ? typed : withValue(typed, "profile_period", undefined);
  });

/** Whether to count a span that was set aside after all. */
export const countSpan = (scenario, id, index, counted) =>
  mapDemand(scenario, [id], (demand) =>
    withValue(demand, `set_aside.${index}.counted`, counted || undefined),
  );

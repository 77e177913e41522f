// Binds the table of fields to the open scenario: specs for ui/fields.js.

import { config } from "../config.js";
import { requireFreeInRange } from "../products/names.js";
import { edit, setView, state } from "../store.js";
import { editable, readNumber } from "../ui/numbers.js";
import { averageOf, setAverage, setProfile, setSeason } from "./demand.js";
import { mapNodes, rename, setEdge, setNodes, setSetting, withValue } from "./edits.js";
import { dateOf, moment as momentText, periodAt, unitOf } from "./labels.js";
import { demandMoments, edgesAt, nodeOf, valueAt } from "./reading.js";
import { term } from "./terms.js";
import { priced, ruleWith } from "./today.js";

/** Adds the scenario's unit to a number's spec or, to that of a period's number, its date. */
export function withUnit(spec) {
  if (spec.measure === "moment")
    return {
      ...spec,
      note() {
        const dated = this.value() != null && dateOf(state.scenario, this.value());
        return dated ? momentText(state.scenario, this.value()) : "";
      },
      read(text) {
        return readNumber(String(periodAt(state.scenario, text) ?? text), this);
      },
    };
  return {
    ...spec,
    suffix() {
      const unit = unitOf(state.scenario, spec.measure);
      return spec.measure === "periods" && this.value() === 1 ? unit?.slice(0, -1) : unit;
    },
  };
}

const bound = (...given) => withUnit(plainSpec(...given));

const plainSpec = (owner, path, value, change) => ({
  ...term(owner, path),
  key: `${owner} ${path}`,
  placeholder: () => (term(owner, path).optional ? term(owner, path).empty : ""),
  ...(term(owner, path).kind === "text" && {
    read: (text) => (text.trim() ? readName(text) : undefined),
  }),
  value,
  commit(typed, gesture) {
    // Leaving a field as it was is no edit, though a gesture may return to where it began.
    if (typed !== value()) edit((scenario) => change(scenario, typed), { gesture });
  },
});

export const settingSpec = (path) =>
  bound(
    "setting",
    path,
    () => valueAt(state.scenario, path) ?? term("setting", path).usual,
    (scenario, value) =>
      path === "forecast.kind"
        ? setSetting(scenario, "forecast", config.forecasts[value])
        : setSetting(scenario, path, value),
  );

/** The value that the core uses for a field that is left out, where it is known. */
export function automatic(node, path) {
  const facts = state.facts.get(node.id);
  const target = node.target ?? facts?.bound;
  return {
    target,
    local_target: target,
    initial_stock: target,
    processing_time: facts?.processingTime,
    local_min_order: node.min_order ?? 0,
    "demand.profile_period": node.demand?.profile?.length,
    "demand.series_mean": node.demand && demandMoments(node.demand).mean,
  }[path];
}

/** For one stock node or several. Where they differ, the field is empty. */
export function nodeSpec(ids, name) {
  const known = term("node", name);
  const path = name === known.name ? known.path : name;
  const moment = { "demand.mean": "mean", "demand.sd": "sd" }[name];
  const common = (read) => {
    const values = new Set(ids.map((id) => read(nodeOf(state.scenario, id))));
    return values.size === 1 ? [...values][0] : null;
  };
  const value = () =>
    moment
      ? averageOf(state.scenario, ids, moment)
      : common((node) => valueAt(node, path) ?? known.usual);
  const change = (scenario, typed) => {
    if (moment) return setAverage(scenario, ids, moment, typed);
    if (path.startsWith("demand.season"))
      return setSeason(scenario, ids, path.split(".")[2], typed);
    if (path.startsWith("demand.profile"))
      return setProfile(scenario, ids, path.split(".")[1], typed);
    if (known.name === "demand.events.known") {
      const marked = setNodes(scenario, ids, path, typed || undefined);
      // Or the mark would change nothing.
      return typed ? setSetting(marked, "anticipate", true) : marked;
    }
    if (path.startsWith("current_rule"))
      return mapNodes(scenario, ids, (node) =>
        withValue(node, "current_rule", ruleWith(node.current_rule, path.split(".")[1], typed)),
      );
    const changed = setNodes(scenario, ids, path, typed);
    if (path === "value") return mapNodes(changed, ids, (node) => priced(node, scenario));
    if (path !== "review_period") return changed;
    // The first order day lies within the first cycle.
    return mapNodes(changed, ids, (node) =>
      withValue(node, "review_start", node.review_start % typed || undefined),
    );
  };
  const fallback = () => common((node) => automatic(node, name));
  const placeholder = () => {
    if (value() === null) return "mixed";
    if (fallback() == null || name === "initial_stock") return known.empty;
    // With a word, a large number would not fit.
    return `${fallback() >= 1000 ? "" : `${known.empty} `}${editable(fallback())}`;
  };
  // Scaling to nothing would lose a series' shape, or the proportions between nodes, for good.
  const scales =
    moment &&
    (ids.length > 1 || ["series", "uniform"].includes(nodeOf(state.scenario, ids[0]).demand?.kind));
  return {
    ...bound("node", name, value, change),
    fallback,
    placeholder,
    ...(scales && { min: 0.001 }),
  };
}

export function edgeSpec(index, path) {
  const edge = () => state.scenario.edges[index];
  const spec = bound(
    "edge",
    path,
    () => valueAt(edge(), path) ?? term("edge", path).usual,
    (scenario, value) => setEdge(scenario, index, path, value),
  );
  const alone = () => edgesAt(state.scenario, "to", edge().to).length === 1;
  return {
    ...spec,
    key: `${spec.key} ${index}`,
    locked: () => path === "fraction" && alone(),
  };
}

export function readName(text) {
  const name = text
    .toWellFormed()
    .normalize("NFC")
    .replace(/\p{Cc}/gu, " ")
    .trim();
  if (!name) throw new Error("Type a name.");
  if (name.length > config.limits.NAME_LENGTH)
    throw new Error(`Use at most ${config.limits.NAME_LENGTH} characters.`);
  return name;
}

export const nameSpec = (id) => ({
  key: "node name",
  label: "Name",
  value: () => id,
  read(text) {
    const name = readName(text);
    if (name !== id && nodeOf(state.scenario, name)) throw new Error("Another node has this name.");
    requireFreeInRange(id, name);
    return name;
  },
  commit(name) {
    const nodes = state.selection.nodes.map((selected) => (selected === id ? name : selected));
    if (state.scope?.focus === id) setView({ focus: { id: name, opening: state.opening } });
    edit((scenario) => rename(scenario, id, name), { select: { ...state.selection, nodes } });
  },
});

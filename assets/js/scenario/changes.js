// What differs between two scenarios, in words.

import { editable } from "../ui/numbers.js";
import { rename } from "./edits.js";
import { dateOf, length, moment, money } from "./labels.js";
import { demandMoments, edgeName, nodeOf } from "./reading.js";
import { term } from "./terms.js";

const UNLISTED = ["position", "nodes", "edges", "name", "version", "id", "from", "to", "kind"];
const MOST_ENTRIES = 6;

function flatten(part, prefix = "") {
  return Object.entries(part).flatMap(([key, value]) => {
    if (UNLISTED.includes(prefix + key)) return [];
    if (part.kind === "series" && key === "mean") return [["demand.series_mean", value]];
    const nested = typeof value === "object" && !Array.isArray(value);
    return nested ? flatten(value, `${prefix}${key}.`) : [[prefix + key, value]];
  });
}

const inAll = (list) => (list.length > MOST_ENTRIES ? ` … (${list.length} in all)` : "");

function written(scenario, path, value, known = {}) {
  const { kind, measure, options, scale = 1, unit = "", empty = "none" } = known;
  const when = (period) => (dateOf(scenario, period) ? moment(scenario, period) : period);
  const lasting = (periods) => (scenario.calendar ? length(scenario, periods) : editable(periods));
  if (value === undefined) return empty;
  if (path === "demand.values")
    return `${value.length} values, mean ${editable(demandMoments({ kind: "series", values: value }).mean)}`;
  if (kind === "numbers") {
    const first = value.slice(0, MOST_ENTRIES).map((entry) => editable(entry * scale) + unit);
    return first.join(", ") + inAll(value);
  }
  if (path === "open_orders") {
    const order = ({ from, quantity, due }) =>
      `${editable(quantity)}${from ? ` from ${from}` : ""} ${due < 0 ? "overdue by" : "due in"} ${length(scenario, Math.abs(due))}`;
    return value.slice(0, MOST_ENTRIES).map(order).join(", ") + inAll(value);
  }
  if (Array.isArray(value)) {
    const span = ({ start, periods, factor, known, counted }) =>
      `${factor === undefined ? "" : `×${factor} `}from ${when(start)}${periods ? ` for ${lasting(periods)}` : ""}` +
      (known ? " (known)" : counted ? " (counted)" : "");
    return value.map(span).join(", ");
  }
  if (typeof value === "boolean") return value ? "on" : "off";
  if (measure === "moment") return when(value);
  if (measure === "periods") return lasting(value);
  if (measure === "money") return money(scenario, editable(value));
  if (measure === "goods" && scenario.unit) return `${editable(value)} ${scenario.unit}`;
  if (typeof value === "number") return editable(value * scale) + unit;
  return options?.find(([key]) => key === value)?.[1] ?? value;
}

function fieldChanges(scenario, owner, before, after, place) {
  if (before === after) return [];
  const [was, is] = [new Map(flatten(before)), new Map(flatten(after))];
  return [...new Set([...was.keys(), ...is.keys()])].flatMap((path) => {
    const known = term(owner, path);
    const values = [was, is].map((fields) => fields.get(path) ?? known?.usual);
    if (JSON.stringify(values[0]) === JSON.stringify(values[1])) return [];
    const [from, to] = values.map((value) => written(scenario, path, value, known));
    return [`${place}${known?.label ?? path}: ${from} → ${to}`];
  });
}

function listChanges(scenario, owner, before, after, nameOf) {
  const [was, is] = [before, after].map(
    (items) => new Map(items.map((item) => [nameOf(item), item])),
  );
  return [
    ...[...is].flatMap(([name, item]) =>
      was.has(name)
        ? fieldChanges(scenario, owner, was.get(name), item, `${name} · `)
        : [`${name} added`],
    ),
    ...[...was.keys()].filter((name) => !is.has(name)).map((name) => `${name} removed`),
  ];
}

/** `before`, under the names that its nodes have in `after`: a node that kept its place was renamed. */
export function withNewNames(before, after) {
  const isNew = (node) => !nodeOf(before, node.id);
  const place = ({ kind, position }) => JSON.stringify([kind, position.x, position.y]);
  const added = new Map(after.nodes.filter(isNew).map((node) => [place(node), node.id]));
  const gone = before.nodes.filter((node) => !nodeOf(after, node.id) && added.has(place(node)));
  const follow = (scenario, node) =>
    nodeOf(scenario, added.get(place(node)))
      ? scenario
      : rename(scenario, node.id, added.get(place(node)));
  return gone.reduce(follow, before);
}

export function describeChanges(baseline, after) {
  const before = withNewNames(baseline, after);
  const renames = baseline.nodes.flatMap(({ id }, index) =>
    id === before.nodes[index].id ? [] : [`"${id}" renamed to "${before.nodes[index].id}"`],
  );
  return [...renames, ...edits(before, after)];
}

const edits = (before, after) => [
  ...fieldChanges(after, "setting", before, after, ""),
  ...listChanges(
    after,
    "node",
    before.nodes,
    after.nodes,
    (node) => `${node.kind === "source" ? "Source" : "Node"} "${node.id}"`,
  ),
  ...listChanges(after, "edge", before.edges, after.edges, (edge) => `Edge ${edgeName(edge)}`),
];

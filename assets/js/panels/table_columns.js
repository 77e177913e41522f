// The columns of the three tables. Edits go through the same specs as the inspector's fields.

import { POLICIES } from "../config.js";
import { setDemandKind, demandKinds, hasSpread } from "../scenario/demand.js";
import { titled } from "../scenario/labels.js";
import { demandMoments, isSource } from "../scenario/reading.js";
import { automatic, edgeSpec, nameSpec, nodeSpec } from "../scenario/specs.js";
import { isUsed, storedValue, term, termsOf } from "../scenario/terms.js";
import { edit, state } from "../store.js";
import { listText, readList } from "../ui/lists.js";
import { editable, figure, readNumber, tidy } from "../ui/numbers.js";

const MEASURES = [
  ["fill_rate", "Fill rate", "The share of demand that is served in the period it comes."],
  ["on_hand", "Stock on hand", "Goods on the shelf, on average."],
  ["backlog", "Backlog", "What the node owes, on average."],
  ["cost", "Cost per period", "Holding, shortage, ordering and transport."],
  [
    "amplification",
    "Bullwhip",
    "Var u(k+1) / Var B⁻¹d(k): orders against the end demand carried.",
    true,
  ],
  ["bullwhip", "Paper's indicator", "Var u(k+1) / Var d(k): orders against own demand.", true],
  ["order_variance", "Order variance", "Var u", true],
  ["stock_variance", "Stock variance", "Var x", true],
  ["lowest_stock", "Lowest stock: this run", "The lowest net stock in the measured periods."],
  ["short_periods", "Periods short: this run", "Periods that ended in backlog, or with customers unserved."],
];

const UNITS = { on_hand: "goods", backlog: "goods", lowest_stock: "goods", cost: "money" };

/** The grid takes pixels, and the page's type grows with the screen and in presenter mode. */
export const rem = (size) => size * parseFloat(getComputedStyle(document.documentElement).fontSize);

const nameColumn = () => ({
  colId: "name",
  headerName: "Node",
  valueGetter: ({ data }) => data.id,
  pinned: "left",
  width: rem(9),
  flex: 0,
});

function written(name, value) {
  if (value == null) return "–";
  if (name === "fill_rate" && value > 1 - 1e-9) return "100%";
  if (name === "fill_rate")
    return `${Math.min(100 * value, 99.99).toFixed(value > 0.999 ? 2 : 1)}%`;
  return name === "short_periods" ? String(value) : figure(value);
}

/** Lessons open this table for the measures with exact figures, which must not be out of view. */
const measures = () =>
  state.lesson ? MEASURES.toSorted((a, b) => Boolean(b[3]) - Boolean(a[3])) : MEASURES;

export const resultColumns = (known) => [
  { headerName: "Results", children: [nameColumn()] },
  ...measures().filter(([name]) => `${name} local` in known).map(([name, label, help, hasExact]) => ({
    headerName: hasExact ? `${label}: this run (exact)` : titled(state.scenario, label, UNITS[name]),
    headerTooltip: help,
    children: POLICIES.map((policy) => ({
      field: `${name} ${policy}`,
      headerName: policy,
      type: "rightAligned",
      minWidth: rem(hasExact ? 8.6 : 6.9),
      valueGetter: ({ data }) => data[`${name} ${policy}`],
      equals: () => false, // the exact figure beside it may have changed
      valueFormatter({ value, data }) {
        const exact = data[`${name} ${policy} exact`];
        return written(name, value) + (exact == null ? "" : ` (${figure(exact)})`);
      },
    })),
  })),
];

const MOMENTS = { "demand.mean": "mean", "demand.sd": "sd" };

/** The fields that have a column: the usual ones, and the others where they are used or asked for. */
export function shownFields(owner) {
  const parts = state.scenario[`${owner}s`];
  const fits = ({ name, kind }) =>
    ["number", "whole", "numbers"].includes(kind) &&
    (!name.includes(".") || name in MOMENTS || name === "demand.series_mean");
  const used = (known) => parts.some((part) => isUsed(known, storedValue(part, known)));
  const leads = (name) => name in MOMENTS || (name === "stock_now" && used(term(owner, name)));
  return termsOf(owner)
    .filter((known) => fits(known) && (known.always || state.view.allColumns || used(known)))
    .map(({ name }) => name)
    .sort((first, second) => leads(second) - leads(first));
}

function numberColumn(owner, path, valueOf, specOf, more) {
  const { kind, label, measure, help, scale = 1, unit = "" } = term(owner, path);
  const shown = (value) =>
    kind === "numbers" ? listText(value, { scale, unit }) : tidy(value * scale);
  return {
    colId: path,
    headerName: titled(state.scenario, label, measure),
    headerTooltip: help,
    type: "rightAligned",
    editable: true,
    valueGetter: ({ data }) => (valueOf(data) == null ? undefined : shown(valueOf(data))),
    // While a cell is being edited, its value is the typed text.
    valueFormatter: ({ value }) =>
      typeof value === "number" ? editable(value) + unit : (value ?? ""),
    context: {
      commit(data, text) {
        const spec = specOf(data);
        if (spec.locked?.()) throw new Error("A node's only supplier gets its whole order.");
        spec.commit((kind === "numbers" ? readList : readNumber)(text, spec));
      },
    },
    ...more,
  };
}

function nodeColumn(path) {
  const known = term("node", path);
  const moment = MOMENTS[path];
  const has = (node) =>
    path === "demand.series_mean" ? node.demand?.kind === "series" : !isSource(node);
  const valueOf = ({ node }) => {
    if (!has(node)) return undefined;
    if (moment) return node.demand && demandMoments(node.demand)[moment];
    return storedValue(node, known) ?? known.usual ?? automatic(node, path);
  };
  const canEdit = ({ node }) =>
    moment ? Boolean(node.demand) && (moment === "mean" || hasSpread(node.demand)) : has(node);
  return numberColumn("node", path, valueOf, ({ id }) => nodeSpec([id], path), {
    editable: ({ data }) => canEdit(data),
    cellClassRules: {
      automatic: ({ data }) => (moment ? !canEdit(data) : storedValue(data.node, known) === undefined),
    },
  });
}

export function nodeColumns() {
  const kinds = [["none", "None"], ...demandKinds()];
  const rename = ({ id }, text) => nameSpec(id).commit(nameSpec(id).read(text));
  const setKind = ({ id }, label) => {
    const [kind] = kinds.find((found) => found[1] === label) ?? kinds[0];
    edit((scenario) => setDemandKind(scenario, [id], kind));
  };
  return [
    { ...nameColumn(), editable: true, context: { commit: rename } },
    {
      colId: "demand",
      headerName: "Demand",
      minWidth: rem(7.4),
      editable: ({ data }) => !isSource(data.node),
      valueGetter: ({ data: { node } }) =>
        isSource(node)
          ? "(source)"
          : kinds.find(([kind]) => kind === (node.demand?.kind ?? "none"))[1],
      cellEditor: "agSelectCellEditor",
      cellEditorParams: { values: kinds.map(([, label]) => label) },
      context: { commit: setKind },
    },
    ...shownFields("node").map(nodeColumn),
  ];
}

export function edgeColumns() {
  const column = (path) =>
    numberColumn(
      "edge",
      path,
      ({ edge }) => edge[path] ?? term("edge", path).usual,
      ({ index }) => edgeSpec(index, path),
    );
  const end = (colId, headerName) => ({
    colId,
    headerName,
    flex: 2,
    filter: true,
    valueGetter: ({ data }) => data.edge[colId],
  });
  return [
    end("from", "From"),
    end("to", "To"),
    ...shownFields("edge").map(column),
  ];
}

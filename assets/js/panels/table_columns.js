// The columns of the three tables. Edits go through the same specs as the inspector's fields.

import { POLICIES } from "../config.js";
import { setDemandKind, DEMAND_KINDS, hasSpread } from "../scenario/demand.js";
import { demandMoments, isSource, valueAt } from "../scenario/reading.js";
import { automatic, edgeSpec, nameSpec, nodeSpec } from "../scenario/specs.js";
import { term } from "../scenario/vocabulary.js";
import { edit } from "../store.js";
import { editable, figure, readNumber, tidy } from "../ui/numbers.js";

const MEASURES = [
  ["bullwhip", "Bullwhip", "Var u(k+1) / Var d(k): the paper's indicator.", true],
  ["fill_rate", "Fill rate", "The share of demand that is served in the period it comes."],
  ["on_hand", "Stock on hand", "Goods on the shelf, on average."],
  ["backlog", "Backlog", "What the node owes, on average."],
  ["cost", "Cost per period", "Holding and shortage cost."],
  [
    "amplification",
    "Amplification",
    "Var u(k+1) / Var B⁻¹d(k): orders against the end demand carried.",
    true,
  ],
  ["order_variance", "Order variance", "Var u", true],
  ["stock_variance", "Stock variance", "Var x", true],
  ["lowest_stock", "Lowest stock", "The lowest net stock in the measured periods."],
  ["short_periods", "Periods short", "Periods that ended in backlog, or with customers unserved."],
];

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

export const resultColumns = () => [
  { headerName: "Results", children: [nameColumn()] },
  ...MEASURES.map(([name, label, help, hasExact]) => ({
    headerName: hasExact ? `${label}: this run (exact)` : label,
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

function numberColumn(owner, path, valueOf, specOf, more) {
  const { label, help, scale = 1, unit = "" } = term(owner, path);
  return {
    colId: path,
    headerName: label,
    headerTooltip: help,
    type: "rightAligned",
    editable: true,
    valueGetter: ({ data }) => (valueOf(data) == null ? undefined : tidy(valueOf(data) * scale)),
    // While a cell is being edited, its value is the typed text.
    valueFormatter: ({ value }) =>
      typeof value === "number" ? editable(value) + unit : (value ?? ""),
    context: {
      commit(data, text) {
        const spec = specOf(data);
        if (spec.locked?.()) throw new Error("A node's only supplier gets its whole order.");
        spec.commit(readNumber(text, spec));
      },
    },
    ...more,
  };
}

function nodeColumn(path) {
  const moment = path.startsWith("demand.") && path.slice("demand.".length);
  const valueOf = ({ node }) => {
    if (isSource(node)) return undefined;
    if (moment) return node.demand && demandMoments(node.demand)[moment];
    return (
      node[path] ??
      term("node", path).usual ??
      automatic(node, path === "initial_stock" ? "target" : path)
    );
  };
  const canEdit = ({ node }) =>
    moment
      ? Boolean(node.demand) && (moment === "mean" || hasSpread(node.demand))
      : !isSource(node);
  return numberColumn("node", path, valueOf, ({ id }) => nodeSpec([id], path), {
    editable: ({ data }) => canEdit(data),
    cellClassRules: {
      automatic: ({ data }) => (moment ? !canEdit(data) : data.node[path] === undefined),
    },
  });
}

export function nodeColumns() {
  const kinds = [["none", "None"], ...DEMAND_KINDS];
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
    ...[
      "demand.mean",
      "demand.sd",
      "target",
      "local_target",
      "initial_stock",
      "processing_time",
      "holding_cost",
      "shortage_cost",
    ].map(nodeColumn),
  ];
}

export function edgeColumns() {
  const column = (path) =>
    numberColumn(
      "edge",
      path,
      ({ edge }) => valueAt(edge, path),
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
    ...["fraction", "lead_time", "capacity"].map(column),
  ];
}

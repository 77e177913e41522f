// The grid: results by node, and the editable nodes and edges, in step with the canvas.

import { add, connectNodes, deleteSelection } from "../canvas/commands.js";
import { nodeFinder } from "../canvas/search.js";
import { config } from "../config.js";
import { nodeOf } from "../scenario/reading.js";
import { select, setView, state, watch } from "../store.js";
import { follower, setProps } from "../transport.js";
import { button, byId, fill, h, until } from "../ui/dom.js";
import { checkField } from "../ui/fields.js";
import { toast } from "../ui/messages.js";
import { figuresRequest, isSummaryCurrent } from "./answer.js";
import { edgeColumns, nodeColumns, rem, resultColumns, shownFields } from "./table_columns.js";

let grid = null;
let results = null;
let shownTable = null;
let shownShape = null;

const TABLES = {
  results: {
    columns: () => resultColumns(results?.columns ?? {}),
    fields: () => Object.keys(results?.columns ?? {}),
    rows: () =>
      results?.nodes.map((id, row) => ({
        id,
        ...Object.fromEntries(
          Object.entries(results.columns).map(([name, values]) => [name, values[row]]),
        ),
      })) ?? [],
    notes: () => [
      results?.basis,
      "Exact figures are for the long run of the linear model.",
      ...(results?.caveats ?? []),
    ],
  },
  nodes: {
    columns: nodeColumns,
    fields: () => shownFields("node"),
    rows: () => state.scenario.nodes.map((node) => ({ id: node.id, node })),
    tools: () => [
      button("Add a node", () => add("stock")),
      button("Add a source", () => add("source")),
    ],
  },
  edges: {
    columns: edgeColumns,
    fields: () => shownFields("edge"),
    rows: () => state.scenario.edges.map((edge, index) => ({ index, edge })),
    tools: () => [nodeFinder("Connect the selected node to…", connectSelected)],
  },
};

const allColumns = () =>
  checkField({
    key: "all columns",
    label: "All columns",
    help: "Also show the fields that this scenario does not use.",
    value: () => state.view.allColumns,
    commit: (all) => setView({ allColumns: all }),
  });

function connectSelected(buyer) {
  const [supplier] = state.selection.nodes;
  if (supplier === undefined)
    toast("Select the supplier first, on the canvas or in the node table.");
  else connectNodes(supplier, buyer, true);
}

function show() {
  if (!grid || state.view.tab !== "tables") return;
  if (results?.opening !== state.opening) results = null;
  const table = TABLES[state.view.table];
  const { calendar, unit, currency } = state.scenario;
  const shape = JSON.stringify([
    rem(1),
    table.fields?.(),
    calendar?.period,
    unit,
    currency,
    Boolean(state.lesson),
  ]);
  if (table !== shownTable || shape !== shownShape) {
    const defaultColDef = {
      cellDataType: false,
      minWidth: rem(6.6),
      flex: 1,
      wrapHeaderText: true,
      autoHeaderHeight: true,
      suppressMovable: true,
    };
    grid.updateGridOptions({ rowData: [], defaultColDef, columnDefs: table.columns() });
    if (table !== shownTable)
      fill(
        byId("table-tools"),
        table.tools && [table.tools(), button("Delete selected", deleteSelection), allColumns()],
      );
    [shownTable, shownShape] = [table, shape];
  }
  grid.setGridOption(
    "rowData",
    table.rows().map((row) => ({ ...row, key: row.edge ? `edge ${row.index}` : `node ${row.id}` })),
  );
  grid.refreshCells();
  byId("grid-frame").classList.toggle("result", table === TABLES.results);
  const notes = table.notes?.() ?? [
    "Double-click a cell, or just type, to edit it. Grey values follow the network.",
  ];
  fill(byId("table-notes"), h("p", { class: "hint", tabindex: 0 }, notes.join(" ")));
  showSelection();
}

function showSelection() {
  if (!grid) return;
  const { nodes, edges } = state.selection;
  const rows = [...nodes.map((id) => `node ${id}`), ...edges.map((index) => `edge ${index}`)]
    .map((id) => grid.getRowNode(id))
    .filter(Boolean);
  grid.deselectAll();
  grid.setNodesSelected({ nodes: rows, newValue: true });
  if (rows.length === 1) grid.ensureNodeVisible(rows[0]);
}

function selectRow({ data, event }) {
  if (data.id !== undefined && !nodeOf(state.scenario, data.id)) return;
  const { nodes, edges } =
    event?.ctrlKey || event?.metaKey || event?.shiftKey
      ? state.selection
      : { nodes: [], edges: [] };
  if (data.id === undefined) select(nodes, [...new Set([...edges, data.index])]);
  else select([...new Set([...nodes, data.id])], edges);
}

function editCell({ colDef, data, newValue }) {
  try {
    colDef.context.commit(data, String(newValue ?? ""));
  } catch (error) {
    toast(`${colDef.headerName}: ${error.message}`);
  }
}

async function mount() {
  setProps("grid-frame", { children: config.grid });
  await until(() => byId("grid")?.querySelector(".ag-root"));
  grid = await window.dash_ag_grid.getApiAsync("grid");
  grid.updateGridOptions({
    rowSelection: { mode: "multiRow", checkboxes: false, headerCheckbox: false },
  });
  grid.addEventListener("cellEditRequest", editCell);
  grid.addEventListener("rowClicked", selectRow);
  grid.addEventListener(
    "cellKeyDown",
    (pressed) => pressed.event.key === " " && selectRow(pressed),
  );
  show();
}

export function startTables() {
  const inView = () => state.view.tab === "tables";
  const follow = follower(
    "table",
    () =>
      inView() && state.view.table === "results" && isSummaryCurrent()
        ? { body: figuresRequest(), opening: state.opening }
        : null,
    (reply, { opening }) => {
      if (!reply.error) results = { ...reply, opening };
      show();
    },
    (busy) => byId("grid-frame").setAttribute("aria-busy", String(busy)),
  );
  let mounted = false;
  watch(
    () => [
      inView(),
      state.view.table,
      state.view.presenter,
      state.view.allColumns,
      state.scenario,
      state.facts,
      state.summary,
    ],
    () => {
      if (inView() && !mounted) mount();
      mounted ||= inView();
      follow();
      show();
    },
  );
  watch(() => [state.selection], showSelection);
}

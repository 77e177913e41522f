// The import dialog: a preview, the column mapping and the notices, before anything changes.

import { config } from "../config.js";
import { nodeFields } from "../scenario/plans.js";
import { readName } from "../scenario/specs.js";
import { state } from "../store.js";
import { ask, drop } from "../transport.js";
import { onActions } from "../ui/actions.js";
import { button, byId, h } from "../ui/dom.js";
import { checkField, rebuild, selectField, textField } from "../ui/fields.js";
import { errorList, showDialog } from "../ui/messages.js";
import { asBase64, pickFiles, tooLarge } from "../ui/transfer.js";
import { CHOICES } from "./import_choices.js";
import { answered, doubtList } from "./import_doubts.js";
import { isLarge, packed, replacedNote, TABLE_FILES, withFiles } from "./import_files.js";
import { filterRow } from "./import_filters.js";
import { historyFigure } from "./import_history.js";
import { forget, recall, recalledNote, remember } from "./import_memory.js";
import { appendChoice, fittingChoices } from "./import_options.js";
import { showImported, showMerged } from "./opening.js";

const MOST_COLUMNS = 60;
const ROLES = [
  ["edges", "Edges"],
  ["nodes", "Nodes"],
  ["demand", "Demand history"],
  ["stock", "Today's stock"],
  ["open_orders", "Open orders"],
  ["suppliers", "Suppliers"],
  ["in_stock", "Yes if in stock"],
  ["out_of_stock", "Yes if out of stock"],
  ["settings", "Settings"],
  ["ignore", "Ignore"],
];

let draft;

const noOptions = () => ({ roles: {}, columns: {}, filters: {}, append: "later" });

function reset() {
  drop("import");
  byId("import-preview").replaceChildren();
  // `into` is null until the user chooses: tables without edges then go into the open scenario.
  draft = { files: [], options: noOptions(), into: null, pastes: 0, met: new Map() };
}

const hasEdges = (reply) => reply.tables?.some((table) => table.role === "edges");

async function preview() {
  const mine = draft;
  const into = mine.into ?? (state.scenario.nodes.length > 0 && !mine.hasEdges);
  byId("import-preview").classList.add("waiting");
  byId("import-preview").querySelector(".primary")?.setAttribute("disabled", "");
  const request = {
    files: mine.files.map(({ name, content }) => ({ name, content })),
    options: mine.options,
    into: into ? JSON.stringify(state.range ?? state.scenario) : null,
    into_unless_edges: mine.into === null,
  };
  const reply = mine.files.length ? await ask("import", request) : (drop("import"), {});
  if (!reply || mine !== draft) return;
  // The open scenario is not sent while the tables have edges of their own.
  const lostEdges = mine.hasEdges && !hasEdges(reply) && !into;
  Object.assign(draft, { reply, merges: reply.merged, hasEdges: hasEdges(reply), stale: false });
  if (recall(reply.tables ?? [], mine.options, mine.met)) return ((mine.recalled = true), preview());
  if (lostEdges && mine.into === null && mine.files.length) return preview();
  render();
}

/** Large files take seconds to read, so changes wait until the user has made them all. */
function changed() {
  if (!isLarge(draft.files)) return preview();
  drop("import");
  draft.stale = true;
  render();
}

export async function importFiles(files) {
  if (!byId("import-dialog").open) reset();
  showDialog("import");
  const sizes = files.map((file) => file.size);
  byId("import-preview").classList.add("waiting");
  files = await Promise.all(files.map(packed));
  if (tooLarge(files) || draft.files.length + files.length > config.most.files) {
    draft.reply = {
      error: tooLarge(files)
        ? config.tooLarge
        : `Import at most ${config.most.files} files at once.`,
    };
    return render();
  }
  const contents = await Promise.all(files.map(asBase64));
  const added = files.map(({ name }, at) => ({ name, content: contents[at], size: sizes[at] }));
  Object.assign(draft, withFiles(draft.files, added));
  await preview();
}

function choice(key, label, options, value, change, more) {
  return selectField({
    key,
    label,
    options,
    value: () => value ?? "",
    commit: (chosen) => (change(chosen || null), changed()),
    ...more,
  });
}

function tablePreview(table) {
  const { key, label, role, header, rows, row_count, mapping, fields } = table;
  const { roles, columns, filters } = draft.options;
  const setRole = (chosen) => {
    roles[key] = chosen;
    delete columns[key];
    delete filters[key];
  };
  const mapper = (text, column) => {
    const setField = (field) => (columns[key] = { ...columns[key], [column]: field });
    return h(
      "th",
      { scope: "col" },
      choice(
        `${key} ${column}`,
        text || `Column ${column + 1}`,
        [["", "Ignore"], ...Object.entries(fields)],
        draft.stale && column in (columns[key] ?? {}) ? columns[key][column] : mapping[column],
        setField,
      ),
    );
  };
  const hidden =
    header.length > MOST_COLUMNS ? `, first ${MOST_COLUMNS} of ${header.length} columns shown` : "";
  return h(
    "section",
    { class: "import-table" },
    h(
      "div",
      { class: "row" },
      h("h3", {}, label),
      h("span", { class: "hint" }, `${row_count.toLocaleString("en")} rows${hidden}`),
      choice(`${key} role`, "Role", ROLES, roles[key] ?? role, setRole),
    ),
    role !== "ignore" &&
      h(
        "div",
        { class: "scrolls" },
        h(
          "table",
          { class: "figures" },
          h("thead", {}, h("tr", {}, header.slice(0, MOST_COLUMNS).map(mapper))),
          h(
            "tbody",
            {},
            rows.slice(0, 4).map((row) =>
              h(
                "tr",
                {},
                row.slice(0, MOST_COLUMNS).map((cell) => h("td", {}, cell)),
              ),
            ),
          ),
        ),
      ),
    !["ignore", "settings"].includes(role) && filterRow(table, filters, changed),
  );
}

function outcome({ scenario, runs, questions, problems }) {
  if (draft.stale) return "The preview does not show your last changes yet.";
  if (questions?.length && !problems.length) return "Answer the question above to import.";
  if (!scenario) return "Mend the problems above to import.";
  const products = scenario.products ?? [];
  const served = scenario.nodes.filter(
    (node) => node.demand || products.some((product) => product.nodes?.[node.id]?.demand),
  ).length;
  const range = products.length ? `${products.length.toLocaleString("en")} products, ` : "";
  const counted = nodeFields(scenario).filter((node) => node.stock_now != null).length;
  const orders = nodeFields(scenario).flatMap((node) => node.open_orders ?? []).length;
  const today = counted || orders ? ` Stock counts: ${counted}. Open orders: ${orders}.` : "";
  const counts = `${range}${scenario.nodes.length} nodes (${served} with demand), ${scenario.edges.length} edges, ${scenario.periods ?? 50} periods.${today}`;
  return runs ? counts : `${counts} It cannot run yet: the canvas will show why.`;
}

const chosenName = () => draft.name ?? draft.reply?.scenario?.name ?? "Imported network";

function finish() {
  const { scenario } = draft.reply;
  remember(draft.reply.tables, draft.options, draft.met);
  if (draft.merges) showMerged(scenario);
  else showImported({ ...scenario, name: chosenName() }, draft.reply.tables);
}

function render() {
  const { files, options, reply, merges } = draft;
  const root = byId("import-preview");
  const removeFile = (file) => () => {
    draft.files = files.filter((other) => other !== file);
    draft.replaced = [];
    Object.assign(options, { roles: {}, columns: {}, filters: {} });
    draft.met.clear();
    preview();
  };
  const startAfresh = () => {
    forget(draft.met);
    Object.assign(draft, { options: noOptions(), recalled: false });
    preview();
  };
  const readBoth = () => {
    Object.assign(draft, withFiles([], [...files, ...draft.replaced]));
    preview();
  };
  const faults = [reply?.error, ...(reply?.problems ?? [])].filter(Boolean);
  const importButton = draft.stale
    ? button("Read again", preview, { look: "primary" })
    : button("Import", finish, { look: "primary" });
  importButton.disabled = !draft.stale && !reply?.scenario;
  const answer = (given) => {
    draft.options = answered(options, given);
    preview();
  };
  const into = {
    key: "into",
    label: "Put into the open scenario",
    value: () => draft.into ?? merges,
    commit: (on) => ((draft.into = on), preview()),
  };
  root.classList.remove("waiting");
  rebuild(root, () =>
    !files.length && !faults.length
      ? []
      : [
          h(
            "div",
            { class: "row" },
            files.map((file) =>
              button(file.name, removeFile(file), { symbol: "x", tip: "Remove this file" }),
            ),
          ),
          replacedNote(draft.replaced, readBoth),
          draft.recalled && recalledNote(startAfresh),
          faults.length > 0 && errorList(faults.join("\n")),
          doubtList(reply?.questions, "Please say", answer),
          doubtList(reply?.doubts, "Please check", answer),
          reply?.history && historyFigure(reply.history),
          reply?.notices?.length > 0 &&
            h(
              "ul",
              { class: "notices", tabindex: 0, "aria-label": "Notices" },
              reply.notices.map((notice) => h("li", {}, notice)),
            ),
          files.length > 0 && [
            h(
              "div",
              { class: "field-grid" },
              CHOICES.map(([key, label, choices]) =>
                choice(key, label, choices, options[key], (value) => (options[key] = value)),
              ),
              fittingChoices(reply ?? {}, options, changed),
            ),
            reply?.tables?.map(tablePreview),
            h(
              "div",
              { class: "row spread dialog-foot" },
              checkField(into),
              appendChoice(reply ?? {}, options, preview),
              !merges &&
                textField({
                  key: "name",
                  label: "Name",
                  hideLabel: true,
                  value: chosenName,
                  read: readName,
                  commit: (name) => (draft.name = name),
                }),
              h("p", { class: "hint", id: "import-outcome" }, outcome(reply ?? {})),
              importButton,
            ),
          ],
        ],
  );
}

export function startImports() {
  reset();
  const onpaste = (event) => {
    event.preventDefault();
    const text = event.clipboardData.getData("text/plain");
    if (text.trim()) importFiles([new File([text], `Pasted cells ${++draft.pastes}`)]);
  };
  byId("import-paste").append(
    h("textarea", {
      rows: 1,
      placeholder: "…or paste cells here",
      "aria-label": "Paste cells here",
      onpaste,
    }),
  );
  onActions({
    importTables: () => importFiles([]),
    chooseTables: () => pickFiles(TABLE_FILES, true, importFiles),
  });
}

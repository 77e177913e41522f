// The import dialog: a preview, the column mapping and the notices, before anything changes.

import { config } from "../config.js";
import { readName } from "../scenario/specs.js";
import { edit, NOTHING, state } from "../store.js";
import { ask, drop } from "../transport.js";
import { onActions } from "../ui/actions.js";
import { button, byId, h } from "../ui/dom.js";
import { checkField, rebuild, selectField, textField } from "../ui/fields.js";
import { closeDialogs, errorList, showDialog } from "../ui/messages.js";
import { asBase64, pickFiles, tooLarge } from "../ui/transfer.js";
import { CHOICES } from "./import_choices.js";
import { showImported } from "./opening.js";

const MOST_COLUMNS = 60;
const ROLES = [
  ["edges", "Edges"],
  ["nodes", "Nodes"],
  ["demand", "Demand history"],
  ["settings", "Settings"],
  ["ignore", "Ignore"],
];

let draft;

function reset() {
  drop("import");
  byId("import-preview").replaceChildren();
  // `into` is null until the user chooses: tables without edges then go into the open scenario.
  draft = { files: [], options: { roles: {}, columns: {} }, into: null, reply: null, pastes: 0 };
}

const hasEdges = (reply) => reply.tables?.some((table) => table.role === "edges");

async function preview() {
  const mine = draft;
  const request = (into) =>
    ask("import", {
      files: mine.files,
      options: mine.options,
      into: into ? JSON.stringify(state.range ?? state.scenario) : null,
    });
  byId("import-preview").classList.add("waiting");
  byId("import-preview").querySelector(".primary")?.setAttribute("disabled", "");
  let merges = mine.into ?? false;
  let reply = mine.files.length ? await request(merges) : (drop("import"), {});
  if (
    reply?.tables?.length &&
    mine.into === null &&
    !hasEdges(reply) &&
    state.scenario.nodes.length
  )
    reply = await request((merges = true));
  if (!reply || mine !== draft) return;
  Object.assign(draft, { reply, merges });
  render();
}

export async function importFiles(files) {
  if (!byId("import-dialog").open) reset();
  showDialog("import");
  if (tooLarge(files) || draft.files.length + files.length > config.most.files) {
    draft.reply = {
      error: tooLarge(files)
        ? config.tooLarge
        : `Import at most ${config.most.files} files at once.`,
    };
    return render();
  }
  for (const file of files) {
    draft.files = [
      ...draft.files.filter(({ name }) => name !== file.name),
      { name: file.name, content: await asBase64(file) },
    ];
  }
  await preview();
}

function choice(key, label, options, value, change, more) {
  return selectField({
    key,
    label,
    options,
    value: () => value ?? "",
    commit: (chosen) => (change(chosen || null), preview()),
    ...more,
  });
}

function tablePreview({ key, label, role, header, rows, row_count, mapping, fields }) {
  const { roles, columns } = draft.options;
  const setRole = (chosen) => {
    roles[key] = chosen;
    delete columns[key];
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
        mapping[column],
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
      choice(`${key} role`, "Role", ROLES, role, setRole),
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
  );
}

function outcome({ scenario, runs }) {
  if (!scenario) return "Mend the problems above to import.";
  const served = scenario.nodes.filter((node) => node.demand).length;
  const counts = `${scenario.nodes.length} nodes (${served} with demand), ${scenario.edges.length} edges, ${scenario.periods ?? 50} periods.`;
  return runs ? counts : `${counts} It cannot run yet: the canvas will show why.`;
}

const chosenName = () => draft.name ?? draft.reply?.scenario?.name ?? "Imported network";

function finish() {
  const { scenario } = draft.reply;
  if (!draft.merges) return showImported({ ...scenario, name: chosenName() }, draft.reply.tables);
  closeDialogs();
  edit(() => scenario, { select: NOTHING });
}

function render() {
  const { files, options, reply, merges } = draft;
  const root = byId("import-preview");
  const removeFile = (file) => () => {
    draft.files = files.filter((other) => other !== file);
    Object.assign(options, { roles: {}, columns: {} });
    preview();
  };
  const faults = [reply?.error, ...(reply?.problems ?? [])].filter(Boolean);
  const importButton = button("Import", finish, { look: "primary" });
  importButton.disabled = !reply?.scenario;
  const into = {
    key: "into",
    label: "Put into the open scenario",
    value: () => merges,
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
          faults.length > 0 && errorList(faults.join("\n")),
          reply?.notices?.length > 0 &&
            h(
              "ul",
              { class: "notices" },
              reply.notices.map((notice) => h("li", {}, notice)),
            ),
          files.length > 0 && [
            h(
              "div",
              { class: "field-grid" },
              CHOICES.map(([key, label, choices]) =>
                choice(key, label, choices, options[key], (value) => (options[key] = value)),
              ),
            ),
            reply?.tables?.map(tablePreview),
            h(
              "div",
              { class: "row spread dialog-foot" },
              checkField(into),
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
    chooseTables: () => pickFiles(".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods", true, importFiles),
  });
}

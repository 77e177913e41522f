// Opening and saving: files, links, examples and recent work. A failed opening changes nothing.

import { config } from "../config.js";
import { noteSavedToFile } from "../keeping.js";
import { warnOfUnplanned } from "../products/sharing.js";
import { offerWork, openRecord } from "../restoring.js";
import { inLeastVersion } from "../scenario/versions.js";
import { withGoal } from "../scenario/plans.js";
import { forgetWork, recentWork, tabItem } from "../storage.js";
import { open, state, undo, update } from "../store.js";
import { ask } from "../transport.js";
import { onActions, onKeys } from "../ui/actions.js";
import { button, byId, fill, h } from "../ui/dom.js";
import { closeDialogs, showDialog, showError, toast } from "../ui/messages.js";
import { asBase64, download, pickFiles, tooLarge } from "../ui/transfer.js";
import { planned } from "./answer.js";
import { scenarioName } from "./header.js";
import { isTableFile, TABLE_FILES } from "./import_files.js";
import { importFiles } from "./imports.js";
import { show, turnToOrders } from "./opening.js";

const UNCHANGED = "Your work is as it was.";

async function openFrom(channel, body, subject, keep) {
  const reply = await ask(channel, body);
  if (reply?.error) showError(`${subject} was not opened. ${UNCHANGED}`, reply.error);
  else if (reply) show(reply.scenario, keep, reply.replan);
  if (reply?.notice) toast(reply.notice, { stay: true });
  return reply;
}

/** A scenario is opened first, so that any tables that come with it can go into it. */
async function openFiles(files) {
  const tables = files.filter(({ name }) => isTableFile(name));
  const [file, ...others] = files.filter((one) => !tables.includes(one));
  if (file) {
    if (tooLarge([file]))
      return showError(`${file.name} was not opened. ${UNCHANGED}`, config.tooLarge);
    const reply = await openFrom("open", { file: await asBase64(file) }, file.name);
    if (!reply?.scenario) return;
  }
  const names = others.map(({ name }) => name).join(", ");
  if (names) toast(`One scenario is open at a time. Not opened: ${names}.`, { stay: true });
  if (tables.length) await importFiles(tables);
}

async function openLink() {
  const link = location.hash.slice(1);
  if (!link) return;
  if ((await openFrom("open", { link }, "The link"))?.passing) return;
  // So that a reload shows the work that followed, not the link again.
  history.replaceState(null, "", location.pathname + location.search);
}

/** Saving needs no server. The file has a line for each node and edge, as the core writes it. */
async function save() {
  document.activeElement.blur();
  if (!(await planned())) return toast("Nothing was saved, since other work was opened first.");
  const { nodes, edges, products, ...settings } = inLeastVersion(state.range ?? state.scenario);
  const written = (value) =>
    Array.isArray(value) && value.length
      ? `[\n${value.map((item) => `    ${JSON.stringify(item)}`).join(",\n")}\n  ]`
      : JSON.stringify(value);
  const fields = Object.entries({ ...settings, nodes, edges, ...(products && { products }) }).map(
    ([name, value]) => `  "${name}": ${written(value)}`,
  );
  download(scenarioName(), "json", `{\n${fields.join(",\n")}\n}\n`);
  noteSavedToFile(state.work);
  warnOfUnplanned();
}

async function showRecent() {
  const records = await recentWork().catch(() => null);
  const reopen = (record) =>
    openRecord(record, {
      show(kept) {
        show(kept.range ?? kept.scenario, false);
        update(kept);
      },
      giveUp(reason, wasShown) {
        closeDialogs();
        if (wasShown) undo();
        offerWork(`"${record.name}" was not opened. ${reason} ${UNCHANGED}`, record);
      },
    });
  const forget = (record) =>
    confirm(`Delete "${record.name}" from this browser?`) && forgetWork(record.id).then(showRecent);
  const item = (record) =>
    h(
      "li",
      {},
      button(String(record.name), () => reopen(record), { look: "quiet" }),
      h(
        "span",
        { class: "hint" },
        record.id === state.work
          ? "open now"
          : new Date(record.savedAt).toLocaleString([], {
              dateStyle: "medium",
              timeStyle: "short",
            }),
      ),
      button(`Delete ${record.name}`, () => forget(record), {
        symbol: "trash-2",
        look: "quiet bare",
      }),
    );
  fill(
    byId("recent-list"),
    records?.length
      ? h("ul", {}, records.map(item))
      : h("p", { class: "empty" }, records ? "Nothing yet." : "This browser's storage is off."),
  );
  showDialog("recent");
}

export async function startFiles() {
  const openFile = () => pickFiles(`.json,${TABLE_FILES}`, true, openFiles);
  onActions({
    openFile,
    save,
    recent: showRecent,
    blank: () => show(withGoal({ version: 1, nodes: [], edges: [] }), false, true),
    examples: () => showDialog("examples"),
    async openExample(example) {
      const reply = await openFrom("gallery", { example }, "The example", false);
      if (reply?.scenario) turnToOrders(reply.scenario);
    },
  });
  onKeys({ "ctrl+o": openFile, "ctrl+s": save });
  document.addEventListener(
    "dragover",
    (event) => event.dataTransfer.types.includes("Files") && event.preventDefault(),
  );
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    openFiles([...event.dataTransfer.files]);
  });
  addEventListener("hashchange", openLink);

  if (config.opening && tabItem("netout.opened") !== config.openingKey) {
    tabItem("netout.opened", config.openingKey);
    open(config.opening, false);
  }
  await openLink();
}

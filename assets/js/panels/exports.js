// The Share menu: files, pictures, the report and the link.

import { shownScenario, warnOfUnplanned } from "../products/sharing.js";
import { currentPlan, state } from "../store.js";
import { ask } from "../transport.js";
import { onActions } from "../ui/actions.js";
import { byId, fill, h } from "../ui/dom.js";
import { linkBox } from "../ui/link_box.js";
import { showDialog, showError, toast } from "../ui/messages.js";
import { download, fromBase64 } from "../ui/transfer.js";
import { planned } from "./answer.js";
import { chartRequest } from "./live.js";
import { studyResults } from "./study_results.js";

const CHART_SIZE = { width: 1000, height: 720 };
const LONGEST_SIDE = 6000;
const WITH_ALL_PRODUCTS = ["link", "workbook", "targets"];
const WITH_FIGURES = ["report", "network", "workbook"];
let queue = Promise.resolve();

/** Exports wait for each other, since a channel carries one question at a time. */
async function exporting(kind, use) {
  if (kind !== "template" && !(await planned()))
    return toast("Nothing was exported, since other work was opened first.");
  const scenario = (WITH_ALL_PRODUCTS.includes(kind) && state.range) || shownScenario();
  const body = { ...chartRequest(), scenario: JSON.stringify(scenario), kind };
  if (kind === "link" && state.range) body.product = state.product;
  if (WITH_FIGURES.includes(kind)) body.plan = currentPlan()?.note;
  if (kind === "report") body.studies = studyResults();
  const name = scenario.name ?? "Untitled";
  const run = async () => {
    let notice;
    const slow = setTimeout(() => (notice = toast("Preparing the export…", { stay: true })), 600);
    try {
      const reply = await ask("export", body);
      if (reply.error) throw new Error(reply.error);
      await use(reply, name);
      if (scenario.products && !reply.notice) warnOfUnplanned();
    } catch (error) {
      showError("Nothing was exported.", error.message);
    } finally {
      clearTimeout(slow);
      notice?.remove();
    }
  };
  queue = queue.then(run);
}

async function chartsSvg(figure) {
  return window.Plotly.toImage(figure, { format: "svg", imageDataOnly: true, ...CHART_SIZE });
}

const svgUrl = (svg) => `data:image/svg+xml,${encodeURIComponent(svg)}`;

async function savePicture(name, format, svg) {
  if (format === "svg") return download(name, "svg", svg);
  const image = h("img", { src: svgUrl(svg) });
  await image.decode();
  const scale = Math.min(2, LONGEST_SIDE / Math.max(image.width, image.height));
  const canvas = h("canvas", {
    width: Math.ceil(image.width * scale),
    height: Math.ceil(image.height * scale),
  });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  download(name, "png", await new Promise((resolve) => canvas.toBlob(resolve)));
}

async function saveReport({ html, figure, chartMark }, name) {
  const image = h("img", {
    alt: "The charts of both policies",
    src: svgUrl(await chartsSvg(figure)),
  });
  download(
    `${name} report`,
    "html",
    html.replace(chartMark, () => image.outerHTML),
  );
}

function showLink({ fragment, notice }) {
  fill(byId("link-box"), linkBox(fragment), notice && h("p", { class: "note" }, notice));
  showDialog("link");
}

export function startExports() {
  onActions({
    exportFile: (kind) =>
      exporting(kind, ({ content }, name) =>
        download(
          kind === "template" ? "NetOUT template" : name,
          kind === "csv" ? "csv" : "xlsx",
          fromBase64(content),
        ),
      ),
    exportTargets: () =>
      exporting("targets", ({ content }, name) =>
        download(`${name} targets`, "xlsx", fromBase64(content)),
      ),
    exportCharts: (format) =>
      exporting("charts", async ({ figure }, name) =>
        savePicture(`${name} charts`, format, await chartsSvg(figure)),
      ),
    exportNetwork: (format) =>
      exporting("network", ({ svg }, name) => savePicture(`${name} network`, format, svg)),
    exportReport: () => exporting("report", saveReport),
    shareLink: () => exporting("link", showLink),
  });
}

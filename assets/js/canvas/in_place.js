// Small forms that open on the canvas, over the node or edge that they edit.

import { compact } from "../inspector/parts.js";
import { suppliedEdges, withOutage } from "../scenario/outages.js";
import { edgeName } from "../scenario/reading.js";
import { edgeSpec, nameSpec, settingSpec } from "../scenario/specs.js";
import { edit, state, watch } from "../store.js";
import { button, byId, h } from "../ui/dom.js";
import { refreshFields, textField } from "../ui/fields.js";
import { keyName } from "../ui/keys.js";
import { toast } from "../ui/messages.js";
import { elementOf } from "./drawing.js";
import { cy } from "./instance.js";
import { labelPlace } from "./labels.js";

const USUAL_OUTAGE = 5;
const MARGIN = 4;

/** @type {{form: HTMLElement, anchor: Untyped, index: number | undefined} | null} */
let opened = null;

function close() {
  if (!opened) return;
  const { form } = opened;
  opened = null;
  if (form.contains(document.activeElement)) byId("canvas").focus({ preventScroll: true });
  form.remove();
}

function place() {
  if (!opened) return;
  const { form, anchor } = opened;
  const { x, y } = anchor.isNode() ? anchor.renderedPosition() : labelPlace(anchor);
  if (anchor.isNode()) form.style.minWidth = `${anchor.renderedOuterWidth()}px`;
  /** @type {(centre: number, size: number, room: number) => string} */
  const start = (centre, size, room) =>
    `${Math.max(MARGIN, Math.min(centre - size / 2, room - size - MARGIN))}px`;
  form.style.left = start(x, form.offsetWidth, cy.width());
  form.style.top = start(y, form.offsetHeight, cy.height());
}

/**
 * Enter accepts, unless a field is wrong. Escape and a click elsewhere close the form.
 * @param {Untyped} anchor the node or edge
 * @param {{look: string, label: string, accept?: () => void}} options
 * @param {(accept: () => void) => Untyped[]} content
 */
function open(anchor, { look, label, accept }, content) {
  close();
  const fault = () => form.querySelector(".field-error:not(:empty)")?.textContent;
  const finish = () => {
    if (fault()) return place();
    accept?.();
    close();
  };
  /** @type {HTMLElement} */
  const form = h(
    "div",
    { class: `in-place ${look}`, role: "group", "aria-label": label, tabindex: -1 },
    content(finish),
  );
  // An input method has its own use for Enter and Escape.
  form.addEventListener("keydown", (event) => event.isComposing && event.stopPropagation(), true);
  form.addEventListener("keydown", (event) => {
    const key = keyName(event);
    if (key === "enter" && event.target instanceof HTMLInputElement) finish();
    if (key === "escape") close();
  });
  form.addEventListener("focusout", ({ relatedTarget }) => {
    const stays =
      relatedTarget instanceof Node ? form.contains(relatedTarget) : !document.hasFocus();
    if (stays || opened?.form !== form) return;
    if (fault()) toast(`Not changed. ${fault()}`);
    close();
  });
  form.addEventListener("input", place);
  byId("canvas-overlay").append(form);
  opened = { form, anchor, index: anchor.data("index") };
  place();
  const first = /** @type {HTMLInputElement} */ (form.querySelector("input:enabled"));
  first.focus({ preventScroll: true });
  first.select();
}

/** @param {string} id */
export function renameInPlace(id) {
  // A neighbourhood does not draw all the buyers of a busy node.
  if (!elementOf(id)) return byId("inspector").querySelector("input")?.select();
  open(elementOf(id), { look: "name", label: `Rename ${id}` }, () => [
    textField({ ...nameSpec(id), label: "Node name", hideLabel: true }),
  ]);
}

/** @param {number} index */
const drawnEdge = (index) => cy.edges(`[index = ${index}]`)[0];

/** @param {number} index */
export function editEdgeInPlace(index) {
  const label = `Edit ${edgeName(state.scenario.edges[index])}`;
  if (drawnEdge(index))
    open(drawnEdge(index), { look: "fields", label }, () =>
      ["fraction", "lead_time"].map((path) => compact(edgeSpec(index, path))),
    );
}

/** Asks when the selected suppliers and edges are to be out. */
export function addOutageInPlace() {
  const { scenario, selection } = state;
  const indices = suppliedEdges(scenario, selection);
  const anchor = cy.elements(":selected")[0];
  if (!indices.length || !anchor) return toast("Select a supplier or an edge first.");
  const periods = settingSpec("periods").value();
  const outage = { start: Math.floor(periods / 2), periods: USUAL_OUTAGE };
  /** @type {(field: "start" | "periods", more?: object) => Untyped} */
  const field = (name, more) =>
    compact(edgeSpec(indices[0], `outages.0.${name}`), {
      value: () => outage[name],
      commit: (/** @type {number} */ typed) => {
        outage[name] = typed;
      },
      eager: false,
      ...more,
    });
  const accept = () => edit((/** @type {Untyped} */ now) => withOutage(now, indices, outage));
  const reach = indices.length > 1 ? `${indices.length} edges` : "the edge";
  open(anchor, { look: "fields", label: "Outage", accept }, (finish) => [
    field("start", { max: periods - 1 }),
    field("periods"),
    button(`Stop ${reach}`, finish, { look: "primary" }),
  ]);
}

export function startInPlace() {
  cy.on("viewport resize", place);
  watch(
    () => [state.scope],
    () => {
      if (!opened) return;
      const { form, anchor, index } = opened;
      if (anchor.removed() || anchor.data("index") !== index) close();
      else refreshFields(form);
    },
  );
}

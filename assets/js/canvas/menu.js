// The menu that a right click, a long press or the keyboard's menu key opens.

import { takeSeat } from "../game/set_up.js";
import { suppliedEdges, withoutOutages } from "../scenario/outages.js";
import { isSource, nodeOf } from "../scenario/reading.js";
import { edit, select, state, update } from "../store.js";
import { actionButton } from "../ui/actions.js";
import { byId, h } from "../ui/dom.js";
import { canPaste, copy, cut, duplicate, paste } from "./clipboard.js";
import { add, canDraw, deleteSelection, selectAll } from "./commands.js";
import { addOutageInPlace, editEdgeInPlace, renameInPlace } from "./in_place.js";
import { cy } from "./instance.js";

/** @typedef {import("../scenario/copies.js").Point} Point */
/** @typedef {[label: string, keys: string, run: () => void] | false} Item */

const COMMAND = /Mac|iP/.test(navigator.platform) ? "⌘" : "Ctrl+";
const MARGIN = 6;

/** @type {HTMLElement | null} */
let menu = null;

/** @type {(place?: Point) => Item[][]} */
const forBackground = (place) => [
  [
    canDraw() && ["Add a node", "N", () => add("stock", place)],
    canDraw() && ["Add a source", "S", () => add("source", place)],
    canDraw() && canPaste() && ["Paste", `${COMMAND}V`, () => paste(place)],
  ],
  [
    ["Select all", `${COMMAND}A`, selectAll],
    ["Fit", "F", () => actionButton("fit").click()],
  ],
];

/** @returns {Item[][]} */
function forSelection() {
  const { scenario, selection } = state;
  const { nodes, edges } = selection;
  const one = nodes.length + edges.length === 1;
  const isSeat = one && nodes.length === 1 && !isSource(nodeOf(scenario, nodes[0]));
  const supplied = suppliedEdges(scenario, selection);
  const endOutages = () => edit((/** @type {Untyped} */ now) => withoutOutages(now, supplied));
  return [
    [
      one && !edges.length && canDraw() && ["Rename", "Enter", () => renameInPlace(nodes[0])],
      one && !nodes.length && ["Fraction and lead time", "Enter", () => editEdgeInPlace(edges[0])],
      supplied.length > 0 && ["Add an outage…", "O", addOutageInPlace],
      supplied.some((index) => scenario.edges[index].outages) && ["Remove outages", "", endOutages],
      isSeat && ["Take this seat…", "", takeSeat],
    ],
    nodes.length && canDraw()
      ? [
          ["Duplicate", `${COMMAND}D`, duplicate],
          ["Copy", `${COMMAND}C`, copy],
          ["Cut", `${COMMAND}X`, cut],
        ]
      : [],
    [canDraw() && ["Delete", "Del", deleteSelection]],
  ];
}

function close() {
  const closing = menu;
  menu = null;
  if (closing?.contains(document.activeElement)) byId("canvas").focus({ preventScroll: true });
  closing?.remove();
}

/** @param {Item} item */
function entry(item) {
  if (!item) return null;
  const [label, keys, run] = item;
  const onclick = () => {
    close();
    run();
  };
  return h(
    "button",
    { type: "button", role: "menuitem", class: "button", tabindex: -1, onclick },
    label,
    h("kbd", { "aria-hidden": "true" }, keys),
  );
}

/** @param {KeyboardEvent} event */
function moveFocus(event) {
  const entries = [...(menu?.querySelectorAll("button") ?? [])];
  const at = entries.indexOf(/** @type {HTMLButtonElement} */ (event.target));
  const next = { ArrowDown: at + 1, ArrowUp: Math.max(at, 0) - 1, Home: 0, End: -1 }[event.key];
  if (next !== undefined) entries.at(next % entries.length)?.focus();
  else if (event.key === "Escape" || event.key === "Tab") close();
  else return;
  event.preventDefault();
}

/**
 * @param {Point} point on the canvas, in pixels
 * @param {Point} [place] the same in the network, where something is to be added there
 */
function open(point, place) {
  close();
  const { nodes, edges } = state.selection;
  const groups = (nodes.length || edges.length ? forSelection() : forBackground(place))
    .filter((group) => group.some(Boolean))
    .map((group, index) => [index > 0 && h("hr"), group.map(entry)]);
  if (!groups.length) return;
  /** @type {HTMLElement} */
  const opened = h(
    "div",
    { id: "canvas-menu", class: "menu-items", role: "menu", "aria-label": "Canvas", tabindex: -1 },
    groups,
  );
  opened.addEventListener("keydown", moveFocus);
  opened.addEventListener("contextmenu", (event) => event.preventDefault());
  opened.addEventListener("focusout", ({ relatedTarget }) => {
    if (menu === opened && !opened.contains(/** @type {Node | null} */ (relatedTarget))) close();
  });
  menu = opened;
  byId("canvas-panel").append(opened);
  const { left, top } = byId("canvas").getBoundingClientRect();
  /** @type {(at: number, size: number, room: number) => string} */
  const start = (at, size, room) =>
    `${Math.max(MARGIN, Math.min(at + MARGIN, room - size - MARGIN))}px`;
  opened.style.left = start(left + point.x, opened.offsetWidth, innerWidth);
  opened.style.top = start(top + point.y, opened.offsetHeight, innerHeight);
  opened.focus({ preventScroll: true });
}

/** @param {Untyped} event Cytoscape's */
function openAtPointer({ target, position, renderedPosition }) {
  if (target === cy) select();
  else if (!target.selected())
    target.isNode() ? select([target.data("name")]) : select([], [target.data("index")]);
  open(renderedPosition, position);
}

export function openMenuAtSelection() {
  const selected = cy.elements(":selected")[0];
  const middle = { x: cy.width() / 2, y: cy.height() / 2 };
  open(selected?.renderedPosition() ?? selected?.renderedMidpoint() ?? middle);
}

/** Lifting the finger after a long press is a tap to Cytoscape, which would change the selection. */
export function tapEndsLongPress() {
  if (menu) queueMicrotask(() => update({ selection: { ...state.selection } }));
  return menu !== null;
}

export function startMenu() {
  cy.on("cxttap", openAtPointer);
  // A mouse that rests before a drag asks for nothing.
  cy.on("taphold", (/** @type {Untyped} */ event) => {
    if (event.originalEvent.touches) openAtPointer(event);
  });
  cy.on("viewport drag", close);
  byId("canvas").addEventListener("contextmenu", (/** @type {Event} */ event) => {
    if (!(event.target instanceof HTMLInputElement)) event.preventDefault();
  });
}

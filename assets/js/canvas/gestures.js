// Mouse, touch and keys on the canvas.

import { moveNodes } from "../scenario/edits.js";
import { edit, select, state } from "../store.js";
import { actionButton, onActions, onKeys } from "../ui/actions.js";
import { byId, narrowScreen } from "../ui/dom.js";
import { keyName } from "../ui/keys.js";
import { copy, cut, duplicate, paste } from "./clipboard.js";
import {
  add,
  canDraw,
  deleteSelection,
  find,
  nudge,
  selectAll,
  showNeighbours,
  zoomBy,
} from "./commands.js";
import { addOutageInPlace, editEdgeInPlace, renameInPlace } from "./in_place.js";
import { cy } from "./instance.js";
import { openMenuAtSelection, tapEndsLongPress } from "./menu.js";
import { focusedNode } from "./scope.js";
import { nodeFinder } from "./search.js";
import { setWholeWindow } from "./whole_window.js";

const ARROWS = { ArrowLeft: [-10, 0], ArrowRight: [10, 0], ArrowUp: [0, -10], ArrowDown: [0, 10] };
const ZOOM_STEP = 1.15;

/** Cytoscape reports a gesture element by element. This runs `react` once for them all. */
export function once(react) {
  let due = false;
  return () => {
    if (due) return;
    due = true;
    queueMicrotask(() => {
      due = false;
      react();
    });
  };
}

function selectFromCanvas() {
  select(
    cy.nodes(":selected").map((node) => node.data("name")),
    cy.edges(":selected").map((edge) => edge.data("index")),
  );
}

function storeMoves() {
  const dragged = cy.nodes().filter((node) => node.scratch("dragged"));
  dragged.removeScratch("dragged");
  edit((scenario) =>
    moveNodes(scenario, new Map(dragged.map((node) => [node.data("name"), node.position()]))),
  );
}

function doubleClick({ target, position, originalEvent }) {
  if (target === cy) return canDraw() && add(originalEvent.shiftKey ? "source" : "stock", position);
  if (target.isNode() && focusedNode() !== null) return showNeighbours(target.data("name"));
  // After the click's own selection has been taken in.
  queueMicrotask(editSelection);
}

function editSelection() {
  const { nodes, edges } = state.selection;
  if (nodes.length + edges.length !== 1) return;
  if (edges.length) editEdgeInPlace(edges[0]);
  else if (canDraw()) renameInPlace(nodes[0]);
}

export function startGestures() {
  const surface = byId("canvas");
  // Cytoscape changes its selection just after these events.
  cy.on("boxend", () => queueMicrotask(selectFromCanvas));
  cy.on("dragfree", "node", ({ target }) => target.scratch("dragged", true));
  cy.on("dragfree", once(storeMoves));
  // Cytoscape's own dbltap also fires for two quick clicks far apart.
  let lastTap = null;
  cy.on("tap", (event) => {
    if (tapEndsLongPress()) return;
    const { x, y } = event.renderedPosition;
    const reach = event.originalEvent.touches ? 24 : 8;
    const time = event.originalEvent.timeStamp; // when it was clicked, however busy the page was
    const again =
      lastTap && time - lastTap.time < 450 && Math.hypot(x - lastTap.x, y - lastTap.y) < reach;
    lastTap = again ? null : { x, y, time };
    if (!again || event.target !== cy) queueMicrotask(selectFromCanvas);
    if (again) doubleClick(event);
  });

  // Focus comes first, so that a field still being typed in commits to what it was showing.
  // Cytoscape then takes the focus away on mousedown, so it is given again after that.
  const focus = () => surface.focus({ preventScroll: true });
  const inForm = (event) => event.target.closest(".in-place");
  surface.addEventListener("pointerdown", (event) => inForm(event) || focus(), true);
  surface.addEventListener("mousedown", (event) => inForm(event) || focus());
  surface.addEventListener("wheel", wheel, { capture: true, passive: false });
  surface.addEventListener("keydown", (event) => {
    // A duplicate's name is open for typing, and the next duplicate need not wait for that.
    if (event.altKey || (inForm(event) && keyName(event) !== "ctrl+d")) return;
    const run = canvasKey(event);
    if (!run) return;
    event.preventDefault();
    focus();
    run();
  });

  const search = nodeFinder("Find a node", (id) => {
    search.closest("details").open = false;
    find(id);
    focus();
  });
  // Any other click closes the menu.
  search.addEventListener("click", (event) => event.stopPropagation());
  byId("node-search").append(search);
  const addFromButton = (kind) => () => {
    add(kind);
    focus();
  };
  actionButton("boxSelect").ariaPressed = "false";
  onActions({
    addNode: addFromButton("stock"),
    addSource: addFromButton("source"),
    boxSelect(_, button) {
      cy.userPanningEnabled(!cy.userPanningEnabled());
      button.ariaPressed = String(!cy.userPanningEnabled());
    },
  });
  onKeys({
    "/"() {
      search.closest("details").open = true;
      search.firstChild.focus();
    },
  });
}

function escape() {
  const { nodes, edges } = state.selection;
  if (nodes.length || edges.length) select();
  else setWholeWindow(false);
}

function canvasKey(event) {
  if (ARROWS[event.key] && !event.ctrlKey && !event.metaKey) return () => nudge(...ARROWS[event.key]);
  const drawing = {
    n: () => add("stock"),
    s: () => add("source"),
    "ctrl+x": cut,
    "ctrl+v": paste,
    "ctrl+d": duplicate,
    delete: deleteSelection,
    backspace: deleteSelection,
  };
  return {
    ...(canDraw() && drawing),
    f: () => actionButton("fit").click(),
    m: () => actionButton("wholeWindow").click(),
    o: addOutageInPlace,
    "ctrl+a": selectAll,
    "ctrl+c": copy,
    "+": () => zoomBy(ZOOM_STEP),
    "=": () => zoomBy(ZOOM_STEP),
    "-": () => zoomBy(1 / ZOOM_STEP),
    escape,
    enter: editSelection,
    f2: editSelection,
    contextmenu: openMenuAtSelection,
    f10: event.shiftKey && openMenuAtSelection,
  }[keyName(event)];
}

/** Zooms gently, and leaves the wheel to the page where that scrolls. */
function wheel(event) {
  event.stopPropagation();
  if (narrowScreen.matches && !event.ctrlKey) return;
  event.preventDefault();
  const { left, top } = byId("canvas").getBoundingClientRect();
  const steps = Math.max(
    -1,
    Math.min(1, (-event.deltaY * (event.deltaMode || event.ctrlKey ? 10 : 1)) / 100),
  );
  cy.zoom({
    level: cy.zoom() * ZOOM_STEP ** steps,
    renderedPosition: { x: event.clientX - left, y: event.clientY - top },
  });
}

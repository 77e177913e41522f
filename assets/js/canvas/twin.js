// A second canvas, which repeats the first so that both policies can play side by side.

import { select, state } from "../store.js";
import { byId } from "../ui/dom.js";
import { cy } from "./instance.js";
import { stylesheet } from "./style.js";
import { setWholeWindow } from "./whole_window.js";

/** @type {Untyped} */
let twin = null;
let tookWindow = false;

function followViewport() {
  twin?.viewport({ zoom: cy.zoom(), pan: { ...cy.pan() } });
}

function create() {
  const container = byId("twin-graph");
  // dash-cytoscape does not offer the library itself, only an instance of it.
  twin = new cy.constructor({
    container,
    layout: { name: "preset", fit: false },
    autoungrabify: true,
    userPanningEnabled: false,
    userZoomingEnabled: false,
    boxSelectionEnabled: false,
  });
  twin.on("tap", (/** @type {Untyped} */ { target }) => {
    if (target !== twin && target.isEdge()) select([], [target.data("index")]);
    else select(target === twin ? [] : [target.data("name")]);
  });
  new ResizeObserver(() => twin.resize()).observe(container);
  container.addEventListener("pointerenter", () => twin.resize());
  cy.on("viewport", followViewport);
}

/** The twin, with the drawing that the first canvas has now. */
export function redrawnTwin() {
  if (!twin) create();
  twin.elements().remove();
  twin.style(stylesheet());
  twin.add(cy.elements().jsons());
  followViewport();
  return twin;
}

/**
 * Two networks need the whole window to be read. It is given back if it was taken for them.
 * @param {boolean} shown
 */
export function showTwin(shown) {
  byId("canvases").classList.toggle("twins", shown);
  if (tookWindow) setWholeWindow(false);
  tookWindow = shown && !state.view.wholeWindow;
  if (tookWindow) setWholeWindow(true);
}

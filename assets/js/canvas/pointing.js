// The node under the pointer, on the canvas or in the legend, whose lines the charts bring forward.

import { config } from "../config.js";
import { stockNodes } from "../scenario/reading.js";
import { setView, state, watch } from "../store.js";
import { byId } from "../ui/dom.js";
import { elementOf } from "./drawing.js";
import { cy } from "./instance.js";
import { isLarge } from "./scope.js";

// A pointer that only crosses a node asks the server for nothing.
const REST_MS = 150;

/** @param {string} [pointed] a node's id, or none */
export function pointAt(pointed) {
  if (pointed !== state.view.pointed) setView({ pointed });
}

/** Where the charts have only some nodes, the one pointed at joins them as a guest. */
function inviteGuest() {
  const { scenario, view, shown } = state;
  const stock = stockNodes(scenario);
  /** @type {{node: string, leads: boolean}[]} */
  const legend = shown?.legend ?? [];
  const missing =
    stock.length > config.colours.length &&
    !isLarge(scenario) &&
    stock.some((/** @type {Untyped} */ { id }) => id === view.pointed) &&
    !legend.some(({ node, leads }) => leads && node === view.pointed);
  const guest = missing ? view.pointed : undefined;
  if (guest !== view.guest) setView({ guest });
}

export function startPointing() {
  cy.on("mouseover", "node", (/** @type {Untyped} */ { target }) => pointAt(target.data("name")));
  cy.on("mouseout remove", "node", () => pointAt());
  byId("canvas").addEventListener("pointerleave", () => pointAt());
  let rest = 0;
  watch(
    () => [state.view.pointed],
    () => {
      cy.nodes(".pointed").removeClass("pointed");
      elementOf(state.view.pointed)?.addClass("pointed");
      clearTimeout(rest);
      rest = setTimeout(inviteGuest, REST_MS);
    },
  );
}

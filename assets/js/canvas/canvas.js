// The canvas: keeps its drawing, its viewport and its note in step with the state.

import { config } from "../config.js";
import { playsBoth, shownPeriod, shownPolicy } from "../panels/playback.js";
import { capitalised, moment } from "../scenario/labels.js";
import { state, update, watch } from "../store.js";
import { onActions } from "../ui/actions.js";
import { button, byId, fill, h } from "../ui/dom.js";
import { adviceNote, startRanking } from "./advice.js";
import { answer, inWords, startAnswerOnCanvas } from "./answer.js";
import { autoLayout, showNeighbours } from "./commands.js";
import { draw } from "./drawing.js";
import { once, startGestures } from "./gestures.js";
import { startHandle } from "./handle.js";
import { startInPlace } from "./in_place.js";
import { cy, forgetPlaceOnPage, takeInstance } from "./instance.js";
import { arrangeLabels } from "./labels.js";
import { startMenu } from "./menu.js";
import { startPointing } from "./pointing.js";
import { isNarrow, isTight } from "./room.js";
import { busiestNode, currentScope, fitsWhole, isLarge } from "./scope.js";
import { startStages } from "./stages.js";
import { stylesheet } from "./style.js";
import { startWholeWindow } from "./whole_window.js";

const NEIGHBOURS_FROM = 10;
let fitted = false; // until the user pans, zooms or edits, the view follows the window's size

function fit() {
  cy.resize();
  if (cy.nodes().length) {
    cy.fit(undefined, cy.nodes().length > 20 ? 4 : 12);
    const usual = innerWidth > 1700 ? 1.25 : 1.15;
    cy.zoom(Math.min(cy.zoom(), state.view.presenter || state.view.wholeWindow ? 1.7 : usual));
    cy.center();
  } else {
    cy.viewport({ zoom: 1, pan: { x: 0, y: 0 } });
  }
  fitted = true;
}

function note({ focus, hidden }) {
  const { scenario, selection } = state;
  const text = (words) => h("span", {}, words);
  const count = scenario.nodes.length.toLocaleString("en");
  if (shownPeriod() !== null && state.result?.ran) {
    // The play bar names the period, unless it is only pointed at in the charts.
    const when = state.view.period == null ? `${moment(scenario, shownPeriod())}, under` : "under";
    return h(
      "span",
      {},
      !playsBoth() && h("strong", {}, `${capitalised(when)} the ${shownPolicy()} policy. `),
      "Nodes show their stock. Edges show goods in transit",
      state.view.period != null ? [", and ", h("span", { class: "order" }, "orders")] : ".",
    );
  }
  if (focus !== null) {
    const more = hidden ? `, and ${hidden} more not shown` : "";
    return [
      text(`Neighbours of ${focus}${more}. Double-click one to move on.`),
      fitsWhole(scenario) && button(`Show all ${count}`, () => showNeighbours(null)),
    ];
  }
  const [only] =
    selection.nodes.length === 1 && scenario.nodes.length > NEIGHBOURS_FROM ? selection.nodes : [];
  const hint = isLarge(scenario)
    ? `${count} nodes. Edges show for the selection only.`
    : "Double-click to add a node, and drag its + to connect it.";
  const pointed = answer().byName.get(state.view.pointed);
  return [
    h(
      "span",
      {},
      pointed
        ? inWords(pointed)
        : adviceNote() ?? [
            h("span", { class: "how-to" }, hint),
            scenario.name === config.example.name && ` ${config.exampleNote}`,
          ],
    ),
    (only !== undefined || isLarge(scenario)) &&
      button("Show neighbours", () => showNeighbours(only ?? busiestNode())),
  ];
}

export async function startCanvas() {
  // Names are measured once, so their font has to be there first.
  await Promise.all([takeInstance(), document.fonts.load("1rem Inter", "ał").catch(() => {})]);
  watch(
    () => [state.view.theme, state.view.presenter],
    () => {
      cy.style(stylesheet());
      arrangeLabels();
    },
  );
  let shown = {};
  const redraw = () => {
    const scope = currentScope();
    const fresh = shown.opening !== state.opening || shown.focus !== scope.focus;
    // The nodes' size is settled when a view opens, so that adding one never resizes the rest.
    const compact = fresh ? isTight(scope) : shown.compact;
    const narrow = fresh ? compact && isNarrow(scope) : shown.narrow;
    if (
      shown.scenario !== state.scenario &&
      shown.scenario?.nodes.length !== state.scenario.nodes.length
    )
      fitted = false;
    const { barWidth } = answer();
    const resized = fitted && barWidth !== shown.barWidth;
    const { opening, scenario } = state;
    shown = { opening, focus: scope.focus, compact, narrow, scenario, barWidth };
    draw(scope, compact, narrow);
    fill(byId("canvas-note"), note(scope));
    byId("network-side").classList.toggle("tall", compact || isLarge(state.scenario));
    if (fresh || resized) fit();
    update({ scope });
  };
  watch(
    () => [state.scenario, state.selection, state.result, state.opening, state.view.focus, answer(), state.proposal],
    redraw,
  );

  watch(
    () => [shownPeriod(), shownPolicy(), playsBoth(), state.view.period == null, state.view.pointed, state.ranking],
    () => fill(byId("canvas-note"), note(state.scope)),
  );

  cy.on("viewport dragfree", () => (fitted = false));
  cy.on("zoom drag", once(arrangeLabels));
  new ResizeObserver(() => (fitted ? fit() : cy.resize())).observe(byId("canvas"));
  byId("canvas").addEventListener("pointerenter", forgetPlaceOnPage);
  onActions({
    fit,
    async autoLayout() {
      await autoLayout();
      shown = {};
      redraw();
    },
  });
  startAnswerOnCanvas();
  startRanking();
  startGestures();
  startPointing();
  startHandle();
  startInPlace();
  startMenu();
  startWholeWindow(fit);
  watch(() => [state.view.presenter], fit);
  startStages();
}

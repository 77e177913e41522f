// Advice on the canvas: a proposed split on the edges, and the stress test's ranks on the nodes.

import { state, watch } from "../store.js";
import { byId, fill, h } from "../ui/dom.js";
import { percent } from "../ui/numbers.js";
import { cy } from "./instance.js";
import { edgeMarks } from "./marks.js";

/**
 * @typedef {object} Proposal `state.proposal`. Both parts go by `laneOf`.
 * @property {Map<string, number>} fractions of the edges that the best split changes
 * @property {Set<string>} locked
 */
/**
 * @typedef {object} Ranking `state.ranking`
 * @property {{node: string, rank: number, text: string}[]} failures the worst that do harm
 * @property {string} [tried] the supplier whose outage is in the charts
 * @property {string} [meaning] what the figures are
 */

/** @param {{from: string, to: string}} edge */
export const laneOf = ({ from, to }) => `${from}\n${to}`;

/**
 * The part of an edge's look that follows from its fraction, and from what is proposed for it.
 * @param {Untyped} scenario
 * @param {Untyped} edge
 */
export function shareLook(scenario, edge) {
  /** @type {Proposal | null} */
  const proposal = state.proposal;
  const [now, best] = [percent(edge.fraction), proposal?.fractions.get(laneOf(edge))];
  const locked = proposal?.locked.has(laneOf(edge)) ? `${now} locked` : undefined;
  return {
    label: edgeMarks(scenario, edge, best === undefined ? locked : `${now} → ${percent(best)}`),
    idle: (best ?? edge.fraction) === 0,
    proposed: best !== undefined,
  };
}

/** What the marks mean, while there are any. */
export function adviceNote() {
  if (state.proposal?.fractions.size)
    return "The best split: shares now → proposed. A dashed edge would be idle.";
  const { meaning, tried } = state.ranking ?? {};
  const end = { type: "button", class: "link", "data-action": "endFailure" };
  if (tried)
    return [meaning ?? "An outage is being tried.", " ", h("button", end, "End the outage")];
  return meaning && `${meaning} Click one to chart it.`;
}

export function startRanking() {
  const layer = h("div", { id: "ranks" });
  byId("canvas-overlay").append(layer);
  /** @type {{node: Untyped, element: HTMLElement}[]} */
  let badges = [];

  // Badges keep their size under zoom, so that the worst can be read in a large network.
  function place() {
    for (const { node, element } of badges) {
      const { x, y } = node.renderedPosition();
      const [left, top] = [x - node.renderedWidth() / 2, y - node.renderedHeight() / 2];
      element.style.translate = `${left}px ${top}px`;
    }
  }

  function show() {
    /** @type {Ranking | null} */
    const ranking = state.ranking;
    if (!ranking && !badges.length) return;
    const focused = layer.querySelector(":focus")?.dataset.value;
    const drawn = new Map(cy.nodes().map((/** @type {Untyped} */ n) => [n.data("name"), n]));
    badges = (ranking?.failures ?? []).flatMap(({ node, rank, text }) => {
      const attributes = {
        type: "button",
        class: "rank",
        "data-action": node === ranking?.tried ? "endFailure" : "tryFailure",
        "data-value": node,
        "aria-label": `Rank ${rank}, ${node}: ${text}`,
        "aria-pressed": String(node === ranking?.tried),
      };
      const element = h("button", attributes, h("b", {}, rank), text);
      return drawn.has(node) ? [{ node: drawn.get(node), element }] : [];
    });
    fill(
      layer,
      badges.map(({ element }) => element),
    );
    badges.find(({ element }) => element.dataset.value === focused)?.element.focus();
    place();
  }

  cy.on("viewport drag", place);
  watch(() => [state.ranking, state.scope], show);
}

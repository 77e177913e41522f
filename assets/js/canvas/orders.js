// Orders in playback: a figure beside each edge, and a dot that runs from the buyer to the supplier.

import { fill, h, reducedMotion } from "../ui/dom.js";
import { cy } from "./instance.js";
import { curveOf, labelBox, nodeBox, textWidth } from "./labels.js";
import { placeLabels, pointOn } from "./placement.js";
import { edgeFontSize } from "./style.js";

/** @typedef {import("./placement.js").Curve} Curve */
/** @typedef {{index: number, curve: Curve, dot: HTMLElement, tag?: HTMLElement}} Mark */

const MOST_DOTS = 300;
const MOST_TAGS = 40;
const NEAR_BUYER = 0.8;
const LEAST_TRIP_MS = 450;
const TRIP = [1, 0.8, 0.6, 0.4, 0.2, 0];

/** @param {import("./placement.js").Point} point */
const at = ({ x, y }) => `${x}px ${y}px`;

/**
 * Where each edge's figure stands, clear of the nodes and of the figures for goods.
 * @param {Untyped[]} edges
 */
function tagPlaces(edges) {
  const size = edgeFontSize();
  /** @param {string} text */
  const width = (text) => textWidth(text, `${size}px`);
  const goods = edges.map((edge) => ({
    ...labelBox(edge),
    w: width(edge.data("outage") ? "outage" : "000") + 4,
    h: (edge.data("outage") ? 2.2 : 1.1) * size + 4,
  }));
  const tags = edges.map((edge) => ({
    curve: /** @type {Curve} */ (curveOf(edge)),
    w: width("00") + 1.5 * size,
    h: size + 5,
  }));
  return placeLabels(tags, [...cy.nodes().map(nodeBox), ...goods], { wanted: NEAR_BUYER });
}

/** One canvas's orders. Every canvas has the main one's drawing, and so its geometry. */
export class OrderLayer {
  /** @param {HTMLElement} overlay */
  constructor(overlay) {
    /** @type {HTMLElement} */
    this.layer = h("div", { class: "orders", "aria-hidden": "true" });
    /** @type {Mark[] | null} */
    this.marks = null;
    overlay.prepend(this.layer);
    cy.on("viewport", () => this.follow());
  }

  follow() {
    this.layer.style.transform = `translate(${cy.pan("x")}px, ${cy.pan("y")}px) scale(${cy.zoom()})`;
  }

  clear() {
    this.marks = null;
    fill(this.layer);
  }

  build() {
    /** @type {Untyped[]} */
    const edges = cy.edges().length > MOST_DOTS ? [] : cy.edges().toArray().filter(curveOf);
    const tagged = edges.filter((edge) => edge.numericStyle("text-opacity")).slice(0, MOST_TAGS);
    const places = tagPlaces(tagged);
    const marks = edges.map((edge) => {
      const curve = /** @type {Curve} */ (curveOf(edge));
      const place = places[tagged.indexOf(edge)];
      const turn = Math.atan2(curve.from.y - curve.to.y, curve.from.x - curve.to.x);
      const style = place && `translate: ${at(place)}; --turn: ${turn}rad`;
      const tag = place && h("span", { class: "order", style });
      return { index: edge.data("index"), curve, dot: h("span", { class: "order-dot" }), tag };
    });
    this.layer.style.fontSize = `${edgeFontSize()}px`;
    fill(
      this.layer,
      marks.map(({ dot }) => dot),
      marks.map(({ tag }) => tag),
    );
    this.follow();
    return marks;
  }

  /**
   * @param {(index: number) => string} orderOn an edge's order as text, empty for none
   * @param {number} periodMs how long a period plays
   */
  show(orderOn, periodMs) {
    this.marks ??= this.build();
    const duration = Math.max(LEAST_TRIP_MS, 0.9 * periodMs);
    const moves = !reducedMotion();
    for (const { index, curve, dot, tag } of this.marks) {
      const order = orderOn(index);
      if (tag) tag.textContent = order;
      if (!order || !moves || Number(dot.dataset.busyUntil) > performance.now()) continue;
      dot.dataset.busyUntil = String(performance.now() + duration);
      const trip = TRIP.map((share) => ({ translate: at(pointOn(curve, share)), opacity: 1 }));
      dot.animate(trip, { duration });
    }
  }
}

// Which edges show their label, and where along the edge it stands.

import { cy } from "./instance.js";
import { overlap, placeLabels } from "./placement.js";
import { edgeFontSize, FONT } from "./style.js";

/** @typedef {import("./placement.js").Box} Box */

const MANY_EDGES = 24;
const LABELS_FROM_ZOOM = 1.4;
const MOST_PLACED = 250;
const PADDING = 5;
const BARE_LINE = 12; // pixels of an edge, its arrow among them
const LONGEST_LINE = 10; // in em

const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);
/** @type {Map<string, number>} */
const widths = new Map();
let arranged = "";

/** @type {(text: string, font: string) => number} */
export function textWidth(text, font) {
  const key = `${font} ${text}`;
  if (!widths.has(key)) {
    ruler.font = `${font} ${FONT}`;
    widths.set(key, ruler.measureText(text).width);
  }
  return /** @type {number} */ (widths.get(key));
}

/**
 * The edge as Cytoscape draws it, or null while its ends lie on each other.
 * @param {Untyped} edge
 * @returns {import("./placement.js").Curve | null}
 */
export function curveOf(edge) {
  const [from, to] = [edge.sourceEndpoint(), edge.targetEndpoint()];
  const control = edge.controlPoints()?.[0] ?? { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
  return Number.isFinite(from.x + to.x + control.x) ? { from, control, to } : null;
}

/** @type {(node: Untyped) => Box} */
export const nodeBox = (node) => ({
  ...node.position(),
  w: node.data("width") + PADDING,
  h: node.data("height") + PADDING,
});

/** @param {string} lines */
function sizeOf(lines) {
  const size = edgeFontSize();
  const widths = lines.split("\n").map((line) => textWidth(line, `${size}px`));
  return { w: Math.max(...widths) + PADDING, h: widths.length * 1.1 * size + PADDING - 1 };
}

/**
 * A label in as few lines as leave its edge in sight, so that it need not stand beside it.
 * @param {string} label
 * @param {import("./placement.js").Curve} curve
 */
function broken(label, { from, to }) {
  const across = Math.abs(to.x - from.x);
  const steep = Math.abs(to.y - from.y) > 0.7 * across;
  const room = Math.min(steep ? Infinity : across - BARE_LINE, LONGEST_LINE * edgeFontSize());
  return label.split(" · ").reduce((lines, part) => {
    const longer = `${lines} · ${part}`;
    return sizeOf(longer.slice(longer.lastIndexOf("\n") + 1)).w > room
      ? `${lines}\n${part}`
      : longer;
  });
}

/** @type {(edge: Untyped) => Box} */
export function labelBox(edge) {
  const { x, y } = edge.midpoint();
  const { shiftX = 0, shiftY = 0, label, lines = label } = edge.data();
  return { x: x + shiftX, y: y + shiftY, ...sizeOf(lines) };
}

/**
 * The label's centre on the canvas, in pixels.
 * @param {Untyped} edge
 */
export function labelPlace(edge) {
  const { x, y } = labelBox(edge);
  return { x: x * cy.zoom() + cy.pan("x"), y: y * cy.zoom() + cy.pan("y") };
}

/** Where edges are many, their labels show only close up or at the selection, and if they fit. */
export function arrangeLabels() {
  const edges = cy.edges();
  const many = edges.length > MANY_EDGES;
  const crowded = many && cy.zoom() < LABELS_FROM_ZOOM;
  // Cytoscape draws again even for a class that stays as it is.
  const changing = crowded ? edges.not(".crowded") : edges.filter(".crowded");
  if (changing.length) changing.toggleClass("crowded", crowded);
  // It applies styles only when asked, and until then an edge ends at its node's earlier rim.
  if (!crowded) for (const node of cy.nodes()) node.width();
  const chosen = edges.filter(":selected").union(edges.filter(".near"));
  const shown = many ? (crowded ? chosen : chosen.union(edges)) : edges;
  /** @type {Untyped[]} */
  const placed = shown.slice(0, MOST_PLACED).toArray().filter(curveOf);
  const labels = placed.map((edge) => {
    const curve = /** @type {import("./placement.js").Curve} */ (curveOf(edge));
    const lines = broken(edge.data("label"), curve);
    return { curve, lines, onLine: edge.data("outage"), ...sizeOf(lines) };
  });
  /** @type {Box[]} */
  const nodes = placed.length ? cy.nodes().map(nodeBox) : [];
  const question = JSON.stringify([placed.map((edge) => edge.id()), labels, nodes]);
  if (question === arranged) return;
  arranged = question;
  const boxes = placeLabels(labels, nodes, { dense: many });
  const taken = [...nodes];
  cy.batch(() => {
    placed.forEach((edge, index) => {
      const box = boxes[index];
      const middle = edge.midpoint();
      const covered = many && taken.some((other) => overlap(box, other) > PADDING * box.h);
      if (!covered) taken.push(box);
      const { lines } = labels[index];
      edge.data({ lines, shiftX: box.x - middle.x, shiftY: box.y - middle.y, covered });
    });
  });
  cy.emit("arranged");
}

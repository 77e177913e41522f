// How much room a drawing leaves its nodes, and the view its drawing.

import { elementOf, ROOMY_HEIGHT } from "./drawing.js";
import { cy } from "./instance.js";

/** @typedef {import("./placement.js").Point} Point */
/** @typedef {{nodes: {id: string, position: Point}[], places?: Map<string, Point>}} Scope */

const MOST_ROOMY_NODES = 40;
const LONGEST_NAME = 22;
// In pixels.
const [FIGURES_AND_EDGE, LETTER, MARGIN] = [140, 7.5, 12];

/** Whether nodes of the usual size would overlap. @param {Scope} scope */
export function isTight({ nodes, places }) {
  if (nodes.length > MOST_ROOMY_NODES) return true;
  const spots = nodes.map((node) => places?.get(node.id) ?? node.position);
  return spots.some((a, index) =>
    spots.slice(0, index).some((b) => a.x === b.x && Math.abs(a.y - b.y) < ROOMY_HEIGHT + 2),
  );
}

/** Whether flat nodes with figures would leave their edges no room. @param {Scope} scope */
export function isNarrow({ nodes, places }) {
  if (places) return false;
  if (nodes.length > MOST_ROOMY_NODES) return true;
  const letters = Math.min(Math.max(...nodes.map(({ id }) => id.length)), LONGEST_NAME);
  const needed = FIGURES_AND_EDGE + LETTER * letters;
  const columns = [...new Set(nodes.map(({ position }) => position.x))];
  // Nodes that are much nearer than that belong to one ragged column.
  return columns.some((a) => columns.some((b) => b - a > needed / 2 && b - a < needed));
}

/**
 * Zooms out just far enough to show a node as well, so that nothing that was in view leaves it.
 * @param {string} id
 */
export function widenViewTo(id) {
  const [view, zoom, added] = [cy.extent(), cy.zoom(), elementOf(id)];
  /** @param {Untyped} node */
  const inView = (node) => {
    const { x1, x2, y1, y2 } = node.boundingBox();
    return x1 >= view.x1 && x2 <= view.x2 && y1 >= view.y1 && y2 <= view.y2;
  };
  if (!added || inView(added)) return;
  const wanted = cy.nodes().filter(inView).union(added);
  cy.fit(wanted, MARGIN);
  cy.zoom(Math.min(cy.zoom(), zoom));
  cy.center(wanted);
}

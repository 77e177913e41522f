// What the canvas's gestures, keys, buttons and forms all come down to.

import {
  addNode,
  connect,
  connectionFault,
  freePlace,
  freshName,
  moveNodes,
  remove,
} from "../scenario/edits.js";
import { modelText, nodeOf } from "../scenario/reading.js";
import { edit, select, setView, state } from "../store.js";
import { ask } from "../transport.js";
import { showError, toast } from "../ui/messages.js";
import { elementOf } from "./drawing.js";
import { renameInPlace } from "./in_place.js";
import { cy } from "./instance.js";
import { focusedNode, isLarge } from "./scope.js";

const READABLE_ZOOM = 0.6;

/** In front of a class, a stray click or key must not change the network's shape. */
export const canDraw = () => !state.view.presenter;

export const showNeighbours = (id) => setView({ focus: { id, opening: state.opening } });

/** Adds a node at `place`, or at a free place in view. `supplier` connects it at once. */
export function add(kind, place, supplier) {
  const { x1, y1, w, h } = cy.extent();
  const focus = focusedNode();
  const near =
    focus === null
      ? { x: x1 + w * (kind === "source" ? 0.2 : 0.55), y: y1 + h / 2 }
      : nodeOf(state.scenario, focus).position;
  const position = place && focus === null ? place : freePlace(state.scenario, near);
  const id = freshName(state.scenario, kind, state.range);
  const change = (scenario) => {
    const added = addNode(scenario, kind, position, state.range);
    return supplier === undefined ? added : connect(added, supplier, id);
  };
  edit(change, { select: { nodes: [id], edges: [] } });
  if (focus !== null && supplier !== focus) showNeighbours(id);
  else if (!place) queueMicrotask(() => reveal(id));
  queueMicrotask(() => renameInPlace(id));
}

export function connectNodes(from, to, selectIt = false) {
  const fault = connectionFault(state.scenario, from, to);
  if (fault) return toast(fault);
  const selection = selectIt ? { nodes: [], edges: [state.scenario.edges.length] } : undefined;
  edit((scenario) => connect(scenario, from, to), { select: selection });
}

export function selectAll() {
  select(cy.nodes().map((node) => node.data("name")));
}

export function deleteSelection() {
  const { nodes, edges } = state.selection;
  if (nodes.length || edges.length) edit((scenario) => remove(scenario, nodes, edges));
}

export function nudge(dx, dy) {
  if (!state.selection.nodes.length || focusedNode() !== null)
    return cy.panBy({ x: -3 * dx, y: -3 * dy });
  const moved = (id) => {
    const { x, y } = nodeOf(state.scenario, id).position;
    return [id, { x: x + dx, y: y + dy }];
  };
  edit((scenario) => moveNodes(scenario, new Map(state.selection.nodes.map(moved))));
}

export function zoomBy(factor) {
  cy.zoom({
    level: cy.zoom() * factor,
    renderedPosition: { x: cy.width() / 2, y: cy.height() / 2 },
  });
}

/** Selects a node and brings it into view. */
export function find(id) {
  select([id]);
  if (focusedNode() !== null || isLarge(state.scenario)) return showNeighbours(id);
  if (cy.zoom() < READABLE_ZOOM) {
    cy.zoom(1);
    cy.center(elementOf(id));
  }
  reveal(id);
}

/** Pans just far enough to show the nodes. */
export function reveal(...ids) {
  const nodes = cy.collection(ids.map(elementOf).filter(Boolean));
  if (nodes.empty()) return;
  const box = nodes.renderedBoundingBox();
  const shift = (low, high, size) => (low < 0 ? 12 - low : high > size ? size - 12 - high : 0);
  const by = { x: shift(box.x1, box.x2, cy.width()), y: shift(box.y1, box.y2, cy.height()) };
  if (by.x || by.y) cy.panBy(by);
}

/** Resolves once the nodes have moved. */
export async function autoLayout() {
  const { opening } = state;
  const reply = await ask("layout", { scenario: modelText(state.scenario) });
  if (reply?.error) showError("The network was not laid out.", reply.error);
  else if (reply && opening === state.opening)
    edit((scenario) => moveNodes(scenario, new Map(reply.positions)));
}

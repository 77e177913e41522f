// The handle beside a node, from which an edge is dragged. Cytoscape has no such gesture.

import { state, watch } from "../store.js";
import { byId, h, icon, svg } from "../ui/dom.js";
import { add, connectNodes } from "./commands.js";
import { elementOf } from "./drawing.js";
import { cy } from "./instance.js";

const REACH = 26; // pixels around a node in which its handle stays
const LEAST_DRAG = 24;

export function startHandle() {
  const surface = byId("canvas");
  const line = svg("line");
  const layer = svg("svg", { class: "drag-line" });
  const handle = h(
    "div",
    { id: "handle", title: "Drag to a buyer, or to an empty place for a new one", hidden: true },
    icon("plus"),
  );
  layer.append(line);
  byId("canvas-overlay").append(layer, handle);
  let hovered = null;
  let drag = null;

  const pointOf = (event) => {
    const { left, top } = surface.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  };
  const covers = (node, { x, y }, margin) => {
    const centre = node.renderedPosition();
    return (
      Math.abs(x - centre.x) <= node.renderedWidth() / 2 + margin &&
      Math.abs(y - centre.y) <= node.renderedHeight() / 2 + margin
    );
  };
  const nodeAt = (point) =>
    cy
      .nodes()
      .filter((node) => covers(node, point, 4))
      .last()[0] ?? null;
  const owner = () =>
    hovered?.inside()
      ? hovered
      : state.selection.nodes.length === 1
        ? elementOf(state.selection.nodes[0])
        : null;
  const place = () => {
    const node = drag?.from ?? owner();
    handle.hidden = !node || node.grabbed() || cy.zoom() < 0.25;
    if (handle.hidden) return;
    const { x, y } = node.renderedPosition();
    const naming = surface.querySelector(".in-place.name")?.offsetWidth ?? 0;
    handle.style.setProperty("--rim", `${x + Math.max(node.renderedWidth(), naming) / 2}px`);
    handle.style.top = `${y}px`;
  };
  const finish = () => {
    drag?.to?.removeClass("aimed");
    drag = null;
    layer.classList.remove("dragging");
  };

  surface.addEventListener("pointermove", (event) => {
    const point = pointOf(event);
    if (!drag) {
      if (event.target.closest("#handle") || event.buttons) return;
      hovered =
        nodeAt(point) ?? (hovered?.inside() && covers(hovered, point, REACH) ? hovered : null);
      return place();
    }
    drag.to?.removeClass("aimed");
    drag.to = nodeAt(point)?.addClass("aimed");
    for (const [name, value] of Object.entries({
      x1: drag.start.x,
      y1: drag.start.y,
      x2: point.x,
      y2: point.y,
    }))
      line.setAttribute(name, value);
    layer.classList.add("dragging");
  });
  surface.addEventListener("pointerleave", () => {
    hovered = null;
    place();
  });
  handle.addEventListener("pointerdown", (event) => {
    event.preventDefault(); // keeps the mouse events, which Cytoscape would take for a pan, from following
    handle.setPointerCapture(event.pointerId);
    drag = owner() && { from: owner(), start: pointOf(event) };
  });
  handle.addEventListener("pointerup", (event) => {
    if (!drag) return;
    const { from, start } = drag;
    const point = pointOf(event);
    const to = nodeAt(point);
    finish();
    const inside = point.x > 0 && point.y > 0 && point.x < cy.width() && point.y < cy.height();
    if (
      to === from ||
      from.removed() ||
      !inside ||
      Math.hypot(point.x - start.x, point.y - start.y) < LEAST_DRAG
    )
      return;
    if (to) return connectNodes(from.data("name"), to.data("name"), true);
    const pan = cy.pan();
    add(
      "stock",
      { x: (point.x - pan.x) / cy.zoom(), y: (point.y - pan.y) / cy.zoom() },
      from.data("name"),
    );
  });
  handle.addEventListener("pointercancel", finish);
  surface.addEventListener("keydown", (event) => event.key === "Escape" && finish());
  cy.on("viewport drag free", place);
  for (const type of ["focusin", "input"]) surface.addEventListener(type, place);
  watch(() => [state.scenario, state.selection, state.view.focus], place);
}

// The charts' legend, and which nodes' lines are brought forward. That is CSS, so plotly need not draw.

import { reveal, showNeighbours } from "../canvas/commands.js";
import { pointAt } from "../canvas/pointing.js";
import { nodeOf } from "../scenario/reading.js";
import { select, state, watch } from "../store.js";
import { byId, fill, h } from "../ui/dom.js";

/** @typedef {{node: string, colour: string, shape: string, leads: boolean}} Entry */

/** Selects a node, or lets it go. @param {string} id @param {boolean} adding */
export function toggle(id, adding) {
  if (!nodeOf(state.scenario, id)) return;
  /** @type {string[]} */
  const nodes = state.selection.nodes;
  const others = nodes.filter((selected) => selected !== id);
  if (adding) select(nodes.includes(id) ? others : [...nodes, id]);
  else select(nodes.includes(id) && !others.length ? [] : [id]);
  if (state.scope.focus === null) reveal(id);
  else showNeighbours(id);
}

/** @param {Entry} entry */
function chip({ node, colour, shape, leads }) {
  return h(
    "button",
    {
      type: "button",
      class: leads ? "chip" : "chip minor",
      "data-node": node,
      title: node,
      onclick: (/** @type {MouseEvent} */ event) =>
        toggle(node, event.shiftKey || event.ctrlKey || event.metaKey),
      onpointerover: () => pointAt(node),
    },
    h("span", { "aria-hidden": "true", style: `color: ${colour}` }, shape),
    h("span", {}, node),
  );
}

/** Unfolds the faint nodes' entries. @param {number} count */
function moreButton(count) {
  const legend = byId("legend");
  const onclick = () => show(legend.classList.toggle("unfolded"));
  const more = h("button", { type: "button", class: "chip more", onclick });
  /** @param {boolean} unfolded */
  function show(unfolded) {
    more.ariaExpanded = String(unfolded);
    more.textContent = unfolded ? "Fewer" : `${count} more`;
  }
  show(legend.classList.contains("unfolded"));
  return more;
}

function showLegend() {
  /** @type {{legend?: Entry[], note?: string}} */
  const { legend = [], note = "" } = state.shown ?? {};
  const leading = legend.filter(({ leads }) => leads);
  const faint = legend.filter(({ node, leads }) => !leads && node !== state.shown.guest);
  fill(
    byId("legend"),
    leading.map(chip),
    faint.length > 0 && moreButton(faint.length),
    faint.map(chip),
  );
  byId("chart-note").textContent = note;
  highlight();
}

export function highlight() {
  const selected = new Set(state.selection.nodes);
  for (const entry of byId("legend").querySelectorAll("[data-node]"))
    entry.ariaPressed = String(selected.has(entry.dataset.node));
  /** @type {Untyped[]} */
  const lines = [...byId("chart").querySelectorAll("g.trace")];
  /** @type {(line: Untyped) => {node: string | null, series: string}} */
  const metaOf = (line) => line.__data__[0].trace.meta;
  const drawn = new Set(lines.map((line) => metaOf(line).node));
  const { pointed } = state.view;
  const forward = new Set(
    drawn.has(pointed) ? [pointed] : [...selected].filter((id) => drawn.has(id)),
  );
  for (const line of lines) {
    const { node, series } = metaOf(line);
    line.classList.toggle("main", ["orders", "stock"].includes(series));
    line.classList.toggle("forward", forward.has(node));
    line.classList.toggle("faint", forward.size > 0 && node !== null && !forward.has(node));
  }
}

export function startLegend() {
  byId("legend").addEventListener("pointerout", () => pointAt());
  watch(() => [JSON.stringify(state.shown?.legend), state.shown?.note], showLegend);
  watch(() => [state.selection, state.view.pointed], highlight);
}

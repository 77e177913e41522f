// Draws the figures that the server sends for a game.

import { unpack } from "../ui/numbers.js";

/**
 * @param {HTMLElement} element
 * @param {Untyped} figure
 * @param {Untyped} settings plotly's
 */
export function drawChart(element, { data, layout }, settings) {
  const traces = data.map((/** @type {Untyped} */ trace) => ({ ...trace, y: unpack(trace.y) }));
  const size = Number.parseFloat(getComputedStyle(element).fontSize);
  const sized = { ...layout, font: { ...layout.font, size } };
  return window.Plotly.react(element, traces, sized, { ...settings, responsive: true });
}

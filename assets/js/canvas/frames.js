// Shows one period on the canvas: stock as a level, and goods in transit on the edges.

import { state } from "../store.js";
import { reducedMotion } from "../ui/dom.js";

const NEGLIGIBLE = 1e-6;

export const amount = (value) =>
  (Math.abs(value) < 0.05 ? 0 : value)
    .toLocaleString(
      "en",
      Math.abs(value) >= 1e5
        ? { notation: "compact" }
        : { maximumFractionDigits: Math.abs(value) < 10 ? 1 : 0 },
    )
    .replace("-", "−");

export function showFrame(cy, frames, policy, period) {
  const { stock, onHand, inTransit } = frames[policy];
  for (const node of cy.nodes()) {
    const column = frames.nodes.get(node.data("name"));
    if (column === undefined) continue;
    const at = period * frames.nodes.size + column;
    const short = onHand[at] - stock[at] > NEGLIGIBLE;
    node.data({
      playing: true,
      stock: stock[at],
      short,
      level: Math.round((100 * onHand[at]) / frames.fullest[column]),
      playLabel: `${node.data("title")}${node.data("compact") ? "  " : "\n"}${amount(stock[at])}${short ? " !" : ""}`,
    });
  }
  for (const edge of cy.edges()) {
    const column = frames.edges.get(edge.data("index"));
    if (column === undefined) continue;
    const moving = inTransit[period * frames.edges.size + column];
    const { outages = [] } = state.scenario.edges[edge.data("index")];
    const out = outages.some(({ start, periods }) => period >= start && period < start + periods);
    const playWidth = 1 + 6 * Math.sqrt(Math.max(moving, 0) / frames.busiest);
    edge.data({
      playing: true,
      inTransit: moving,
      out,
      playWidth,
      playLabel: amount(moving) + (out ? " · outage" : ""),
    });
  }
  cy.edges().style("line-dash-offset", reducedMotion() ? 0 : -5 * period);
}

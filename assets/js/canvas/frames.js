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

/** A node's figure. What it lacks is said in a word, since colour alone tells no one who waits. */
function stockText(onHand, owed, short) {
  if (short) return owed ? `! ${amount(owed)} short` : "! sold out";
  if (!owed) return amount(onHand);
  return `${onHand > NEGLIGIBLE ? `${amount(onHand)}, ` : ""}owes ${amount(owed)}`;
}

export function showFrame(cy, frames, policy, period) {
  const { stock, onHand, short, inTransit } = frames[policy];
  for (const node of cy.nodes()) {
    const column = frames.nodes.get(node.data("name"));
    if (column === undefined) continue;
    const at = period * frames.nodes.size + column;
    const owed = onHand[at] - stock[at] > NEGLIGIBLE ? onHand[at] - stock[at] : 0;
    // Goods that are owed fill no shelf.
    const free = short[at] ? 0 : Math.max(stock[at], 0);
    const text = node.data("narrow")
      ? amount(stock[at]) + (short[at] ? " !" : "")
      : stockText(onHand[at], owed, short[at]);
    node.data({
      playing: true,
      stock: stock[at],
      short: Boolean(short[at]),
      level: Math.round((100 * free) / frames.fullest[column]),
      playLabel: `${node.data("title")}${node.data("compact") ? "  " : "\n"}${text}`,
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
      playLabel: amount(moving) + (out ? "\noutage" : ""),
    });
  }
  cy.edges().style("line-dash-offset", reducedMotion() ? 0 : -5 * period);
}

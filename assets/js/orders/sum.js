// The sum behind a site's order, and where its stock is heading.

import { plotlyLoaded } from "../plotly_loaded.js";
import { nodeFor, productOf } from "../products/view.js";
import { dateText, periodNoun } from "../scenario/labels.js";
import { nodeOf } from "../scenario/reading.js";
import { select, setView, showProduct, state } from "../store.js";
import { h } from "../ui/dom.js";
import { figure } from "../ui/numbers.js";

/**
 * @typedef {{product: string | null, node: string}} Place
 * @typedef {"level" | "stock" | "on_order" | "to_ship" | "damping" | "buyers_order"} Term
 * @typedef {Place & Record<Term | "period" | "wish" | "order", number>
 *   & {adjustment: string | null, projection: number[]}} Site As `Site` in netout_core/ordering/lists.py.
 */

/** The last entry marks a term that shows only where it plays a part. @type {[Term, string, boolean?][]} */
const TERMS = [
  ["level", "Level to order up to"],
  ["stock", "Less its stock"],
  ["on_order", "Less what is on its way"],
  ["to_ship", "Plus what it has yet to ship", true],
  ["damping", "Damped by the gain", true],
  ["buyers_order", "Plus what its buyers order", true],
];
/** @type {Record<string, string>} */
const ADJUSTMENTS = {
  floor: "Raised to zero",
  off_day: "Held until its order day",
  minimum: "Held, being under its minimum",
  pack: "Rounded up to whole packs",
  whole_units: "Rounded up to whole units",
  recorded: "Replaced by the recorded order",
};
const COLOURS = { stock: "#5b6ee1", waiting: "#d6334a", owed: "#8a93a3" };
const CHART = { width: 330, height: 135 };
const MOST_LABELLED = 8;

/** Whole amounts have no decimals. @param {number} value */
export const amount = (value) =>
  Number.isInteger(value) ? value.toLocaleString("en").replace("-", "−") : figure(value);

/** @param {Place} place */
export function hasCustomers({ product, node }) {
  const { range, scenario } = state;
  const shared = nodeOf(range ?? scenario, node) ?? {}; // it may have gone since the list was made
  return Boolean((range && product ? nodeFor(productOf(range, product), shared) : shared).demand);
}

/** @param {Site} site */
function terms(site) {
  /** @type {(label: string, value: number) => HTMLElement} */
  const term = (label, value) => h("div", {}, h("dt", {}, label), h("dd", {}, amount(value)));
  return h(
    "dl",
    {},
    TERMS.map(
      ([name, label, optional]) => (!optional || site[name] !== 0) && term(label, site[name]),
    ),
    site.adjustment && term(ADJUSTMENTS[site.adjustment], site.order - site.wish),
    term("Order", site.order),
  );
}

/** @param {Site} site */
function projection(site) {
  const { scenario } = state;
  const noun = periodNoun(scenario);
  const stock = [site.stock, ...site.projection];
  const when = (/** @type {number} */ ahead) =>
    dateText(scenario, site.period + ahead) ?? `${noun} ${site.period + ahead}`;
  const labels = ["now", ...site.projection.map((_, ahead) => when(ahead))];
  const texts = stock.map((value) => amount(Math.abs(value) < 10 ? value : Math.round(value)));
  const short = hasCustomers(site) ? COLOURS.waiting : COLOURS.owed;
  const isLabelled = stock.length <= MOST_LABELLED;
  const bars = {
    type: "bar",
    y: stock,
    marker: { color: stock.map((value) => (value < 0 ? short : COLOURS.stock)) },
    ...(isLabelled && {
      text: texts,
      textposition: "outside",
      cliponaxis: false,
    }),
  };
  const ticks = [...stock.keys()].filter((at) => at % Math.ceil(stock.length / 6) === 0);
  const layout = {
    ...CHART,
    font: { family: "Inter, system-ui, sans-serif", size: 11 },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    margin: { l: 8, r: 8, t: 8, b: 22 },
    xaxis: {
      tickangle: 0,
      tickvals: ticks,
      ticktext: ticks.map((at) => labels[at].replace(/(?<=^\d+ \w+) \d+$/, "")), // no year
      zeroline: false,
      showgrid: false,
    },
    yaxis: { automargin: true, nticks: 4, showgrid: !isLabelled, showticklabels: !isLabelled },
  };
  const said = labels.map((label, at) => `${label}: ${texts[at]}`).join(", ");
  const plot = h("div", { role: "img", "aria-label": said, style: `height: ${CHART.height}px` });
  plotlyLoaded().then(() => window.Plotly.newPlot(plot, [bars], layout, { staticPlot: true }));
  const caption = `Stock expected at each ${noun}'s end${site.order ? ", with this order" : ""}`;
  return h("figure", {}, h("figcaption", { class: "hint" }, caption), plot);
}

/** @param {Place} place @param {Site} [site] A site without a count has no sum. */
export function siteSum({ product, node }, site) {
  const onclick = () => {
    if (product) showProduct(product);
    if (nodeOf(state.scenario, node)) select([node]);
    setView({ nodeSection: "Today", unfolded: true });
  };
  const label = site ? "Correct its stock or open orders" : "Type its stock";
  const correct = h("button", { type: "button", class: "link", onclick }, label);
  return h(
    "div",
    { class: "order-sum" },
    h("div", {}, site && terms(site), correct),
    site && projection(site),
  );
}

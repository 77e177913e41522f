// An edge's form, and a node's list of links.

import { connectNodes } from "../canvas/commands.js";
import { nodeFinder } from "../canvas/search.js";
import { config } from "../config.js";
import { setEdge } from "../scenario/edits.js";
import { edgesAt, isSource, nodeOf } from "../scenario/reading.js";
import { edgeSpec, settingSpec } from "../scenario/specs.js";
import { edit, select, state } from "../store.js";
import { button, h } from "../ui/dom.js";
import { checkField, numberField, refreshing } from "../ui/fields.js";
import { percent } from "../ui/numbers.js";
import { anyUsed, form, specsIn, typedStartHint } from "./forms.js";
import { latenessForm, latenessWay } from "./lateness.js";
import { compact, fold, hint, row, spanList } from "./parts.js";

const MOST_LISTED = 40;

export function edgeSection(index) {
  const { to, outages = [] } = state.scenario.edges[index];
  const siblings = edgesAt(state.scenario, "to", to);
  const changeOutages = (removed) => {
    const now = state.scenario.edges[index].outages ?? [];
    const added = { start: Math.floor(settingSpec("periods").value() / 2), periods: 5 };
    const next =
      removed === undefined
        ? [...now, added].slice(0, config.limits.SPANS)
        : now.toSpliced(removed, 1);
    edit((scenario) => setEdge(scenario, index, "outages", next));
  };
  const specs = (section) => specsIn("edge", section, (name) => edgeSpec(index, name));
  // Between several suppliers the price decides, so it is not folded away.
  const price = siblings.length > 1 && edgeSpec(index, "unit_cost");
  const deliveries = () => specs("deliveries").filter(({ name }) => name !== price.name);
  const build = () => [
    numberField(edgeSpec(index, "fraction")),
    siblings.length > 1
      ? shares(siblings.slice(0, MOST_LISTED), index)
      : hint("The only supplier gets the whole order."),
    form(specs("edge").filter(({ name }) => name !== "fraction")),
    price && compact(price),
    fold(
      { title: "Capacity and outages", used: outages.length > 0 || anyUsed(specs("limits")) },
      form(specs("limits"), { sliders: false }),
      spanList(
        "outage",
        outages,
        ["start", "periods"],
        (path) => edgeSpec(index, `outages.${path}`),
        changeOutages,
      ),
      outages.length > 0 && siblings.length > 1 && checkField(settingSpec("reroute")),
    ),
    fold(
      {
        title: `Lateness${price ? "" : ", cost"} and goods in transit`,
        used: anyUsed([edgeSpec(index, "late"), ...deliveries()]),
      },
      latenessForm(index),
      form(deliveries(), { sliders: false }),
      typedStartHint(edgeSpec(index, "in_transit")),
    ),
  ];
  return { shape: [siblings, outages.length, latenessWay.value()], build };
}

/** How the buyer splits its orders, so that rescaling happens in view. */
function shares(indices, current) {
  const part = (index) => {
    const element = h("button", {
      type: "button",
      "aria-pressed": String(index === current),
      onclick: () => select([], [index]),
    });
    return refreshing(element, () => {
      const { from, fraction } = state.scenario.edges[index];
      element.style.flexGrow = fraction * 100;
      element.textContent = element.title = `${percent(fraction)} from ${from}`;
    });
  };
  return h(
    "div",
    { class: "shares", role: "group", "aria-label": "The buyer's suppliers" },
    indices.map(part),
  );
}

export function linksSection(id) {
  const { scenario } = state;
  const sides = [
    { title: "Suppliers", own: "to", other: "from", add: (name) => connectNodes(name, id) },
    { title: "Buyers", own: "from", other: "to", add: (name) => connectNodes(id, name) },
  ].slice(isSource(nodeOf(scenario, id)) ? 1 : 0);
  const lists = sides.map(({ own }) => edgesAt(scenario, own, id));
  const build = () =>
    sides.map(({ title, other, add }, side) => [
      row(h("h3", {}, title), nodeFinder(`Add a ${title.toLowerCase().slice(0, -1)}…`, add)),
      lists[side].slice(0, MOST_LISTED).map((index) =>
        h(
          "div",
          { class: "link-row" },
          button(scenario.edges[index][other], () => select([], [index]), {
            look: "quiet",
            tip: "Select this edge",
          }),
          compact(edgeSpec(index, "fraction")),
          compact(edgeSpec(index, "lead_time")),
        ),
      ),
      lists[side].length > MOST_LISTED &&
        hint(`${lists[side].length - MOST_LISTED} more are in the edge table.`),
    ]);
  return {
    shape: lists.map((list, side) =>
      list.map((index) => [index, scenario.edges[index][sides[side].other]]),
    ),
    build,
  };
}

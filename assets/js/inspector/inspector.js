// The form below the canvas: for what is selected, or else for demand and the run.

import { deleteSelection } from "../canvas/commands.js";
import { edgeName, isSource, nodeOf, stockNodes } from "../scenario/reading.js";
import { nameSpec } from "../scenario/specs.js";
import { select, setView, state, watch } from "../store.js";
import { button, byId, h } from "../ui/dom.js";
import { rebuild, refreshFields, textField } from "../ui/fields.js";
import { demandSection } from "./demand.js";
import { edgeSection, linksSection } from "./edges.js";
import { settingsSection, stockSection } from "./settings.js";
import { hasTodaySection, todaySection } from "./today.js";
import { whySection } from "./why.js";

// A section is {shape, build}. It is rebuilt when its shape changes, and otherwise only
// refreshed, so that a slider stays under the hand that drags it.
function subject() {
  const { scenario, selection } = state;
  const stock = selection.nodes.filter((id) => !isSource(nodeOf(scenario, id)));
  const count = selection.nodes.length + selection.edges.length;
  if (!count) {
    const served = stockNodes(scenario)
      .filter((node) => node.demand)
      .map((node) => node.id);
    return {
      memory: "settingsSection",
      sections: {
        Demand: () => demandSection(served, true),
        Settings: settingsSection,
      },
    };
  }
  if (count === 1 && selection.edges.length) {
    const [index] = selection.edges;
    return {
      title: `Edge ${edgeName(scenario.edges[index])}`,
      sections: { Edge: () => edgeSection(index) },
    };
  }
  const [only] = count === 1 ? selection.nodes : [];
  return {
    memory: "nodeSection",
    node: only,
    title: `${count} selected`,
    sections: {
      ...(stock.length && {
        Stock: () => stockSection(stock),
        Demand: () => demandSection(stock, false),
        ...(hasTodaySection() && { Today: () => todaySection(stock) }),
      }),
      ...(only !== undefined && { Links: () => linksSection(only) }),
      ...(only !== undefined && stock.length && { "Why this order?": () => whySection(only) }),
    },
  };
}

function head({ node, title, sections, memory }, current) {
  const names = Object.keys(sections);
  const tab = (name) => {
    const onclick = () => setView({ [memory]: name, unfolded: true });
    return h(
      "button",
      { type: "button", "aria-pressed": String(name === current), "data-key": name, onclick },
      name,
    );
  };
  return h(
    "div",
    { class: "inspector-head" },
    node !== undefined
      ? textField({ ...nameSpec(node), hideLabel: true })
      : title && h("h2", {}, title),
    names.length > 1 &&
      h("div", { class: "tabs", role: "group", "aria-label": "Sections" }, names.map(tab)),
    h(
      "div",
      { class: "tools" },
      title && button("Delete", deleteSelection, { symbol: "trash-2", look: "quiet bare" }),
      title &&
        button("Back to demand and run settings", () => select(), {
          symbol: "x",
          look: "quiet bare",
        }),
      button("Fold or unfold", () => setView({ unfolded: isFolded() }), {
        symbol: "chevron-down",
        look: "quiet bare fold",
      }),
    ),
  );
}

const isFolded = () => !(state.view.unfolded ?? !(state.lesson || state.view.presenter));

export function startInspector() {
  const root = byId("inspector");
  const [top, body] = [h("div"), h("div", { class: "inspector-body" })];
  root.classList.add("panel");
  root.append(top, body);
  root.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && !event.defaultPrevented) byId("canvas").focus();
  });
  let shown = {};
  const show = () => {
    const found = subject();
    const names = Object.keys(found.sections);
    const current = names.includes(state.view[found.memory]) ? state.view[found.memory] : names[0];
    const section = found.sections[current]?.() ?? { build: () => [] };
    const keys = {
      top: JSON.stringify([state.opening, state.selection, found.title, names, current]),
    };
    keys.body = keys.top + JSON.stringify(section.shape);
    if (keys.top !== shown.top) rebuild(top, () => [head(found, current)]);
    if (keys.body !== shown.body) rebuild(body, section.build);
    shown = keys;
    refreshFields(root);
    root.classList.toggle("folded", isFolded());
  };
  watch(
    () => [state.scenario, state.selection, state.result, state.view, state.frames, state.lesson],
    show,
  );
}

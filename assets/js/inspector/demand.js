// Demand for one node, for those selected, or for all that have it.

import { config } from "../config.js";
import { demandKinds, hasSpread, setDemandKind } from "../scenario/demand.js";
import { setNodes, setSetting } from "../scenario/edits.js";
import { periodNoun } from "../scenario/labels.js";
import { nodeOf } from "../scenario/reading.js";
import { nodeSpec, settingSpec } from "../scenario/specs.js";
import { edit, state } from "../store.js";
import { button, h, svg } from "../ui/dom.js";
import { numberField, refreshing, selectField } from "../ui/fields.js";
import { listField } from "../ui/lists.js";
import { figure } from "../ui/numbers.js";
import { form, specsIn } from "./forms.js";
import { anticipateSwitch, knownShape, profileFields, setAsideList } from "./known.js";
import { compact, fold, grid, hint, row, spanList } from "./parts.js";

const isRandom = ({ kind }) => !["series", "constant"].includes(kind);

export const newDraw = () =>
  button(
    "New random draw",
    () => edit((s) => setSetting(s, "seed", ((s.seed ?? 1) % config.limits.SEED) + 1)),
    { symbol: "dices" },
  );

export function demandSection(ids, everywhere) {
  const demandOf = (id) => nodeOf(state.scenario, id).demand;
  const served = ids.filter(demandOf);
  const demands = served.map(demandOf);
  const kinds = [...new Set(ids.map((id) => demandOf(id)?.kind ?? "none"))];
  const sameEvents = new Set(demands.map((demand) => JSON.stringify(demand.events))).size === 1;
  const events = sameEvents ? (demands[0].events ?? []) : null;
  const drawn =
    demands.some(isRandom) || (everywhere && state.scenario.edges.some(({ late }) => late));
  const build = () => {
    if (!ids.length)
      return [hint("No node has demand yet. Select a stock node, and open its Demand section.")];
    const top = row(
      everywhere && hint(ids.length > 1 ? `At ${ids.length.toLocaleString("en")} shops` : `At ${ids[0]}`),
      kindPicker(ids, kinds),
      drawn && newDraw(),
    );
    if (!served.length) return [top, hint("Choose a kind of demand to give this node customers.")];
    const field = (name) => nodeSpec(served, `demand.${name}`);
    const all = (kind) => demands.every((demand) => demand.kind === kind);
    const generated = demands.every((demand) => demand.kind !== "series");
    return [
      top,
      numberField(field("mean")),
      demands.some(hasSpread) && numberField(field("sd")),
      all("ar1") && numberField(field("correlation")),
      all("uniform") && grid(compact(field("low")), compact(field("high"))),
      preview(ids.length === 1 ? ids[0] : null),
      anticipateSwitch(served),
      fold(
        generated ? "Start, trend, season and events" : "Values, profile and events",
        all("series") && served.length === 1 && valuesField(served[0]),
        grid(
          [
            "start",
            "max",
            ...(generated ? ["trend", "season.amplitude", "season.period"] : []),
            ...(all("series") ? ["series_mean"] : []),
          ].map((name) => compact(field(name))),
        ),
        profileFields(served),
        everywhere &&
          demands.filter(isRandom).length > 1 &&
          form(specsIn("setting", "together", settingSpec)),
        events
          ? eventList(served, events)
          : hint("These nodes have different events. Select one to edit its own."),
      ),
      setAsideList(served),
    ];
  };
  const shape = [ids, demands.map(isRandom), drawn, kinds, events?.length, knownShape(served)];
  return { shape, build };
}

function kindPicker(ids, kinds) {
  return selectField({
    key: "demand kind",
    label: "Kind of demand",
    hideLabel: true,
    options: [
      ...(kinds.length > 1 ? [["mixed", "Mixed kinds"]] : []),
      ...demandKinds(),
      ["none", "No demand"],
    ],
    value: () => (kinds.length > 1 ? "mixed" : kinds[0]),
    commit: (kind) => kind !== "mixed" && edit((scenario) => setDemandKind(scenario, ids, kind)),
  });
}

function eventList(ids, events) {
  const change = (index) => {
    const now = nodeOf(state.scenario, ids[0]).demand.events ?? [];
    const added = { start: Math.floor(settingSpec("periods").value() / 2), periods: 5, factor: 2 };
    const next =
      index === undefined ? [...now, added].slice(0, config.limits.SPANS) : now.toSpliced(index, 1);
    edit((scenario) => setNodes(scenario, ids, "demand.events", next));
  };
  return spanList(
    "event",
    events,
    ["start", "periods", "factor", "known"],
    (path) => nodeSpec(ids, `demand.events.${path}`),
    change,
  );
}

function valuesField(id) {
  const spec = nodeSpec([id], "demand.values");
  return listField({ ...spec, label: spec.help }, "textarea");
}

/** The draws that the run uses, for a node or, with null, summed over the network. */
function preview(id) {
  const area = svg("path");
  const chart = svg("svg", { preserveAspectRatio: "none", "aria-hidden": "true" });
  const caption = h("figcaption");
  chart.append(area);
  const element = h("figure", { class: "preview" }, chart, caption);
  return refreshing(element, () => {
    const values = state.result?.previews.get(id);
    element.classList.toggle("stale", !values);
    if (!values) return;
    const top = Math.max(...values);
    const steps = values.map((value) => `V${top ? 1 - value / top : 1}h1`).join("");
    chart.setAttribute("viewBox", `0 0 ${values.length} 1`);
    area.setAttribute("d", `M0 1${steps}V1z`);
    const { unit, demand_correlation: together } = state.scenario;
    caption.textContent =
      `${id === null ? "Total demand" : "Demand"} by ${periodNoun(state.scenario)}, ` +
      `up to ${figure(top)}${unit ? ` ${unit}` : ""}` +
      (together && id === null ? `. The nodes move together at ${together}.` : "");
  });
}

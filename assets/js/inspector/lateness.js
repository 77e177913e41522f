// An edge's lateness, stated as people know it, and the chances that follow.

import { config } from "../config.js";
import { setEdge } from "../scenario/edits.js";
import { length } from "../scenario/labels.js";
import { latenessOf, leadTimes } from "../scenario/lateness.js";
import { edgeName, nodeOf } from "../scenario/reading.js";
import { edgeSpec, withUnit } from "../scenario/specs.js";
import { edit, state, update } from "../store.js";
import { ask } from "../transport.js";
import { fill, h } from "../ui/dom.js";
import { refreshing, selectField } from "../ui/fields.js";
import { listField } from "../ui/lists.js";
import { toast } from "../ui/messages.js";
import { percent } from "../ui/numbers.js";
import { option } from "../ui/options.js";
import { compact, grid } from "./parts.js";

const MOST_BARS = 12;

/** @type {Record<string, Record<string, object>>} */
const WAYS = {
  share: {
    on_time: {
      label: "On time",
      help: "The share of shipments that come within the lead time.",
      max: 1,
      scale: 100,
      unit: "%",
    },
    late_by: {
      label: "The rest is late by",
      help: "Periods, on average. 1.5 means that half are 1 late, and half 2.",
      measure: "periods",
      min: 1,
    },
  },
  spread: {
    mean: {
      label: "Mean lead time",
      help: "The edge's lead time becomes the shortest that a shipment takes.",
      measure: "periods",
      min: 1,
    },
    sd: { label: "Its spread", help: "The lead time's standard deviation.", measure: "periods" },
  },
};

export const latenessWay = option("lateness", "Lateness as", "share", {
  options: [
    ["share", "A share on time"],
    ["spread", "A mean and a spread"],
    ["chances", "A chance for each delay"],
  ],
});

/**
 * What was last typed. It stands while its answer is awaited, and then for as long as the edge is
 * as that answer left it: an edge that is never late does not tell how late the rest would be.
 * @type {{name: string, values: Record<string, number>, edge?: object} | null}
 */
let typed = null;

/** @param {Untyped} edge @returns {Record<string, number>} */
function statedOf(edge) {
  const stands = typed && typed.name === edgeName(edge) && (typed.edge ?? edge) === edge;
  return { ...latenessOf(edge), ...(stands ? typed?.values : {}) };
}

/** @param {number} index @param {string} name @param {number} value */
async function restate(index, name, value) {
  const { opening, scenario } = state;
  const edge = scenario.edges[index];
  const [way, known] = [latenessWay.value(), statedOf(edge)];
  if (known[name] === value) return;
  const values = Object.fromEntries(Object.keys(WAYS[way]).map((key) => [key, known[key]]));
  values[name] = value;
  typed = { name: edgeName(edge), values };
  const least = way === "spread" && {
    least: (nodeOf(scenario, edge.from).processing_time ?? 0) + 1,
  };
  const reply = await ask("lateness", { stated: { ...values, ...least } });
  if (!reply) return; // a newer statement has taken its place
  const isThere = (/** @type {Untyped} */ found) => edgeName(found) === edgeName(edge);
  const at = state.opening === opening ? state.scenario.edges.findIndex(isThere) : -1;
  if (reply.error || at < 0) {
    typed = null;
    if (reply.error) toast(reply.error);
    return update({ view: { ...state.view } }); // so that the form shows the edge as it is
  }
  const changes = Object.entries(reply).filter(
    ([path, now]) => String(now) !== String(state.scenario.edges[at][path] ?? ""),
  );
  edit((/** @type {Untyped} */ before) =>
    changes.reduce((changed, [path, now]) => setEdge(changed, at, path, now), before),
  );
  typed = { name: edgeName(edge), values, edge: state.scenario.edges[at] };
}

/** A bar for each lead time, or for a few together where there are many. @param {number} index */
function chances(index) {
  const element = h("ol", { class: "chances", "aria-label": "The chance of each lead time" });
  return refreshing(element, () => {
    const times = leadTimes(state.scenario.edges[index]);
    const likely = times.map(({ chance }) => chance >= 0.005).lastIndexOf(true) + 1;
    const width = Math.ceil(likely / MOST_BARS) || 1;
    /** @type {{periods: number, chance: number, count: number}[]} */
    const bars = [];
    for (const [delay, { periods, chance }] of times.entries()) {
      const place = Math.floor(Math.min(delay, likely - 1) / width);
      bars[place] ??= { periods, chance: 0, count: 0 };
      bars[place].chance += chance;
      bars[place].count += 1;
    }
    const most = Math.max(...bars.map(({ chance }) => chance));
    element.hidden = times.length === 1;
    fill(
      element,
      bars.map(({ periods, chance, count }) => {
        const last = periods + count - 1;
        const span = count > 1 ? `${periods}–` : "";
        return h(
          "li",
          { style: `--height: ${chance / most}` },
          h("span", {}, percent(chance)),
          h("span", {}, span + (bars.length > 4 ? last : length(state.scenario, last))),
        );
      }),
    );
  });
}

/** @param {number} index */
export function latenessForm(index) {
  const boxes = Object.entries(WAYS[latenessWay.value()] ?? {}).map(([name, about]) =>
    compact(
      withUnit({
        key: `lateness ${name}`,
        min: 0,
        max: config.limits.LEAD_TIME,
        ...about,
        eager: false,
        value: () => statedOf(state.scenario.edges[index])[name],
        commit: (/** @type {number} */ value) => restate(index, name, value),
      }),
    ),
  );
  return [
    selectField(latenessWay),
    boxes.length ? grid(boxes) : listField(edgeSpec(index, "late")),
    chances(index),
  ];
}

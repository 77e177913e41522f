// Hides the periods that have not been played, and with them the verdict, so that a class can predict.

import { setView, state, watch } from "../store.js";
import { onActions, onKeys } from "../ui/actions.js";
import { button, byId, h } from "../ui/dom.js";
import { unpack } from "../ui/numbers.js";

// A period's demand comes after its orders are placed.
const KNOWN_A_PERIOD_LATER = /demand$/;
const BAND = /M(\d+),0L(\d+),0L\d+,1L\d+,1Z/g;

/**
 * The last period that the page may show, or null for all. An explanation gives the answer anyway.
 * @returns {number | null}
 */
export const lastSeen = () =>
  state.view.hideFuture && !state.lesson?.explained ? (state.view.period ?? 0) : null;

/**
 * A trace with its numbers unpacked, and gaps for those after `period`.
 * @param {Untyped} trace
 * @param {number} period
 */
function traceUntil(trace, period) {
  const [x, y] = [trace.x && unpack(trace.x), unpack(trace.y)];
  if (trace.dx) return { ...trace, x, y }; // a target that never moves
  const last = period - Number(KNOWN_A_PERIOD_LATER.test(trace.meta.series));
  /** @type {(value: number, index: number) => number} */
  const known = (value, index) => ((x ? x[index] : index) <= last ? value : Number.NaN);
  return { ...trace, x, y: y.map(known) };
}

/**
 * Bands of outages and demand events, as far as they have come.
 * @param {Untyped[]} shapes
 * @param {number} period
 */
function shapesUntil(shapes, period) {
  /** @type {(whole: string, start: string, stop: string) => string} */
  const cut = (_, start, stop) => {
    const end = Math.min(Number(stop), period);
    return Number(start) < end ? `M${start},0L${end},0L${end},1L${start},1Z` : "";
  };
  return shapes
    .map((shape) =>
      shape.path
        ? { ...shape, path: shape.path.replace(BAND, cut) }
        : { ...shape, x1: Math.min(shape.x1, period) },
    )
    .filter((shape) => shape.path || shape.x0 < shape.x1);
}

/**
 * A figure by period, without what comes after `period`. Its y axes fit what is left, since their
 * whole range would tell of a backlog to come.
 * @param {{data: Untyped[], layout: Untyped}} figure
 * @param {number} period
 */
export function figureUntil({ data, layout }, period) {
  const traces = data.map((trace) => traceUntil(trace, period));
  const shapes = shapesUntil(layout.shapes ?? [], period);
  /** @param {string} axis such as "y2" */
  const scaleOf = (axis) => layout[axis.replace("y", "yaxis")].matches ?? axis;
  /** @param {string} name such as "yaxis2" */
  const fitted = (name) => {
    let [lowest, highest] = [0, 0];
    for (const { y, yaxis } of traces)
      if (scaleOf(yaxis) === scaleOf(name.replace("axis", "")))
        for (const value of y)
          if (!Number.isNaN(value))
            [lowest, highest] = [Math.min(lowest, value), Math.max(highest, value)];
    // In round steps, so that the axis does not move in every period.
    const step = 10 ** Math.floor(Math.log10(Math.max(highest - lowest, 1))) / 4;
    [lowest, highest] = [Math.floor(lowest / step) * step, Math.ceil(highest / step) * step];
    const span = Math.max(highest - lowest, 1);
    const headroom = shapes.length ? 1.3 : 1.06; // bands have their labels at the top
    return [name, { ...layout[name], range: [lowest - 0.04 * span, lowest + headroom * span] }];
  };
  const axes = Object.keys(layout).filter((name) => name.startsWith("yaxis"));
  const uirevision = `${layout.uirevision} so far`;
  return {
    data: traces,
    layout: { ...layout, ...Object.fromEntries(axes.map(fitted)), shapes, uirevision },
  };
}

function toggle() {
  const { hideFuture, period } = state.view;
  setView({ hideFuture: !hideFuture, period: period ?? 0 });
}

export function startFuture() {
  const question = h("p", { class: "headline" }, "What happens next? The result is hidden.");
  const reveal = button("Reveal", toggle, { look: "primary" });
  byId("summary").before(h("div", { id: "prediction", class: "panel" }, question, reveal));
  onActions({ hideFuture: toggle });
  onKeys({ h: toggle });
  watch(
    () => [lastSeen() === null, state.view.hideFuture, state.view.tab],
    () => {
      const hidden = lastSeen() !== null;
      document.documentElement.classList.toggle("future-hidden", hidden);
      // The other tabs are about the whole run.
      if (hidden && state.view.tab !== "charts") setView({ tab: "charts" });
      for (const control of document.querySelectorAll("[data-action=hideFuture]"))
        control.ariaPressed = String(Boolean(state.view.hideFuture));
    },
  );
}

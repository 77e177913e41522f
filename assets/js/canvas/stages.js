// Plays a period on the canvas, or on two of them for both policies.

import { lastSeen } from "../panels/future.js";
import { framesNow, periodMs, playsBoth, shownPeriod, shownPolicy } from "../panels/playback.js";
import { state, watch } from "../store.js";
import { byId } from "../ui/dom.js";
import { amount, showFrame } from "./frames.js";
import { cy } from "./instance.js";
import { OrderLayer } from "./orders.js";
import { redrawnTwin, showTwin } from "./twin.js";

const LEAST_ORDER = 0.05;

/** @type {{frames?: object, until?: number | null, fullest: number[], busiest: number}} */
let scales = { fullest: [], busiest: 0 };

/**
 * What a full node and the widest edge stand for. Both policies share them, so that they compare,
 * and they come only from the periods that may be seen.
 * @param {Untyped} frames
 */
function scalesOf(frames) {
  const until = lastSeen();
  if (scales.frames === frames && scales.until === until) return scales;
  /** @type {(values: Float64Array, columns: number) => Float64Array} */
  const seen = (values, columns) =>
    until === null ? values : values.subarray(0, (until + 1) * columns);
  const fullest = Array(frames.nodes.size).fill(1e-9);
  let busiest = 1e-9;
  for (const { stock, inTransit } of [frames.networked, frames.local]) {
    // Backlog counts, or a crumb would fill a supplier that mostly owes.
    seen(stock, fullest.length).forEach((value, at) => {
      fullest[at % fullest.length] = Math.max(fullest[at % fullest.length], Math.abs(value));
    });
    busiest = seen(inTransit, frames.edges.size).reduce((a, b) => Math.max(a, b), busiest);
  }
  scales = { frames, until, fullest, busiest };
  return scales;
}

/**
 * @param {{graph: Untyped, orders: OrderLayer}} stage
 * @param {Untyped} frames
 * @param {string} policy
 * @param {number} period
 */
function play({ graph, orders }, frames, policy, period) {
  graph.batch(() => showFrame(graph, { ...frames, ...scalesOf(frames) }, policy, period));
  // Pointing at a chart shows a period too, but should set nothing moving.
  if (state.view.period == null) return orders.clear();
  orders.show((index) => {
    const order = frames[policy].orders[period * frames.edges.size + frames.edges.get(index)];
    return Math.abs(order) >= LEAST_ORDER ? amount(order) : "";
  }, periodMs());
}

export function startStages() {
  const main = { graph: cy, orders: new OrderLayer(byId("canvas-overlay")) };
  /** @type {{graph: Untyped, orders: OrderLayer}} */
  const second = { graph: null, orders: new OrderLayer(byId("twin-overlay")) };
  const show = () => {
    const [period, frames] = [shownPeriod(), framesNow()];
    if (period !== null && frames) {
      byId("canvas-panel").classList.add("playing");
      play(main, frames, shownPolicy(), period);
      if (!playsBoth()) return;
      second.graph ??= redrawnTwin();
      play(second, frames, "local", period);
    } else if (period === null || !state.result?.ran) {
      byId("canvas-panel").classList.remove("playing");
      cy.elements("[?playing]").data("playing", false);
      main.orders.clear();
    }
  };
  const rebuild = () => {
    second.graph = null;
    for (const { orders } of [main, second]) orders.clear();
    show();
  };
  watch(
    () => [playsBoth()],
    () => showTwin(playsBoth()),
  );
  watch(() => [state.scope, playsBoth(), state.view.theme], rebuild);
  cy.on("arranged", rebuild);
  watch(() => [state.frames, shownPeriod(), shownPolicy(), state.view.period, lastSeen()], show);
}

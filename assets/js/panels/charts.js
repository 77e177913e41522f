// The four charts, and one cursor across them all. It is plain elements, so plotly need not draw.

import { POLICIES } from "../config.js";
import { cursorHeading } from "../scenario/labels.js";
import { setView, state, watch } from "../store.js";
import { byId, figuresTable, fill, h } from "../ui/dom.js";
import { figure } from "../ui/numbers.js";
import { startDrawing } from "./chart_drawing.js";
import { highlight, startLegend, toggle } from "./legend.js";
import { shownPeriod } from "./playback.js";
import { totalsTable } from "./totals.js";

const PICK_DISTANCE = 14;
let plot = null;

/** Each chart's axes. Plotly keeps their pixel geometry only in `_fullLayout`. */
function charts() {
  const layout = plot._fullLayout;
  return plot.data?.length ? layout._subplots.cartesian.map((name) => layout._plots[name]) : [];
}

/** A trace's value in a period. A thinned series gives its nearest kept point. */
function valueAt({ x, y }, period) {
  if (!x) return y[period];
  const after = x.findIndex((kept) => kept >= period);
  return after < 0
    ? y.at(-1)
    : y[after > 0 && period - x[after - 1] < x[after] - period ? after - 1 : after];
}

const mainTraces = () =>
  plot._fullData.filter(({ meta }) => ["orders", "stock"].includes(meta.series));

function pointed(event) {
  const { left, top } = plot.getBoundingClientRect();
  const [x, y] = [event.clientX - left, event.clientY - top];
  const within = (at, axis) => at >= axis._offset && at <= axis._offset + axis._length;
  const chart = charts().find(({ xaxis, yaxis }) => within(x, xaxis) && within(y, yaxis));
  return (
    chart && {
      chart,
      x,
      y,
      period: Math.max(0, Math.round(chart.xaxis.p2d(x - chart.xaxis._offset))),
    }
  );
}

function nearestNode({ chart: { xaxis, yaxis }, y, period }) {
  const distances = mainTraces()
    .filter((trace) => trace.yaxis === yaxis._id && trace.xaxis === xaxis._id)
    .map((trace) => [
      Math.abs(yaxis.d2p(valueAt(trace, period)) + yaxis._offset - y),
      trace.meta.node,
    ]);
  return distances
    .filter(([distance]) => distance < PICK_DISTANCE)
    .sort(([a], [b]) => a - b)[0]?.[1];
}

function readout(period, at) {
  const traces = mainTraces();
  const side = at.x > plot.clientWidth / 2 ? "left: 52px" : "right: 12px";
  if (!traces.length) {
    const totals = totalsTable(plot._fullData, period, valueAt);
    return h("div", { class: "readout", style: side }, totals);
  }
  const cell = (node, series, policy) =>
    figure(
      valueAt(
        traces.find(
          ({ meta }) => meta.node === node && meta.series === series && meta.policy === policy,
        ),
        period,
      ),
    );
  const near = nearestNode(at);
  const rows = state.shown.legend
    .filter(({ node }) => traces.some(({ meta }) => meta.node === node))
    .map(({ node, colour, shape }) => [
      h(
        "span",
        { class: node === near && "near" },
        h("span", { style: `color: ${colour}` }, shape),
        ` ${node}`,
      ),
      ...["orders", "stock"].flatMap((series) =>
        POLICIES.map((policy) => cell(node, series, policy)),
      ),
    ]);
  const header = [
    cursorHeading(state.scenario, period, Boolean(traces[0].x)),
    "Order\nnetworked",
    "\nlocal",
    "Stock\nnetworked",
    "\nlocal",
  ];
  return h("div", { class: "readout", style: side }, figuresTable(header, rows));
}

let pointer = null;

function showCursor() {
  const period = pointer?.period ?? shownPeriod();
  const lines = (period === null ? [] : charts()).flatMap(({ xaxis, yaxis }) => {
    const x = xaxis.d2p(period);
    const style = `left: ${xaxis._offset + x}px; top: ${yaxis._offset}px; height: ${yaxis._length}px`;
    return x >= 0 && x <= xaxis._length ? [h("div", { class: "cursor", style })] : [];
  });
  fill(byId("chart-cursor"), lines, pointer && state.shown && readout(period, pointer));
}

function followPointer() {
  const frame = byId("chart-frame");
  const move = (at) => {
    pointer = at ?? null;
    const under =
      pointer &&
      !state.view.overlay &&
      mainTraces().find((trace) => trace.xaxis === pointer.chart.xaxis._id);
    setView({ hoverPeriod: pointer?.period, hoverPolicy: under?.meta?.policy });
    showCursor();
  };
  let pressed = null;
  frame.addEventListener("pointermove", (event) => move(event.buttons ? null : pointed(event)));
  frame.addEventListener("pointerleave", () => move(null));
  frame.addEventListener("pointerdown", (event) => (pressed = { event, at: pointed(event) }), true);
  // Plotly covers the page while a button is down, so the release arrives at the document.
  document.addEventListener("pointerup", (event) => {
    const { event: down, at } = pressed ?? {};
    pressed = null;
    if (!at || Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > 4) return;
    const node = nearestNode(at);
    if (node !== undefined) toggle(node, event.shiftKey);
  });
}

export async function startCharts() {
  plot = byId("chart");
  await startDrawing(() => {
    highlight();
    showCursor();
  });
  startLegend();
  watch(() => [shownPeriod()], showCursor);
  watch(
    () => [state.opening, state.view.presenter],
    () => setView({ lockAxes: false }),
  );
  followPointer();
}

// Draws the four charts. It calls plotly itself, since dcc.Graph always draws everything again,
// which takes longer than all the rest of an edit.

import { config } from "../config.js";
import { state, watch } from "../store.js";
import { byId } from "../ui/dom.js";
import { unpack } from "../ui/numbers.js";
import { figureUntil, lastSeen } from "./future.js";

const HEADROOM = 0.35;
const USUAL_WIDTH = 800; // titles grow with charts that are wider
const BLANK = {
  data: [],
  layout: {
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    xaxis: { visible: false },
    yaxis: { visible: false },
  },
};
const AT_ONCE = {
  transition: { duration: 0 },
  frame: { duration: 0, redraw: false },
  mode: "immediate",
};

/**
 * An axis stays as it is while the lines fit it and fill much of it, so that the eye can compare.
 * One that they outgrow gets room for the next few steps of the slider.
 */
function nextRange([low, high], [lowest, highest]) {
  const span = highest - lowest;
  // Lines that never go below zero only have their margin there, which changes with the top alone.
  const dips = -lowest > 0.05 * span;
  const margin = highest > high ? Math.min(low, lowest) : low;
  const kept = [
    dips && lowest < low ? lowest - HEADROOM * span : margin,
    highest > high ? highest + HEADROOM * span : high,
  ];
  return span > 0.4 * (kept[1] - kept[0]) ? kept : [lowest, highest];
}

/** Keeps `#chart` in step with the state, and calls `drawn` after each change to its picture. */
export async function startDrawing(drawn) {
  const plot = byId("chart");
  let last = { frame: null, layout: null };
  let zoomResets = 0;
  let zoomed = null; // plotly keeps a y zoom only while the range that it is given stays the same

  function wanted() {
    const figure = state.shown?.figure ?? BLANK;
    const { data, layout } = lastSeen() === null ? figure : figureUntil(figure, lastSeen());
    const grown = Math.min(Math.max(plot.clientWidth / USUAL_WIDTH, 1), 1.3);
    const sized = {
      ...layout,
      annotations: layout.annotations?.map((title) => ({
        ...title,
        font: { size: Math.round(title.font.size * grown) },
      })),
      width: plot.clientWidth,
      height: plot.clientHeight,
      uirevision: `${layout.uirevision} ${zoomResets}`,
    };
    for (const name of Object.keys(layout).filter((key) => key.startsWith("yaxis"))) {
      const range =
        (state.view.lockAxes || (last.layout?.uirevision === sized.uirevision && !last.isGuess)) &&
        last.layout?.[name]?.range;
      if (range && (lastSeen() === null || state.view.lockAxes || zoomed === sized.uirevision))
        sized[name] = {
          ...layout[name],
          range:
            state.view.lockAxes || zoomed === sized.uirevision
              ? range
              : nextRange(range, layout[name].range),
        };
    }
    return { data, layout: sized };
  }

  async function draw() {
    const { data, layout } = wanted();
    const frame = JSON.stringify([layout, data.map(({ x, y, ...rest }) => [rest, Boolean(x)])]);
    const numbers = (values) => (values.bdata ? unpack(values) : values);
    const points = data.map(({ x, y }) => ({ y: numbers(y), ...(x && { x: numbers(x) }) }));
    const sameFrame = frame === last.frame;
    last = { frame, layout, isGuess: state.shown?.isGuess };
    // While the axes and the set of lines stay as they are, only the lines need moving.
    if (sameFrame && data.length) await window.Plotly.animate(plot, { data: points }, AT_ONCE);
    else
      await window.Plotly.react(
        plot,
        data.map((trace, index) => ({ ...trace, ...points[index] })),
        structuredClone(layout),
        { ...config.graph, doubleClick: false, doubleClickDelay: 500 },
      );
    drawn();
  }

  let [busy, due] = [false, false];
  async function follow() {
    due = true;
    if (busy) return;
    busy = true;
    document.body.dataset.charts = "coming";
    try {
      // A hidden tab has no size. It is drawn when it gets one.
      while (due && plot.clientWidth) {
        due = false;
        await draw();
      }
    } finally {
      busy = false;
      document.body.dataset.charts = "current";
    }
  }

  await follow();
  plot.on("plotly_relayout", (change) => {
    if (Object.keys(change).some((key) => key.startsWith("yaxis"))) zoomed = last.layout.uirevision;
    drawn();
  });
  plot.on("plotly_doubleclick", () => {
    zoomResets++;
    follow();
  });
  watch(() => [state.shown, state.view.lockAxes, state.view.tab === "charts", lastSeen()], follow);
  new ResizeObserver(
    () =>
      (plot.clientWidth !== last.layout.width || plot.clientHeight !== last.layout.height) &&
      follow(),
  ).observe(plot);
}

// The play bar. All periods come in one request, and then play in the browser.

import { POLICIES } from "../config.js";
import { isSource, modelText, nodeOf } from "../scenario/reading.js";
import { settingSpec } from "../scenario/specs.js";
import { select, setView, state, update, watch } from "../store.js";
import { follower } from "../transport.js";
import { actionButton, onActions, onKeys } from "../ui/actions.js";
import { byId, h, reducedMotion } from "../ui/dom.js";
import { toast } from "../ui/messages.js";
import { unpack } from "../ui/numbers.js";

const WHY = "Why this order?";
const MOST_HOVERED = 200_000; // values that hovering alone may fetch

const lastPeriod = () => settingSpec("periods").value() - 1;

/** The period on the canvas: the one under the pointer, else the play bar's, else null. */
export function shownPeriod() {
  const period = state.view.hoverPeriod ?? state.view.period;
  return period == null ? null : Math.min(period, lastPeriod());
}

export const shownPolicy = () => state.view.hoverPolicy ?? state.view.policy;

export const framesNow = () =>
  state.frames?.text === modelText(state.scenario) ? state.frames : null;

function explained() {
  const { nodes, edges } = state.selection;
  const one = nodes.length === 1 && !edges.length && !isSource(nodeOf(state.scenario, nodes[0]));
  return one && state.view.nodeSection === WHY ? nodes[0] : null;
}

function question() {
  const { scope, scenario, result, view } = state;
  if (shownPeriod() === null && explained() === null) return null;
  if (!scope || !result?.ran || result.text !== modelText(scenario)) return null;
  const nodes = scope.nodes.filter((node) => !isSource(node)).map((node) => node.id);
  if (
    view.period == null &&
    explained() === null &&
    (nodes.length + scope.edges.length) * lastPeriod() > MOST_HOVERED
  )
    return null;
  return { body: { scenario: result.text, nodes, edges: scope.edges, explain: explained() } };
}

function receive(reply, { body }) {
  if (reply.error) {
    if (state.view.period != null) toast(reply.error);
    return stop();
  }
  const order = (items) => new Map(items.map((item, index) => [item, index]));
  const frames = {
    text: body.scenario,
    explain: body.explain,
    nodes: order(body.nodes),
    edges: order(body.edges),
  };
  // Both policies share each node's scale, so that their levels compare.
  const fullest = body.nodes.map(() => 1e-9);
  let busiest = 1e-9;
  for (const policy of POLICIES) {
    const { stock, onHand, inTransit, terms } = reply[policy];
    const unpacked = Object.entries(terms).map(([name, values]) => [name, unpack(values)]);
    frames[policy] = {
      stock: unpack(stock),
      onHand: unpack(onHand),
      inTransit: unpack(inTransit),
      terms: Object.fromEntries(unpacked),
    };
    frames[policy].onHand.forEach(
      (value, at) => (fullest[at % fullest.length] = Math.max(fullest[at % fullest.length], value)),
    );
    busiest = frames[policy].inTransit.reduce((most, value) => Math.max(most, value), busiest);
  }
  update({ frames: { ...frames, fullest, busiest } });
}

const goTo = (period) =>
  setView({ period: Math.max(0, Math.min(period, lastPeriod())), playing: false });
const step = (by) => goTo(state.view.period == null ? 0 : state.view.period + by);
const stop = () => setView({ period: null, playing: false });

function playOrPause() {
  const { period, playing } = state.view;
  setView({
    playing: !playing,
    period: period == null || (!playing && period >= lastPeriod()) ? 0 : period,
  });
}

function advance() {
  if (!framesNow()) return;
  if (state.view.period >= lastPeriod()) setView({ playing: false });
  else setView({ period: state.view.period + 1 });
}

function why() {
  const { nodes } = state.selection;
  const stock = state.scope.nodes.filter((node) => !isSource(node)).map((node) => node.id);
  // A supplier is where the two policies differ.
  const supplier = state.scenario.edges.find((edge) => stock.includes(edge.from))?.from;
  const id = nodes.find((selected) => stock.includes(selected)) ?? supplier ?? stock[0];
  if (id !== undefined) select([id]);
  setView({ nodeSection: WHY, unfolded: true, playing: false });
}

export function startPlayback() {
  const slider = h("input", {
    type: "range",
    min: 0,
    value: 0,
    "aria-label": "Period",
    oninput: () => goTo(slider.valueAsNumber),
  });
  const label = h("output", { id: "period", "aria-live": "off" });
  byId("scrubber").append(slider, label);
  onActions({ play: playOrPause, step: (by) => step(Number(by)), stop, why });
  onKeys({ " ": playOrPause, ",": () => step(-1), ".": () => step(1) });

  const follow = follower("frames", question, receive);
  watch(
    () => [
      shownPeriod() === null,
      state.view.period == null,
      state.result,
      state.scope,
      explained(),
    ],
    follow,
  );
  watch(
    () => [explained()],
    () => explained() !== null && state.view.period == null && goTo(0),
  );
  watch(() => [state.opening], stop);
  watch(
    () => [state.result?.ran === false, state.view.period],
    () => state.result?.ran === false && state.view.period != null && stop(),
  );
  watch(
    () => [shownPeriod(), state.view.period, shownPolicy(), lastPeriod()],
    () => {
      const period = shownPeriod();
      const engaged = state.view.period != null;
      slider.max = lastPeriod();
      slider.value = period ?? 0;
      label.textContent = period === null ? "Play the run" : `Period ${period}`;
      byId("playback").classList.toggle("engaged", engaged);
    },
  );
  let timer;
  watch(
    () => [state.view.playing],
    () => {
      const { playing } = state.view;
      clearInterval(timer);
      if (playing)
        timer = setInterval(
          advance,
          reducedMotion() ? 1000 : Math.max(80, Math.min(350, 30_000 / lastPeriod())),
        );
      actionButton("play").ariaLabel = playing ? "Pause" : "Play";
      actionButton("play").firstChild.className = `icon icon-${playing ? "pause" : "play"}`;
    },
  );
}

// The play bar. All periods come in one request, and then play in the browser.

import { POLICIES } from "../config.js";
import { capitalised, moment } from "../scenario/labels.js";
import { isSource, modelText, nodeOf } from "../scenario/reading.js";
import { settingSpec } from "../scenario/specs.js";
import { select, setView, state, update, watch } from "../store.js";
import { follower } from "../transport.js";
import { actionButton, onActions, onKeys } from "../ui/actions.js";
import { byId, h, reducedMotion } from "../ui/dom.js";
import { selectField } from "../ui/fields.js";
import { toast } from "../ui/messages.js";
import { unpack } from "../ui/numbers.js";
import { lastSeen, startFuture } from "./future.js";

const WHY = "Why this order?";
const MOST_HOVERED = 200_000; // values that hovering alone may fetch
const SPEEDS = { 0.25: "¼×", 0.5: "½×", 1: "1×", 2: "2×", 4: "4×" };

const lastPeriod = () => settingSpec("periods").value() - 1;

/** The period on the canvas: the one under the pointer, else the play bar's, else null. */
export function shownPeriod() {
  const period = state.view.hoverPeriod ?? state.view.period;
  return period == null ? null : Math.min(period, lastSeen() ?? period, lastPeriod());
}

export const playsBoth = () => state.view.policy === "both" && state.view.period != null;

/** The policy on the first canvas. */
export function shownPolicy() {
  const { hoverPolicy, policy } = state.view;
  return playsBoth() ? "networked" : (hoverPolicy ?? (policy === "both" ? "networked" : policy));
}

const speed = () => state.view.speed ?? 1;

export const periodMs = () =>
  (reducedMotion() ? 1000 : Math.max(80, Math.min(350, 30_000 / lastPeriod()))) / speed();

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
  for (const policy of POLICIES) {
    const { terms, ...series } = reply[policy];
    const unpacked = (named) =>
      Object.fromEntries(Object.entries(named).map(([name, values]) => [name, unpack(values)]));
    frames[policy] = { ...unpacked(series), terms: unpacked(terms) };
  }
  update({ frames });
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
  byId("speed").append(
    selectField({
      key: "speed",
      label: "Speed",
      help: "Speed",
      hideLabel: true,
      options: Object.entries(SPEEDS).sort(([a], [b]) => a - b),
      value: speed,
      commit: (chosen) => setView({ speed: Number(chosen) }),
    }),
  );
  startFuture();
  onActions({
    play: playOrPause,
    step: (by) => step(Number(by)),
    stop: () => setView({ period: null, playing: false, hideFuture: false }),
    why,
  });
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
  // Another scenario can be opened in front of a class without giving its result away.
  watch(
    () => [state.opening],
    () => (state.view.hideFuture ? goTo(0) : stop()),
  );
  watch(
    () => [state.result?.ran === false, state.view.period],
    () => state.result?.ran === false && state.view.period != null && stop(),
  );
  watch(
    () => [shownPeriod(), state.view.period, state.view.hideFuture, state.scenario],
    () => {
      const period = shownPeriod();
      const engaged = state.view.period != null || Boolean(state.view.hideFuture);
      slider.max = lastPeriod();
      slider.value = period ?? 0;
      label.textContent = period === null ? "" : capitalised(moment(state.scenario, period));
      byId("playback").classList.toggle("engaged", engaged);
    },
  );
  let timer;
  watch(
    () => [state.view.playing, periodMs()],
    () => {
      const { playing } = state.view;
      clearInterval(timer);
      if (playing) timer = setInterval(advance, periodMs());
      actionButton("play").ariaLabel = playing ? "Pause" : "Play";
      actionButton("play").firstChild.className = `icon icon-${playing ? "pause" : "play"}`;
    },
  );
}

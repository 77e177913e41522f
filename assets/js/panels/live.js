// Sends every edit to the core, and keeps its answer in the state.
//
// `state.result` is {text, ran, problems, problemCount, previews}, for the scenario whose model
// text is `text`. `state.shown` is the last reply that ran, which stays while the network cannot.

import { config } from "../config.js";
import { withNewNames } from "../scenario/changes.js";
import { paletteSlots } from "../scenario/looks.js";
import { modelText, stockNodes } from "../scenario/reading.js";
import { awaitsPlan, state, update, watch } from "../store.js";
import { follower } from "../transport.js";
import { narrowScreen } from "../ui/dom.js";
import { lastSeen } from "./future.js";

export const isCurrent = () => state.result?.text === modelText(state.scenario);

function chartView() {
  const { demand, targets, onHand, overlay, whole, presenter } = state.view;
  const flags = {
    demand,
    targets,
    on_hand: onHand,
    overlay,
    whole,
    blind: lastSeen() !== null,
    large: presenter && !narrowScreen.matches,
    stacked: narrowScreen.matches,
  };
  return { ...flags, revision: state.opening, slots: paletteSlots() };
}

/** The request for the charts as they are on the page. */
export function chartRequest() {
  const { scenario, selection, baseline, view } = state;
  // While all nodes are drawn, selecting one only highlights it, which needs no server.
  const picks = view.overlay || stockNodes(scenario).length > config.colours.length;
  return {
    scenario: modelText(scenario),
    baseline: baseline && modelText(withNewNames(baseline, scenario)),
    selection: picks ? selection.nodes.slice(0, 100) : [],
    view: chartView(),
  };
}

function receive(reply, { body }) {
  const problems = reply.error ? [{ message: reply.error, nodes: [], edge: null }] : reply.problems;
  const ran = Boolean(reply.figure);
  const result = {
    text: body.scenario,
    ran,
    failed: Boolean(reply.error),
    problems,
    problemCount: reply.problemCount ?? 1,
    previews: new Map(reply.previews),
  };
  if (!ran)
    return update({
      result,
      ...(state.shown?.opening !== body.view.revision && { shown: null, facts: new Map() }),
    });
  // Before a scenario's first plan, there are no safety factors to carry over.
  const isGuess = body.safety?.length === 0;
  const { nodes, ...columns } = reply.facts;
  const factsOf = (index) =>
    Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values[index]]));
  update({
    result,
    shown: { ...reply, opening: body.view.revision, guest: body.pointed, isGuess },
    facts: new Map(nodes.map((id, index) => [id, factsOf(index)])),
  });
}

export function startLive() {
  // The charts do not wait for a plan. Until it comes, the last one's safety factors stand in.
  const request = () => ({
    body: {
      ...chartRequest(),
      pointed: state.view.guest,
      safety: awaitsPlan() ? (state.plan?.safety ?? []) : null,
    },
  });
  const follow = follower("live", request, receive, (asking) => update({ asking }));
  watch(
    () => [
      state.scenario,
      state.selection,
      state.view.guest,
      state.baseline,
      state.opening,
      awaitsPlan(),
      JSON.stringify(chartView()),
    ],
    follow,
  );
  narrowScreen.addEventListener("change", follow);
  watch(
    () => [state.result],
    () => document.body.classList.toggle("cannot-run", state.result?.ran === false),
  );
}

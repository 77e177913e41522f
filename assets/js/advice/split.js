// The best split: for whom and within what limits, the proposal, and applying it.

import { laneOf } from "../canvas/advice.js";
import { job } from "../panels/jobs.js";
import { withNewNames } from "../scenario/changes.js";
import { edgeName, modelText } from "../scenario/reading.js";
import { edit, readyToPlan, setView, state, undoAction, update, watch } from "../store.js";
import { onActions } from "../ui/actions.js";
import { byId, figuresTable, h } from "../ui/dom.js";
import { checkField, numberField, rebuild, selectField } from "../ui/fields.js";
import { toast } from "../ui/messages.js";
import { percent } from "../ui/numbers.js";
import { option, options } from "../ui/options.js";

/** @import {Edge} from "../products/view.js" */

const MOST_LISTED = 100;

/** The edges into each buyer that has several suppliers. @returns {Map<string, Edge[]>} */
function choices() {
  const byBuyer = new Map();
  for (const edge of state.scenario.edges)
    byBuyer.set(edge.to, [...(byBuyer.get(edge.to) ?? []), edge]);
  return new Map([...byBuyer].filter(([, edges]) => edges.length > 1));
}

/** Null stands for the whole network. @returns {string | null} */
const chosenBuyer = () => (choices().has(state.view.splitBuyer) ? state.view.splitBuyer : null);

const edgesInQuestion = () => choices().get(chosenBuyer() ?? "") ?? [...choices().values()].flat();

/** Locks follow a renamed node, and go when other work is opened. @returns {string[]} */
function lockedLanes() {
  const { opening, scenario, lanes } = state.view.locks ?? {};
  if (opening !== state.opening) return [];
  const renamed = withNewNames(scenario, state.scenario).edges;
  return scenario.edges.flatMap((/** @type {Edge} */ edge, /** @type {number} */ index) =>
    lanes.includes(laneOf(edge)) ? [laneOf(renamed[index])] : [],
  );
}

function lockedEdges() {
  const lanes = lockedLanes();
  return lanes.length ? edgesInQuestion().filter((edge) => lanes.includes(laneOf(edge))) : [];
}

const maxShare = option("maxShare", "No supplier above", undefined, {
  help: "A cap on any one supplier's share, at each buyer that has a choice. It spreads the risk.",
  min: 0.01,
  max: 1,
  scale: 100,
  unit: "%",
  optional: true,
  placeholder: () => "no cap",
});

function buyerPicker() {
  const listed = new Set([...[...choices().keys()].slice(0, MOST_LISTED), chosenBuyer() ?? []]);
  return selectField({
    key: "splitBuyer",
    label: "For",
    options: [["", "The whole network"], ...[...listed].flat().map((id) => [id, id])],
    value: () => chosenBuyer() ?? "",
    commit: (/** @type {string} */ splitBuyer) => setView({ splitBuyer }),
  });
}

/** @param {Edge} edge */
function lockField(edge) {
  const lane = laneOf(edge);
  return checkField({
    key: `lock ${lane}`,
    label: `Lock ${edgeName(edge)}`,
    hideLabel: true,
    help: "The search leaves this share as it is.",
    value: () => lockedLanes().includes(lane),
    commit(/** @type {boolean} */ locks) {
      const others = lockedLanes().filter((other) => other !== lane);
      const { opening, scenario } = state;
      setView({ locks: { opening, scenario, lanes: locks ? [...others, lane] : others } });
    },
  });
}

/** @param {Map<string, number>} proposed */
function sharesTable(proposed) {
  const edges = edgesInQuestion();
  if (!edges.length) return [];
  /** @param {Edge} edge */
  const best = (edge) => {
    const fraction = proposed.get(laneOf(edge));
    return fraction === undefined ? percent(edge.fraction) : h("b", {}, percent(fraction));
  };
  const rows = edges
    .slice(0, MOST_LISTED)
    .map((edge) => [
      edgeName(edge),
      percent(edge.fraction),
      ...(proposed.size ? [best(edge)] : []),
      lockField(edge),
    ]);
  const more = edges.length - rows.length;
  return [
    figuresTable(["Share of orders", "Now", ...(proposed.size ? ["Proposed"] : []), "Lock"], rows),
    more > 0 && h("p", { class: "note" }, `Choose a buyer to see the other ${more} edges.`),
  ];
}

const limits = () => ({
  buyer: state.view.splitBuyer ? chosenBuyer() : null,
  locked: lockedEdges().map(({ from, to }) => [from, to]),
  max_share: maxShare.value() ?? null,
});

/** @param {Map<string, number>} proposed */
function apply(proposed) {
  /** @param {Edge} edge */
  const moved = (edge) =>
    proposed.has(laneOf(edge)) ? { ...edge, fraction: proposed.get(laneOf(edge)) } : edge;
  // The saving is that of targets which are planned for the new split.
  edit((/** @type {Untyped} */ now) => readyToPlan({ ...now, edges: now.edges.map(moved) }), {
    replan: true,
  });
  toast("The split is applied, and the targets follow it.", { action: undoAction() });
}

/** @param {() => boolean} isOpen */
export function startSplit(isOpen) {
  const last = job(
    "split",
    () => ({ scenario: modelText(readyToPlan(state.scenario)), ...limits() }),
    () => JSON.stringify(limits()),
  );
  /** @returns {Map<string, number>} */
  const proposed = () =>
    new Map(
      last.opening === state.opening && last.isFresh()
        ? last.reply.fractions.map((/** @type {Edge} */ edge) => [laneOf(edge), edge.fraction])
        : [],
    );
  // A network of thousands of edges is not grouped on every edit for a tab that is shut.
  const shape = () => [isOpen() && state.scenario.edges, state.view.splitBuyer];
  options("split-options", shape, () =>
    isOpen() ? [choices().size > 1 && buyerPicker(), numberField(maxShare)] : [],
  );
  watch(
    () => [isOpen() && state.scenario, ...shape(), state.view.locks, maxShare.value(), last.reply],
    () => {
      if (!isOpen()) return state.proposal && update({ proposal: null });
      byId("split-tab").classList.toggle("no-choice", !choices().size);
      rebuild(byId("split-shares"), () => sharesTable(proposed()));
      const locked = new Set(lockedEdges().map(laneOf));
      return update({ proposal: { fractions: proposed(), locked } });
    },
  );
  onActions({
    applySplit() {
      const fractions = proposed();
      last.dismiss();
      apply(fractions);
    },
  });
}

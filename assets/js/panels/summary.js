// The verdict and the cards, or the problems that keep the network from running.

import { find } from "../canvas/commands.js";
import { isUnfinished } from "../canvas/marks.js";
import { widenViewTo } from "../canvas/room.js";
import * as edits from "../scenario/edits.js";
import { awaitsPlan, edit, select, setView, state, watch } from "../store.js";
import { actionButton } from "../ui/actions.js";
import { button, byId, fill, h, icon } from "../ui/dom.js";
import { suggestsPlan } from "./goal.js";
import { isCurrent } from "./live.js";
import { movesNote } from "./moves.js";

const MOST_LISTED = 50;

function refine() {
  setView({ tab: "plan", objective: "fill_rate" });
  actionButton("start-tuning").click();
}

/** A mend is worked out for one scenario, so it waits for the answer to the latest edit. */
function mendButton(mend) {
  const run = () => {
    if (!isCurrent()) return;
    if (mend.edit === "refine") return refine();
    const given = mend.edit === "addSourceFor" ? [...mend.arguments, state.range] : mend.arguments;
    edit((scenario) => edits[mend.edit](scenario, ...given));
    if (mend.edit === "addSourceFor")
      queueMicrotask(() => widenViewTo(state.scenario.nodes.at(-1).id));
  };
  return button(mend.label, run, { look: "mend" });
}

function problemRow({ place, message, nodes, edge, mend }) {
  const show = () =>
    isCurrent() &&
    (nodes.length === 1 ? find(nodes[0]) : select(nodes, edge === null ? [] : [edge]));
  return h(
    "li",
    {},
    h(
      "span",
      {},
      place && [h("button", { type: "button", class: "link", onclick: show }, place), ": "],
      message,
    ),
    mend && mendButton(mend),
  );
}

function showProblems() {
  const { result, scenario, shown } = state;
  const box = byId("problems");
  box.hidden = result?.ran !== false;
  if (box.hidden) return;
  const { problems, problemCount } = result;
  const faulty = result.failed || !problems.every((problem) => isUnfinished(scenario, problem));
  const drawing = scenario.nodes.length ? "Finish the drawing" : "Draw a network";
  const title = result.failed
    ? "No answer from the server"
    : faulty
      ? "This network cannot run yet"
      : drawing;
  box.classList.toggle("faulty", faulty);
  fill(
    box,
    h(
      "h2",
      {},
      faulty && icon("triangle-alert"),
      title,
      shown && h("span", { class: "badge" }, "The results below are out of date"),
    ),
    h(
      "ul",
      { tabindex: 0, "aria-label": "Problems" },
      scenario.nodes.length
        ? problems.slice(0, MOST_LISTED).map(problemRow)
        : h(
            "li",
            {},
            "Add a source and a stock node, then drag from the source's + handle to the node.",
          ),
      problemCount > MOST_LISTED && h("li", {}, `And ${problemCount - MOST_LISTED} more.`),
    ),
  );
}

function card({ name, label, beside, definition, rows }) {
  const row = ({ policy, value, aside, ahead }) =>
    h(
      "div",
      { class: `card-row ${policy}${ahead ? " ahead" : ""}` },
      h("span", { class: "policy" }, policy),
      h(
        "span",
        { class: "value" },
        ahead && h("span", { class: "icon icon-check", role: "img", "aria-label": "better" }),
        value,
      ),
      aside && h("span", { class: "aside" }, aside),
    );
  return h(
    "div",
    { class: "card panel", title: definition, "data-measure": name },
    h("div", { class: "card-head" }, h("h2", {}, label), beside && h("span", {}, beside)),
    rows.map(row),
  );
}

/** The cards keep their place while there are no figures for them. */
const blanked = ({ rows, ...rest }) => ({
  ...rest,
  beside: null,
  definition: null,
  rows: rows.map(({ policy }) => ({ policy, value: "–" })),
});

/** Figures for an earlier state stay, dimmed, only as long as nobody is kept waiting. */
function summaryToShow() {
  const { summary, opening, slow } = state;
  if (summary?.opening === opening && !(slow && awaitsPlan())) return summary;
  const headline = awaitsPlan() ? "Planning each policy's targets…" : "Working out the figures…";
  return { headline, cards: summary?.cards?.map(blanked) };
}

function showSummary() {
  const { headline, caveat, hint, step, cards = [] } = summaryToShow();
  const [warning] = state.shown?.problems ?? [];
  const mend = !suggestsPlan() && step;
  if (byId("verdict").textContent !== headline) byId("verdict").textContent = headline;
  fill(byId("cards"), cards.map(card));
  fill(byId("moves"), caveat !== undefined && movesNote());
  fill(
    byId("advice"),
    (caveat || mend) && h("p", {}, h("span", {}, caveat), mend && mendButton(mend)),
    !caveat && hint && h("p", { class: "reading-aid" }, hint),
    warning &&
      h(
        "p",
        {},
        h(
          "span",
          { class: "warning" },
          [warning.place, warning.message].filter(Boolean).join(": "),
        ),
        warning.mend && mendButton(warning.mend),
      ),
  );
}

export function startSummary() {
  watch(() => [state.result], showProblems);
  watch(
    () => [state.summary, state.opening, state.slow, JSON.stringify(state.shown?.problems[0])],
    showSummary,
  );
}

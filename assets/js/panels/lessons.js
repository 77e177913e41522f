// A lesson's card: a question, the control to move, and then the explanation.

import { newDraw } from "../inspector/demand.js";
import { edgeName, modelText, nodeOf, valueAt } from "../scenario/reading.js";
import { edgeSpec, nodeSpec, settingSpec } from "../scenario/specs.js";
import { borrow, setView, state, takeBackWork, update, watch } from "../store.js";
import { ask } from "../transport.js";
import { actionButton, onActions } from "../ui/actions.js";
import { button, byId, h } from "../ui/dom.js";
import { checkField, numberField, rebuild, refreshFields, selectField } from "../ui/fields.js";
import { closeDialogs, showDialog, showError } from "../ui/messages.js";
import { setReplan } from "./answer.js";

const JOBS = {
  risk: { label: "Run 1,000 draws", job: "risk", tab: "risk", replications: 1000 },
  tune: { label: "Refine each policy's targets", job: "tuning", tab: "plan", objective: "fill_rate" },
};

// A lesson file may call the Plan tab by the name of its longer search.
const tabOf = (step) => (step.tab === "tuning" ? "plan" : step.tab);

function goTo({ title, steps }, index) {
  const step = steps[index];
  borrow({ title, steps, index, explained: false }, step.scenario);
  setView({
    tab: tabOf(step),
    table: "results",
    maths: "bullwhip",
    overlay: false,
    unfolded: undefined,
  });
}

let startedFor = null;

/** Differs once the step, its scenario or the job's options have changed. */
const jobKey = (name) =>
  JSON.stringify([
    state.opening,
    modelText(state.scenario),
    Object.keys(JOBS[name]).map((key) => state.view[key]),
  ]);

function startJob(name) {
  const { label, job, ...view } = JOBS[name];
  setView(view);
  startedFor = jobKey(name);
  actionButton(`start-${job}`).click();
}

/** The spec of a step's control, or null if the user has removed what it acts on. */
function specOf({ nodes, edge, field }) {
  const { scenario } = state;
  const holds = (owner) =>
    owner && (!field.includes(".") || valueAt(owner, field.replace(/\.[^.]*$/, "")));
  if (edge) {
    const index = scenario.edges.findIndex(({ from, to }) => from === edge[0] && to === edge[1]);
    return holds(scenario.edges[index])
      ? { ...edgeSpec(index, field), place: edgeName(scenario.edges[index]) }
      : null;
  }
  if (nodes.length)
    return nodes.every((id) => holds(nodeOf(scenario, id)))
      ? { ...nodeSpec(nodes, field), place: nodes.join(", ") }
      : null;
  const forecast = { "forecast.window": "moving_average", "forecast.alpha": "exponential" }[field];
  return forecast && forecast !== scenario.forecast?.kind ? null : settingSpec(field);
}

function control(given) {
  if (given === "draw") return newDraw();
  if (given === "plan") return button("Plan each policy's targets", () => setReplan(true));
  if (typeof given === "string") return button(JOBS[given].label, () => startJob(given));
  const spec = specOf(given);
  const label = spec && [spec.label, spec.place].filter(Boolean).join(", ");
  const field = { choice: selectField, flag: checkField }[spec?.kind] ?? numberField;
  return spec && field({ ...spec, label });
}

/** The explanation quotes figures for one setting, so the control goes there. */
function explain() {
  const step = state.lesson.steps[state.lesson.index];
  const given = step.control;
  if (state.view.hideFuture) setView({ tab: tabOf(step) });
  if (state.view.presenter) setView({ unfolded: undefined });
  if (typeof given !== "string") specOf(given)?.commit(given.to);
  else if (given === "plan") setReplan(true);
  else if (JOBS[given] && startedFor !== jobKey(given)) startJob(given);
  update({ lesson: { ...state.lesson, explained: true } });
}

function leave() {
  takeBackWork();
  document.querySelector("nav [data-action=lessons]").focus();
}

function card() {
  const { lesson } = state;
  const { title, steps, index, explained } = lesson;
  const step = steps[index];
  const last = index === steps.length - 1;
  const onward = explained
    ? button(last ? "Finish" : "Next", last ? leave : () => goTo(lesson, index + 1), {
        look: "primary",
      })
    : button("Explain", explain, { look: "primary" });
  onward.dataset.key = "onward";
  return [
    h(
      "div",
      { class: "row" },
      h("h2", {}, `${title} · ${index + 1} of ${steps.length}`),
      h(
        "div",
        { class: "tools" },
        index > 0 && button("Back", () => goTo(lesson, index - 1), { look: "quiet" }),
        button("Leave", leave, { look: "quiet" }),
        onward,
      ),
    ),
    h("p", { class: "question" }, step.question),
    explained
      ? h("p", { class: "explanation", role: "status" }, step.explanation)
      : h("p", {}, step.instruction),
    control(step.control),
  ];
}

export function startLessons() {
  const root = byId("lesson");
  root.classList.add("panel");
  onActions({
    lessons: () => showDialog("lessons"),
    async startLesson(lesson) {
      const reply = await ask("gallery", { lesson });
      if (reply?.error) return showError("The lesson did not start.", reply.error);
      closeDialogs();
      if (reply) goTo(reply, 0);
      queueMicrotask(() => root.querySelector("[data-key=onward]")?.focus());
    },
  });
  const controlKey = () => {
    const given = state.lesson?.steps[state.lesson.index].control;
    return typeof given === "object" ? specOf(given)?.key : given;
  };
  watch(
    () => [state.lesson, controlKey()],
    () => {
      root.hidden = !state.lesson;
      rebuild(root, () => (state.lesson ? card() : []));
    },
  );
  watch(
    () => [state.scenario, state.facts],
    () => refreshFields(root),
  );
}

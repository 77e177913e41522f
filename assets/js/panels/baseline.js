// Pins a scenario as the baseline, and lists what has been edited since.

import { describeChanges } from "../scenario/changes.js";
import { withoutTargets } from "../scenario/plans.js";
import { newWorkId, setView, state, update, watch } from "../store.js";
import { button, byId, fill, h } from "../ui/dom.js";
import { rebuild } from "../ui/fields.js";
import { planned } from "./answer.js";

const MOST_LISTED = 60;

async function pin() {
  if (!(await planned()) || !state.result?.ran) return;
  update({ baseline: state.scenario, work: state.work ?? newWorkId() });
}

function pinButton() {
  const tip = "Pin this scenario as a baseline, then edit it and see what changes";
  return state.baseline
    ? button("Unpin", () => update({ baseline: null }), { symbol: "x" })
    : button("Pin", pin, { symbol: "pin", tip });
}

function panel(changes) {
  const listed = changes?.slice(0, MOST_LISTED).map((change) => h("li", {}, change));
  return [
    changes?.length > 0 &&
      h("div", { class: "row" }, h("h2", {}, "Edits since the baseline"), button("Pin again", pin)),
    changes?.length > 0 &&
      h(
        "ul",
        { id: "changes", tabindex: 0, "aria-label": "Edits since the baseline" },
        listed,
        changes.length > MOST_LISTED && h("li", {}, `And ${changes.length - MOST_LISTED} more.`),
      ),
  ];
}

function strip(changes) {
  const more =
    changes.length > 1 &&
    h(
      "button",
      { type: "button", class: "link", onclick: () => setView({ tab: "what-if" }) },
      `and ${changes.length - 1} more`,
    );
  return h(
    "p",
    {},
    h(
      "span",
      {},
      h("strong", {}, "Against the baseline: "),
      changes[0] ?? "no edits yet.",
      " ",
      more,
    ),
  );
}

export function startBaseline() {
  watch(
    () => [state.baseline, state.baseline && state.scenario, state.replan],
    () => {
      // Planned targets follow from the edits, and would bury them.
      const own = state.replan ? withoutTargets : (scenario) => scenario;
      const changes = state.baseline && describeChanges(own(state.baseline), own(state.scenario));
      rebuild(byId("baseline"), () => panel(changes));
      fill(byId("baseline-strip"), changes && strip(changes));
    },
  );
  watch(
    () => [Boolean(state.baseline)],
    () => {
      const focused = byId("pin").contains(document.activeElement);
      fill(byId("pin"), pinButton());
      if (focused) byId("pin").firstChild.focus();
    },
  );
}

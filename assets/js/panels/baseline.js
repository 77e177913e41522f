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
  setView({ tab: "charts" });
}

const unpin = () => button("Unpin", () => update({ baseline: null }));

function panel(changes) {
  const pinning = button(changes ? "Pin again" : "Pin as baseline", pin, { symbol: "pin" });
  pinning.disabled = !state.result?.ran;
  const purpose = changes
    ? "The cards show the change, and the charts show the baseline faintly."
    : "Pin this scenario, then edit it and see what changes.";
  const listed = changes?.slice(0, MOST_LISTED).map((change) => h("li", {}, change));
  return [
    h(
      "div",
      { class: "row" },
      h("h2", {}, "Baseline"),
      pinning,
      changes && unpin(),
      h("p", { class: "hint" }, purpose),
    ),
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
      { type: "button", class: "link", onclick: () => setView({ tab: "sweep" }) },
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
    unpin(),
  );
}

export function startBaseline() {
  watch(
    () => [state.baseline, state.baseline && state.scenario, state.result?.ran, state.replan],
    () => {
      // Planned targets follow from the edits, and would bury them.
      const own = state.replan ? withoutTargets : (scenario) => scenario;
      const changes = state.baseline && describeChanges(own(state.baseline), own(state.scenario));
      rebuild(byId("baseline"), () => panel(changes));
      fill(byId("baseline-strip"), changes && strip(changes));
    },
  );
}

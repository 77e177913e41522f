// The Plan tab follows the figures while it is in view. What the plan set aside can be counted.

import { countSpan } from "../scenario/demand.js";
import { nodeOf } from "../scenario/reading.js";
import { edit, setView, state, watch } from "../store.js";
import { follower, setProps } from "../transport.js";
import { onActions } from "../ui/actions.js";
import { byId, fill, h } from "../ui/dom.js";
import { figuresRequest, isSummaryCurrent } from "./answer.js";

/** @param {string} text */
const note = (text) => ({
  type: "P",
  namespace: "dash_html_components",
  props: { children: text, className: "note" },
});

/** @param {string} value As `finding_step` in components/panels/history.py writes it. */
function countPeriods(value) {
  const [nodes, start, reason, counted] = JSON.parse(value);
  /** @type {(scenario: Untyped, id: string) => Untyped} */
  const count = (scenario, id) => {
    const spans = nodeOf(scenario, id)?.demand?.set_aside ?? [];
    const index = spans.findIndex(
      (/** @type {Untyped} */ span) => span.start === start && span.reason === reason,
    );
    return index < 0 ? scenario : countSpan(scenario, id, index, counted);
  };
  edit((/** @type {Untyped} */ scenario) => nodes.reduce(count, scenario), { replan: true });
}

function showFinding() {
  const finding = state.summary?.opening === state.opening && state.summary.finding;
  if (!finding || state.view.tab === "plan") return fill(byId("finding"));
  const { sentence, more, label, value } = finding;
  const link = { type: "button", class: "link", onclick: () => setView({ tab: "plan" }) };
  const mend = {
    type: "button",
    class: "link",
    "data-action": "countPeriods",
    "data-value": value,
  };
  const next = more > 0 ? h("button", link, `And ${more} more`) : label && h("button", mend, label);
  return fill(byId("finding"), `${sentence} `, next);
}

function request() {
  const hasHistory = state.scenario.nodes.some(
    (/** @type {Untyped} */ node) => node.demand?.kind === "series",
  );
  const selection = hasHistory ? state.selection.nodes.slice(0, 100) : [];
  return { body: { ...figuresRequest(), selection }, opening: state.opening };
}

export function startPlan() {
  onActions({ countPeriods });
  watch(() => [state.summary, state.opening, state.view.tab], showFinding);
  const isWanted = () => state.view.tab === "plan" && isSummaryCurrent();
  const follow = follower(
    "plan-view",
    () => (isWanted() ? request() : null),
    (/** @type {Untyped} */ reply) =>
      setProps("plan-view", { children: reply.error ? note(reply.error) : reply.content }),
    (/** @type {boolean} */ busy) => byId("plan-view").setAttribute("aria-busy", String(busy)),
  );
  watch(
    () => [state.opening],
    () => setProps("plan-view", { children: [] }),
  );
  watch(() => [state.view.tab, state.summary, state.selection], follow);
}

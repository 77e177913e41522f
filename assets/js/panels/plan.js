// The Plan tab follows the figures while it is in view.

import { state, watch } from "../store.js";
import { follower, setProps } from "../transport.js";
import { byId } from "../ui/dom.js";
import { figuresRequest, isSummaryCurrent } from "./answer.js";

/** @param {string} text */
const note = (text) => ({
  type: "P",
  namespace: "dash_html_components",
  props: { children: text, className: "note" },
});

export function startPlan() {
  const isWanted = () => state.view.tab === "plan" && isSummaryCurrent();
  const follow = follower(
    "plan-view",
    () => (isWanted() ? { body: figuresRequest(), opening: state.opening } : null),
    (/** @type {Untyped} */ reply) =>
      setProps("plan-view", { children: reply.error ? note(reply.error) : reply.content }),
    (/** @type {boolean} */ busy) => byId("plan-view").setAttribute("aria-busy", String(busy)),
  );
  watch(
    () => [state.opening],
    () => setProps("plan-view", { children: [] }),
  );
  watch(() => [state.view.tab, state.summary], follow);
}

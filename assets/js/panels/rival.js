// Ends the line that explains the policies: which local policy the networked one is set against.

import { setSetting } from "../scenario/edits.js";
import { edit, state, watch } from "../store.js";
import { byId, fill } from "../ui/dom.js";
import { selectField } from "../ui/fields.js";

const RIVALS = { due: "only once orders fall due", booked: "once orders are booked" };
const chosen = () => (state.scenario.order_book ? "booked" : "due");

export function startRival() {
  const field = selectField({
    key: "rival",
    label: "When the local policy reorders",
    hideLabel: true,
    help:
      "The paper's local policy ignores its buyers' orders until they fall due. Company systems " +
      "count the order book at once, which makes a stronger rival. They differ only where a " +
      "supplier takes time to process an order.",
    options: Object.entries(RIVALS),
    value: chosen,
    commit: (/** @type {string} */ choice) =>
      edit((/** @type {Untyped} */ scenario) =>
        setSetting(scenario, "order_book", choice === "booked" || undefined),
      ),
  });
  fill(byId("rival"), field);
  watch(
    () => [chosen()],
    () => {
      field.refresh();
      byId("rival").dataset.chosen = RIVALS[chosen()]; // presenter mode shows the words alone
    },
  );
}

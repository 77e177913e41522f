// In the top bar: which product is on show, and whom an edit is for.

import { setView, state, watch } from "../store.js";
import { byId } from "../ui/dom.js";
import { toast } from "../ui/messages.js";
import { productPicker } from "./picker.js";

/** Says so where an edit has reached other products than the switch promises. */
function explainReach() {
  const { reach, range, product } = state;
  if (!reach || range.products.length < 2) return;
  const all = `all ${range.products.length.toLocaleString("en")} products`;
  if (reach.shared && !reach.forAll)
    toast(`Changed for ${all}, which share the nodes' names and the run's settings.`);
  else if (reach.own && reach.forAll)
    toast(`Changed for "${product}" alone: each product has its own demand, targets and stock.`);
}

export function startProductBar() {
  byId("product-bar").prepend(productPicker());
  watch(
    () => [Boolean(state.range)],
    () => {
      document.documentElement.classList.toggle("has-products", Boolean(state.range));
      if (!state.range && state.view.tab === "products") setView({ tab: "charts" });
    },
  );
  watch(() => [state.reach], explainReach);
}

// What files and links say of products: a saved file and a workbook have all, the rest have one.

import { config } from "../config.js";
import { setView, state } from "../store.js";
import { toast } from "../ui/messages.js";
import { standings } from "./results.js";
import { productCount } from "./totals.js";

/** The scenario on show. With products, its name says which of them it is. */
export function shownScenario() {
  const { scenario, range, product } = state;
  if (!range) return scenario;
  const name = [...`${product} (${range.name ?? "Untitled"})`]
    .slice(0, config.limits.NAME_LENGTH)
    .join("");
  return { ...scenario, name };
}

/** Re-planning follows the product on show, so a file may hold others that are behind. */
export function warnOfUnplanned() {
  if (!state.replanning.length) return;
  const behind = standings(state.range, state).filter(
    ({ id, isCurrent, isHeld }) => !isCurrent && !isHeld && id !== state.product,
  );
  if (!behind.length) return;
  const action = { label: "Show them", run: () => setView({ tab: "products" }) };
  const count = productCount(behind.length);
  toast(`This may lack up-to-date targets for ${count}. Plan them first.`, { action, stay: true });
}

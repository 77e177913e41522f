// The sum behind a node's order in one period, under each policy.

import { POLICIES } from "../config.js";
import { framesNow, shownPeriod } from "../panels/playback.js";
import { capitalised, moment } from "../scenario/labels.js";
import { state } from "../store.js";
import { figuresTable, fill, h } from "../ui/dom.js";
import { refreshing } from "../ui/fields.js";
import { figure } from "../ui/numbers.js";
import { hint } from "./parts.js";

// The third entry marks a term that shows only in scenarios where it plays a part.
const TERMS = [
  ["target", "Target"],
  ["forecast", "Moved by the forecast", true],
  ["pattern", "Moved ahead of the season or promotion", true],
  ["stock", "Less its stock"],
  ["on_order", "Less what is on order"],
  ["promised", "Plus what it has promised to others"],
  ["damping", "Damped by the gain", true],
  ["downstream", "Plus its share of orders downstream"],
  ["floor", "Raised to zero", true],
  ["off_day", "Held until its order day", true],
  ["minimum", "Held, being under its minimum", true],
  ["pack", "Rounded up to whole packs", true],
  ["recorded", "Replaced by the recorded order", true],
  ["order", "Order"],
];

export function whySection(id) {
  const element = h("div", { class: "why" });
  const show = () => {
    const frames = framesNow();
    if (frames?.explain !== id) {
      element.classList.add("stale");
      if (!element.firstChild)
        fill(element, hint(state.result?.ran ? "Working it out…" : "Mend the network first."));
      return;
    }
    const period = shownPeriod() ?? 0;
    const plays = (name) =>
      POLICIES.some((policy) => frames[policy].terms[name].some((value) => Math.abs(value) > 1e-6));
    const rows = TERMS.filter(([name, , optional]) => !optional || plays(name)).map(
      ([name, label]) => [
        label,
        ...POLICIES.map((policy) => {
          const value = frames[policy].terms[name][period];
          return h("data", { value }, figure(value));
        }),
      ],
    );
    element.classList.remove("stale");
    fill(element, figuresTable([capitalised(moment(state.scenario, period)), "Networked", "Local"], rows));
  };
  return { build: () => [refreshing(element, show)] };
}

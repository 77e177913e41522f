// The sections for a node's stock, the run, and the ordering policy.

import { isCurrent } from "../panels/live.js";
import { setTargets } from "../scenario/edits.js";
import { stockNodes } from "../scenario/reading.js";
import { nodeSpec, settingSpec } from "../scenario/specs.js";
import { edit, state } from "../store.js";
import { button } from "../ui/dom.js";
import { numberField, refreshing, selectField } from "../ui/fields.js";
import { datesAndUnits } from "./calendar.js";
import { anyUsed, foldedForm, form, specsIn, typedStartHint } from "./forms.js";
import { fold, hint, row } from "./parts.js";
import { hasTodaySection, todaySection } from "./today.js";

export function stockSection(ids) {
  const specs = (section) => specsIn("node", section, (name) => nodeSpec(ids, name));
  const today = !hasTodaySection() && todaySection(ids);
  const build = () => [
    form(specs("stock")),
    typedStartHint(nodeSpec(ids, "initial_stock")),
    foldedForm("Order days, minimums and packs", specs("ordering")),
    today && fold({ title: "Stock now, current rule and value", used: today.used }, today.build()),
    fold("Bounds", targetResets(() => ids)),
  ];
  return { shape: today && [today.shape], build };
}

export function settingsSection() {
  const kind = state.scenario.forecast?.kind;
  const policy = specsIn("setting", "policy", settingSpec);
  const build = () => [
    form(specsIn("setting", "run", settingSpec)),
    selectField(settingSpec("forecast.kind")),
    kind && numberField(settingSpec(kind === "exponential" ? "forecast.alpha" : "forecast.window")),
    datesAndUnits(),
    fold(
      { title: "Policy and bounds", used: anyUsed(policy) },
      form(policy),
      targetResets(() => stockNodes(state.scenario).map((node) => node.id)),
    ),
  ];
  return { shape: [kind, Boolean(state.scenario.calendar)], build };
}

function targetResets(ids) {
  const reset = (localOf) => () =>
    edit((scenario) =>
      setTargets(
        scenario,
        ids().map((id) => [id, undefined, localOf(id)]),
      ),
    );
  const own = button(
    "Each its own",
    reset((id) => state.facts.get(id).localBound),
    {
      tip: "The networked policy follows (23), and the local policy gets its own bound as it is now.",
    },
  );
  return row(
    hint("Reset targets to the bounds:"),
    button(
      "Same for both",
      reset(() => undefined),
      { tip: "Both policies follow the bound (23)." },
    ),
    refreshing(own, () => {
      own.disabled = !(isCurrent() && state.result.ran);
    }),
  );
}

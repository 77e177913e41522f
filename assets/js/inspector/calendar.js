// What a period, a unit and money are called.

import { setSetting } from "../scenario/edits.js";
import { settingSpec } from "../scenario/specs.js";
import { edit, state } from "../store.js";
import { dateField, selectField } from "../ui/fields.js";
import { anyUsed, form, specsIn } from "./forms.js";
import { fold, grid } from "./parts.js";

function periodPicker() {
  const spec = settingSpec("calendar.period");
  return selectField({
    ...spec,
    options: [["", "Not named"], ...spec.options],
    value: () => spec.value() ?? "",
    commit: (/** @type {string} */ period) =>
      period
        ? spec.commit(period)
        : edit((/** @type {Untyped} */ scenario) => setSetting(scenario, "calendar", undefined)),
  });
}

export function datesAndUnits() {
  const { calendar } = state.scenario;
  const labels = specsIn("setting", "labels", settingSpec);
  return fold(
    { title: "Dates and units", used: Boolean(calendar) || anyUsed(labels) },
    grid(periodPicker(), calendar && dateField(settingSpec("calendar.start"))),
    form(labels),
  );
}

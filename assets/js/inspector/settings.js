// The sections for a node's stock, the run, and the ordering policy.

import { isCurrent } from "../panels/live.js";
import { setTargets } from "../scenario/edits.js";
import { stockNodes } from "../scenario/reading.js";
import { nodeSpec, settingSpec } from "../scenario/specs.js";
import { edit, state } from "../store.js";
import { button } from "../ui/dom.js";
import { checkField, numberField, refreshing, selectField } from "../ui/fields.js";
import { compact, grid, hint, row } from "./parts.js";

export function stockSection(ids) {
  const build = () => [
    numberField(nodeSpec(ids, "target")),
    numberField(nodeSpec(ids, "local_target")),
    grid(
      ["initial_stock", "processing_time", "holding_cost", "shortage_cost"].map((name) =>
        compact(nodeSpec(ids, name)),
      ),
    ),
    targetResets(() => ids),
  ];
  return { build };
}

export function runSection() {
  const build = () => [
    numberField(settingSpec("periods")),
    selectField(settingSpec("shortage")),
    grid(compact(settingSpec("warmup")), compact(settingSpec("seed"))),
    checkField(settingSpec("negative_orders")),
  ];
  return { build };
}

export function policySection() {
  const kind = state.scenario.forecast?.kind;
  const build = () => [
    selectField(settingSpec("forecast.kind")),
    kind && numberField(settingSpec(kind === "exponential" ? "forecast.alpha" : "forecast.window")),
    numberField(settingSpec("gain")),
    targetResets(() => stockNodes(state.scenario).map((node) => node.id)),
  ];
  return { shape: kind, build };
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

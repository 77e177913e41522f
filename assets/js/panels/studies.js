// The options of the three long studies.

import { startWhatIf } from "../advice/questions.js";
import { config } from "../config.js";
import { isSource, nodeOf } from "../scenario/reading.js";
import { state } from "../store.js";
import { numberField } from "../ui/fields.js";
import { option, options } from "../ui/options.js";
import { job } from "./jobs.js";
import { startPlan } from "./plan.js";
import { startTuning } from "./tuning.js";

function startRisk() {
  const runs = option("replications", "Runs", undefined, { min: 1, max: 1_000_000, whole: true, optional: true, placeholder: () => "auto" });
  options(
    "risk-options",
    () => [],
    () => [numberField(runs)],
  );
  const selection = () =>
    state.selection.nodes
      .filter((id) => !isSource(nodeOf(state.scenario, id)))
      .slice(0, config.most.fans);
  job("risk", () => ({
    replications: runs.value(),
    selection: state.facts.size > config.most.fans ? selection() : [],
  }));
}

export function startStudies() {
  startPlan();
  startRisk();
  startTuning();
  startWhatIf();
}

// Forms that follow from the table of fields: a field shows in the section that it names.

import { isUsed, termsOf } from "../scenario/terms.js";
import { state } from "../store.js";
import { checkField, numberField, refreshing, selectField, textField } from "../ui/fields.js";
import { listField } from "../ui/lists.js";
import { compact, fold, grid, hint } from "./parts.js";

/** @typedef {import("../scenario/terms.js").Owner} Owner */
/** @typedef {(name: string) => Untyped} SpecOf binds a field to what is selected */

/** @param {Owner} owner @param {string} section @param {SpecOf} specOf @returns {Untyped[]} */
export const specsIn = (owner, section, specOf) =>
  termsOf(owner)
    .filter((known) => known.section === section)
    .map(({ name }) => specOf(name));

/** Sliders, then choices, then what fits a grid, then the rest. @param {Untyped[]} specs */
export function form(specs, { sliders = true } = {}) {
  /** @param {string[]} kinds */
  const of = (...kinds) => specs.filter((spec) => kinds.includes(spec.kind));
  const sliding = of("number", "whole").filter((spec) => sliders && spec.slider);
  const boxes = [
    ...of("number", "whole")
      .filter((spec) => !sliding.includes(spec))
      .map((spec) => compact(spec)),
    ...of("text").map((spec) => textField(spec)),
  ];
  return [
    sliding.map((spec) => numberField(spec)),
    of("choice").map((spec) => selectField(spec)),
    boxes.length > 0 && grid(boxes),
    of("flag").map((spec) => checkField(spec)),
    of("numbers").map((spec) => listField(spec)),
  ];
}

/** Where the selected nodes differ, a spec's value is null: some use it. @param {Untyped[]} specs */
export const anyUsed = (specs) =>
  specs.some((spec) => spec.value() === null || isUsed(spec, spec.value()));

/** Folded away, unless something in it is used. @param {string} title @param {Untyped[]} specs */
export const foldedForm = (title, specs) =>
  fold({ title, used: anyUsed(specs) }, form(specs, { sliders: false }));

/** Says so where something typed for period 0 has no effect. @param {Untyped} spec */
export function typedStartHint(spec) {
  const element = hint(
    `${spec.label}: not used, as the run starts already running. Change that under Settings.`,
  );
  return refreshing(element, () => {
    element.hidden = !(state.scenario.start === "running" && anyUsed([spec]));
  });
}

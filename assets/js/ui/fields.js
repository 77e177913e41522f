// Form controls. Each is an element with a `refresh()` that shows its spec's present value.
//
// A spec has a key, a label, a help text, `value()` and `commit(value, gesture)`. A number's spec
// adds the rules of `readNumber`, and may have `placeholder()`, `unit` and `slider: [min, max, step]`.
// `suffix()` and `note()` give a unit and a line below that may change, and `read` other spellings.

import { cancelGesture, endGesture } from "../store.js";
import { h } from "./dom.js";
import { editable, readNumber, tidy } from "./numbers.js";

const TYPING_PAUSE_MS = 450;
let serial = 0;

export function refreshFields(root) {
  for (const field of root.querySelectorAll(".refreshes")) field.refresh();
}

/** Makes `element` one that `refreshFields` keeps up to date. */
export function refreshing(element, refresh) {
  element.classList.add("refreshes");
  element.refresh = refresh;
  refresh();
  return element;
}

function labelled(spec, control, look, ...more) {
  control.id = `field-${++serial}`;
  control.dataset.key = spec.key;
  if (spec.help) control.setAttribute("aria-description", spec.help);
  const label = h("label", { for: control.id, class: spec.hideLabel && "unseen" }, spec.label);
  return h("div", { class: `field ${look}`, title: spec.help }, label, more);
}

/** A text box that commits `read(text)` on Enter or on leaving, and shows why when that throws. */
function typedInto(input, spec, read, shown) {
  const error = h("div", { class: "field-error", role: "alert" });
  const settle = () => {
    input.classList.add("settled");
    input.removeAttribute("aria-invalid");
    error.textContent = "";
    input.value = shown();
  };
  let pause;
  input.addEventListener("input", () => {
    input.classList.remove("settled");
    clearTimeout(pause);
    if (!spec.eager || !input.value.trim()) return;
    pause = setTimeout(() => {
      try {
        if (input.isConnected) spec.commit(read(input.value), input);
      } catch {
        // Half typed: say nothing until the user is done.
      }
    }, TYPING_PAUSE_MS);
  });
  const finish = () => {
    clearTimeout(pause);
    if (input.matches(".settled")) return;
    try {
      const value = read(input.value);
      input.classList.add("settled");
      spec.commit(value, input);
      endGesture();
      queueMicrotask(() => input.isConnected && settle());
    } catch (fault) {
      cancelGesture(input);
      input.setAttribute("aria-invalid", "true");
      error.textContent = fault.message;
    }
  };
  input.addEventListener("blur", finish);
  input.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && input.tagName === "INPUT") finish();
    if (event.key === "Escape" && !input.matches(".settled")) {
      event.preventDefault();
      clearTimeout(pause);
      cancelGesture(input);
      settle();
    }
  });
  settle();
  // Writing an unchanged value would drop the text's selection.
  const refresh = () => input.matches(".settled") && input.value !== shown() && settle();
  return { error, refresh, settle };
}

export function textField(spec, tag = "input") {
  const input = h(tag, { autocomplete: "off", spellcheck: "false" });
  const { error, refresh } = typedInto(input, spec, spec.read, () => spec.value() ?? "");
  return refreshing(labelled(spec, input, "wide", input, error), () => {
    input.placeholder = spec.placeholder?.() ?? "";
    refresh();
  });
}

export function numberField(spec) {
  const scale = spec.scale ?? 1;
  const input = h("input", { inputmode: spec.min < 0 ? "text" : "decimal", autocomplete: "off" });
  const shown = () => (spec.value() == null ? "" : editable(spec.value() * scale));
  const read = (text) => spec.read?.(text) ?? readNumber(text, spec);
  const typed = typedInto(input, { eager: true, ...spec }, read, shown);
  const effective = () => spec.value() ?? spec.fallback?.();
  input.addEventListener("keydown", (event) => {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!direction) return;
    event.preventDefault();
    const next = tidy(
      (effective() ?? 0) + direction * (spec.slider?.[2] ?? 1 / scale) * (event.shiftKey ? 10 : 1),
    );
    spec.commit(Math.min(Math.max(next, spec.min), spec.max));
    typed.settle();
  });
  const slider = spec.slider && sliderFor(spec, effective, typed.settle);
  const [unit, note] = [h("span", { class: "unit" }), h("span", { class: "field-note" })];
  const box = h("span", { class: "number" }, input, unit);
  const field = labelled(spec, input, slider ? "sliding" : "", slider, box, note, typed.error);
  return refreshing(field, () => {
    unit.textContent = spec.unit ?? spec.suffix?.() ?? "";
    box.style.setProperty("--letters", unit.textContent.length);
    note.textContent = spec.note?.() ?? "";
    input.placeholder = spec.placeholder?.() ?? "";
    input.disabled = spec.locked?.() ?? false;
    typed.refresh();
    slider?.follow(input.disabled);
  });
}

function sliderFor(spec, effective, settle) {
  const [least, usual, step] = spec.slider;
  const slider = h("input", {
    type: "range",
    min: least,
    max: usual,
    step: step ?? 1,
    "aria-label": `${spec.label} slider`,
    "data-key": `${spec.key} slider`,
  });
  let held = false;
  slider.addEventListener("input", () => {
    held = true;
    spec.commit(Math.max(slider.valueAsNumber, spec.min), slider);
    settle();
  });
  slider.addEventListener("change", () => {
    held = false;
    endGesture();
  });
  slider.follow = (disabled) => {
    const value = effective() ?? least;
    slider.disabled = disabled;
    // The scale grows to hold a typed value, but never under the user's hand.
    if (!held && value > Number(slider.max) * (step || slider.isConnected ? 1 : 0.7)) {
      const size = 10 ** Math.floor(Math.log10(value));
      slider.max = Math.min(Math.ceil((2 * value) / size) * size, spec.max);
      if (!step) slider.step = Math.max(1, size / 100);
    }
    slider.value = value;
  };
  return slider;
}

export function dateField(spec) {
  const input = h("input", { type: "date", min: "0001-01-01", max: "9999-12-31" });
  // A year passes through 2, 20 and 202 as it is typed, all within one step to undo.
  input.addEventListener("change", () => {
    if (input.validity.valid) spec.commit(input.value || undefined, input);
  });
  input.addEventListener("blur", () => {
    endGesture();
    input.value = spec.value() ?? "";
  });
  return refreshing(labelled(spec, input, "date", input), () => {
    if (input !== document.activeElement) input.value = spec.value() ?? "";
  });
}

/** `spec.options` is a list of [value, label]. */
export function selectField(spec) {
  const options = spec.options.map(([value, label]) => h("option", { value }, label));
  const select = h("select", { onchange: () => spec.commit(select.value) }, options);
  return refreshing(labelled(spec, select, "choice", select), () => {
    select.value = spec.value();
  });
}

export function checkField(spec) {
  const input = h("input", { type: "checkbox", onchange: () => spec.commit(input.checked) });
  return refreshing(labelled(spec, input, "check", input), () => {
    input.checked = Boolean(spec.value());
  });
}

/** Rebuilds `root` with `build()`, and keeps the keyboard's focus on the control that had it. */
export function rebuild(root, build) {
  const key = root.contains(document.activeElement) && document.activeElement.dataset.key;
  const content = build().flat(Infinity).filter(Boolean);
  root.replaceChildren(...content);
  if (key)
    [...root.querySelectorAll("[data-key]")]
      .find((control) => control.dataset.key === key)
      ?.focus();
}

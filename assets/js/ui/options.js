// Fields for choices that belong to the view, not to the scenario.

import { setView, state, watch } from "../store.js";
import { byId } from "./dom.js";
import { rebuild, refreshFields } from "./fields.js";

/** A field's spec for the view's entry `key`. */
export const option = (key, label, usual, more) => ({
  key,
  label,
  value: () => state.view[key] ?? usual,
  commit: (value) => setView({ [key]: value }),
  ...more,
});

/** Fills the element `id` with `build()`, anew whenever an entry of `shape()` changes. */
export function options(id, shape, build) {
  watch(shape, () => rebuild(byId(id), build));
  watch(
    () => [state.view],
    () => refreshFields(byId(id)),
  );
}

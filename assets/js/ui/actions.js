// Joins the layout's buttons to the scripts: data-action runs an action, data-view sets the view.

import { setView, state, watch } from "../store.js";
import { keyName } from "./keys.js";
import { closeDialogs } from "./messages.js";

const actions = new Map([["closeDialog", (_, button) => button.closest("dialog").close()]]);
const shortcuts = new Map();

export function onActions(named) {
  for (const [name, run] of Object.entries(named)) actions.set(name, run);
}

/** Keys are named as by `keyName`. */
export function onKeys(named) {
  for (const [key, run] of Object.entries(named)) shortcuts.set(key, run);
}

export const actionButton = (name) => document.querySelector(`[data-action="${name}"]`);

function closeMenus(except) {
  for (const menu of document.querySelectorAll(".menu[open]"))
    if (menu !== except) menu.open = false;
}

function click({ target }) {
  closeMenus(target.closest("summary")?.parentElement);
  if (target.matches("dialog")) closeDialogs(); // its backdrop
  const { action, view, value } = target.closest("[data-action], [data-view]")?.dataset ?? {};
  if (action) actions.get(action)(value, target.closest("[data-action]"));
  if (view) setView({ [view]: value ?? !state.view[view] });
}

function keydown(event) {
  if (event.key === "Escape") closeMenus();
  if (
    event.defaultPrevented ||
    event.altKey ||
    !event.key ||
    document.querySelector("dialog[open]")
  )
    return;
  const { target } = event;
  const key = keyName(event);
  const typing = target.matches("textarea, input:not([type=range], [type=checkbox])");
  // A field that holds no unsent text leaves undo to the scenario.
  const passes = typing
    ? ["ctrl+s", "ctrl+o"].includes(key) ||
      (["ctrl+z", "ctrl+y"].includes(key) && target.matches(".settled"))
    : key.startsWith("ctrl+") ||
      (!target.matches("select, .ag-cell") &&
        !(key === " " && target.matches("button, summary, [type=checkbox]")));
  if (!passes || !shortcuts.has(key)) return;
  event.preventDefault();
  shortcuts.get(key)(event);
}

export function startControls() {
  document.addEventListener("click", click);
  document.addEventListener("keydown", keydown);
  watch(
    () => [state.view],
    () => {
      for (const control of document.querySelectorAll("[data-view]")) {
        const { view, value } = control.dataset;
        const pressed = String(
          value === undefined ? Boolean(state.view[view]) : state.view[view] === value,
        );
        if (control.ariaPressed !== pressed) control.ariaPressed = pressed;
      }
    },
  );
}

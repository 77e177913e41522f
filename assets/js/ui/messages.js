// Passing notes, and the dialog for what went wrong.

import { button, byId, fill, h } from "./dom.js";

const TOAST_MS = 6000;

export function clearToasts() {
  for (const earlier of byId("toasts").querySelectorAll(".passing")) earlier.remove();
}

export function toast(text, { action, stay = false } = {}) {
  clearToasts();
  const close = () => element.remove();
  const element = h(
    "div",
    { class: stay ? "toast" : "toast passing" },
    h("span", {}, text),
    action && button(action.label, () => (close(), action.run())),
    button("Dismiss", close, { symbol: "x", look: "quiet bare" }),
  );
  byId("toasts").append(element);
  if (!stay) setTimeout(close, TOAST_MS);
  return element;
}

export function showDialog(name) {
  const dialog = byId(`${name}-dialog`);
  if (!dialog.open) dialog.showModal();
}

export function closeDialogs() {
  for (const dialog of document.querySelectorAll("dialog[open]")) dialog.close();
}

export const errorList = (text) =>
  h(
    "ul",
    { class: "errors", role: "alert" },
    text.split("\n").map((line) => h("li", {}, line)),
  );

export function showError(lead, text) {
  fill(byId("error-text"), h("p", {}, lead), errorList(text));
  showDialog("error");
}

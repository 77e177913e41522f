// A link to this server, ready to be copied.

import { button, h } from "./dom.js";

const LONG = 8000;

/** @param {string} fragment */
export const addressOf = (fragment) => `${location.origin}${location.pathname}#${fragment}`;

/** @param {string} fragment @param {string} [look] of the button */
export function linkBox(fragment, look = "primary") {
  const value = addressOf(fragment);
  const field = h("input", {
    value,
    readonly: true,
    "aria-label": "Link",
    onfocus: () => field.select(),
  });
  const copy = async () => {
    field.select();
    // The clipboard API needs https, which a server on an intranet may lack.
    const copied = await (navigator.clipboard?.writeText(value).then(
      () => true,
      () => false,
    ) ?? document.execCommand("copy"));
    copier.textContent = copied ? "Copied" : "Press Ctrl+C";
  };
  const copier = button("Copy", copy, /** @type {Untyped} */ ({ look }));
  const warning = `It has ${value.length.toLocaleString("en")} characters. Some mail and chat programs cut links that long.`;
  return [
    h("div", { class: "row link-box" }, field, copier),
    value.length > LONG && h("p", { class: "note" }, warning),
  ];
}

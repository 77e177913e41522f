// The results of a class, from their links, ranked among the policies.

import { ask } from "../transport.js";
import { button, fill, h } from "../ui/dom.js";
import { addressOf } from "../ui/link_box.js";
import { errorList } from "../ui/messages.js";
import { table } from "./table.js";

/**
 * @typedef {object} Row
 * @property {string} name
 * @property {number} cost
 * @property {[string, string][]} figures
 * @property {string} [view]
 * @property {string} [link]
 */

const MOST_LINKS = 500;

/** @param {Row[]} rows */
function ranking(rows) {
  const cells = (/** @type {Row} */ { name, link, view = "", figures }) => [
    link ? h("a", { href: addressOf(link), target: "_blank" }, name) : h("b", {}, `${name} policy`),
    ...figures.map(([, figure]) => figure),
    view,
  ];
  return table(
    "The class's results",
    ["Player", ...rows[0].figures.map(([measure]) => measure), "Saw"],
    [...rows].sort((a, b) => a.cost - b.cost).map(cells),
  );
}

/**
 * @param {string} code of the game that all must have played
 * @param {Row[]} policies
 */
export function classSection(code, policies) {
  const field = h("textarea", {
    "aria-label": "The links that were handed in",
    placeholder: "Paste the links that were handed in. Text around them does no harm.",
  });
  const results = h("div", { class: "stack" });

  async function compare() {
    const found = field.value.matchAll(/#(g\d+\.[\w-]*)/g);
    const links = [...new Set(Array.from(found, ([, link]) => link))];
    if (!links.length || links.length > MOST_LINKS)
      return fill(results, errorList(`Paste from 1 to ${MOST_LINKS} links of results.`));
    const rows = [...policies];
    const faults = [];
    for (const [at, link] of links.entries()) {
      const reply = await ask("mark", { link });
      if (!reply) return; // a later press of the button has taken over
      const name = reply.name || `Link ${at + 1}`;
      if (reply.error) faults.push(`${name}: ${reply.error}`);
      else if (reply.code !== code) faults.push(`${name}: this is another game, ${reply.code}.`);
      else rows.push({ ...reply, name, link });
      fill(results, faults.length > 0 && errorList(faults.join("\n")), ranking(rows));
      if (reply.passing) return;
    }
  }

  return h(
    "details",
    { class: "panel class-results" },
    h("summary", {}, "Compare a class"),
    h("div", { class: "stack" }, field, h("div", {}, button("Compare", compare)), results),
  );
}

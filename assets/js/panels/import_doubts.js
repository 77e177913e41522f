// What an import asks of the user, each with its answers as buttons.

import { button, h, icon } from "../ui/dom.js";

/** @typedef {Record<string, Untyped>} Options the fields of ImportOptions */
/** @typedef {{text: string, choices: {label: string, options: Options}[]}} Doubt */

/**
 * The options with an answer's merged in. Columns and filters are by table, and then by column.
 * @param {Options} options
 * @param {Options} answer
 * @returns {Options}
 */
export function answered(options, answer) {
  /** @type {Options} */
  const merged = { ...options, ...answer, roles: { ...options.roles, ...answer.roles } };
  for (const name of ["columns", "filters"]) {
    merged[name] = { ...options[name] };
    for (const [table, columns] of Object.entries(answer[name] ?? {}))
      merged[name][table] = { ...merged[name][table], ...columns };
  }
  return merged;
}

/**
 * @param {Doubt[] | undefined} doubts
 * @param {string} lead
 * @param {(answer: Options) => void} answer
 */
export function doubtList(doubts, lead, answer) {
  const items = (doubts ?? []).map(({ text, choices }) =>
    h(
      "li",
      {},
      icon("triangle-alert"),
      h("p", {}, h("strong", {}, `${lead}: `), text),
      choices.length > 0 &&
        h(
          "div",
          { class: "row" },
          choices.map((choice) => button(choice.label, () => answer(choice.options))),
        ),
    ),
  );
  return items.length > 0 && h("div", { role: "alert" }, h("ul", { class: "doubts" }, items));
}

// Lists of numbers as people type, paste and read them.

import { textField } from "./fields.js";
import { readNumber, tidy } from "./numbers.js";

/** Commas separate values only where nothing else does, or where a space follows them. */
const separator = (/** @type {string} */ text) => {
  if (/[\n\t;]/.test(text)) return /\s*[\n\t;]\s*/;
  return /\s/.test(text) ? /,?\s+(?!%)/ : ",";
};

/**
 * Each entry follows the `rules` of `readNumber`. An optional list that is left empty is undefined.
 * @param {string} text
 * @param {Untyped} rules
 * @returns {number[] | undefined}
 */
export function readList(text, rules) {
  const typed = text.trim().replace(/\s*;$/, "");
  if (!typed && rules.optional) return undefined;
  return typed.split(separator(typed)).map((word, index) => {
    try {
      return readNumber(word, { ...rules, optional: false });
    } catch (error) {
      throw new Error(`Value ${index + 1}: ${/** @type {Error} */ (error).message}`);
    }
  });
}

/** With every digit, as an edit of one entry reads all back. @param {number[] | undefined} values */
export const listText = (values, { scale = 1, unit = "" } = {}) =>
  (values ?? []).map((value) => (scale === 1 ? value : tidy(value * scale)) + unit).join("; ");

/** @param {Untyped} spec @param {"input" | "textarea"} tag */
export const listField = (spec, tag = "input") =>
  textField(
    {
      ...spec,
      value: () => listText(spec.value(), spec),
      read: (/** @type {string} */ text) => readList(text, spec),
    },
    tag,
  );

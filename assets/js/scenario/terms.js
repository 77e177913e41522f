// The core's table of fields, which netout_core/scenario declares and components/terms.py sends.

import { config } from "../config.js";
import { valueAt } from "./reading.js";

/** @typedef {"setting" | "node" | "edge"} Owner */

/**
 * @typedef {object} Term
 * @property {string} name its key in the table
 * @property {string} path where its owner stores it, which is mostly the same
 * @property {"number" | "whole" | "text" | "flag" | "choice" | "date" | "numbers" | "spans"} kind
 * @property {string} label
 * @property {string} [help]
 * @property {"goods" | "money" | "periods" | "moment" | "share"} [measure]
 * @property {string} [section] its place in the inspector
 * @property {number} [min]
 * @property {number} [max]
 * @property {boolean} whole
 * @property {boolean} optional
 * @property {Untyped} [usual] the default
 * @property {string} empty what it means to leave it out
 * @property {number[]} [slider]
 * @property {[string, string][]} [options]
 * @property {boolean} always whether tables have its column even where nothing uses it
 * @property {number} since the version of the format that brought it
 * @property {number} [scale] what is typed, over what is stored
 * @property {string} [unit] the sign that goes with that scale
 * @property {string} [outside] what to say of a number outside its range
 */

/**
 * Where a form asks more than a file does.
 * @type {Record<string, Partial<Term>>}
 */
const IN_FORMS = {
  // Without it there is no rule.
  "current_rule.reorder_point": { optional: true },
  // A form shows these two before there is a season.
  "demand.season.amplitude": { usual: 0 },
  "demand.season.period": { usual: 12 },
};

/** @type {Map<Owner, Map<string, Term>>} */
const tables = new Map();

/** @param {[string, Term]} entry @returns {[string, Term]} */
function forForms([name, given]) {
  const share = given.measure === "share" && { scale: 100, unit: "%" };
  /** @type {Partial<Term> | undefined} */
  const none =
    given.options && given.optional
      ? { usual: "none", options: [["none", "None"], ...given.options] }
      : undefined;
  return [name, { ...given, name, ...share, ...none, ...IN_FORMS[name] }];
}

/** @param {Owner} owner */
function table(owner) {
  const known = tables.get(owner) ?? new Map(Object.entries(config.terms[owner]).map(forForms));
  tables.set(owner, known);
  return known;
}

/** A list's index in `name` is passed over. @param {Owner} owner @param {string} name */
export const term = (owner, name) => table(owner).get(name.replace(/\.\d+/, ""));

/** In the order of their declaration. @param {Owner} owner */
export const termsOf = (owner) => [...table(owner).values()];

/** Whether `value` differs from leaving the field out. @param {Term} known @param {Untyped} value */
export const isUsed = (known, value) =>
  value !== undefined && value !== null && value !== known.usual && value.length !== 0;

/** What `part` stores for a field, if anything. @param {Untyped} part @param {Term} known */
export function storedValue(part, known) {
  // Other kinds of demand keep their own mean at that path.
  const another = known.name === "demand.series_mean" && part.demand?.kind !== "series";
  return another ? undefined : valueAt(part, known.path);
}

// The answers given for a table, kept in this browser for the next one with the same headers.

import { button, h } from "../ui/dom.js";

/** @import {Options} from "./import_doubts.js" */
/** @typedef {{key: string, label: string, header: string[]}} Table */
/** @typedef {{headers: string, name: string, own: Options, shared: Options}} Answers */
/** @typedef {Map<string, string>} Met each table's headers before any answer, by its key */

const KEY = "netout.import-answers";
const MOST_TABLES = 50;
const BY_TABLE = ["roles", "columns", "filters"];
// A fit is for one import, and the scenario keeps the holding rate.
const FOR_ONCE = ["append", "fit", "holding_rate"];

/** Dates across the top change from week to week. @param {Table} table */
const headersOf = ({ header }) => JSON.stringify(header.filter((text) => !/\d\d/.test(text)));
/** So do the numbers in a file's name. @param {Table} table */
const nameOf = ({ label }) => label.toLowerCase().replace(/\P{L}/gu, "");

/** @returns {Answers[]} */
function stored() {
  try {
    const all = JSON.parse(localStorage.getItem(KEY) ?? "[]");
    return all.filter((/** @type {Answers} */ one) => one.own && one.shared);
  } catch {
    return [];
  }
}

/** @param {Answers[]} all */
function store(all) {
  try {
    localStorage.setItem(KEY, JSON.stringify(all.slice(0, MOST_TABLES)));
  } catch {
    // Without storage, the questions are asked again.
  }
}

/**
 * Fills in what was answered for the tables not yet `met`, and tells whether there was any.
 * @param {Table[]} tables
 * @param {Options} options changed in place
 * @param {Met} met
 */
export function recall(tables, options, met) {
  const [all, before] = [stored(), JSON.stringify(options)];
  for (const table of tables.filter(({ key }) => !met.has(key))) {
    met.set(table.key, headersOf(table));
    const alike = all.filter(({ headers }) => headers === headersOf(table));
    // Sales and a count may have the same headers, and then only their names tell them apart.
    const found = alike.find(({ name }) => name === nameOf(table)) ?? (!alike[1] && alike[0]);
    if (!found) continue;
    for (const name of BY_TABLE) if (found.own[name]) options[name][table.key] ??= found.own[name];
    for (const [name, value] of Object.entries(found.shared))
      if (!(name in options)) options[name] = value;
  }
  return JSON.stringify(options) !== before;
}

/** @param {Table[]} tables @param {Options} options @param {Met} met */
export function remember(tables, options, met) {
  const given = Object.entries(options).filter(
    ([name, value]) => value && !BY_TABLE.includes(name) && !FOR_ONCE.includes(name),
  );
  const fresh = tables.map((table) => ({
    headers: met.get(table.key) ?? headersOf(table),
    name: nameOf(table),
    own: Object.fromEntries(BY_TABLE.map((name) => [name, options[name][table.key]])),
    shared: Object.fromEntries(given),
  }));
  /** One of another name stays only if it is another kind of table. @param {Answers} old */
  const isRenewed = (old) =>
    fresh.some(
      ({ headers, name, own }) =>
        headers === old.headers && (name === old.name || own.roles === old.own.roles),
    );
  store([...fresh, ...stored().filter((old) => !isRenewed(old))]);
}

/** @param {Met} met */
export function forget(met) {
  store(stored().filter(({ headers }) => ![...met.values()].includes(headers)));
}

/** @param {() => void} startAfresh */
export const recalledNote = (startAfresh) =>
  h(
    "div",
    { class: "row note", role: "status" },
    "Your earlier answers for tables with these headers were used.",
    button("Forget them", startAfresh),
  );

// The options of an import that show only where its tables call for them.

import { checkField, selectField, textField } from "../ui/fields.js";

/** @typedef {{role: string, mapping: (string | null)[]}} Table */

const APART = "apart";
const SUMMED = "summed";
const ONLY = "only ";

/**
 * @param {{tables?: Table[], nodes?: string[], products?: string[], scenario?: Untyped}} reply
 * @param {import("./import_doubts.js").Options} options changed in place
 * @param {() => void} changed
 */
export function fittingChoices(reply, options, changed) {
  const { tables = [], nodes = [], products = [], scenario } = reply;
  /** @type {(change: object) => void} */
  const set = (change) => {
    Object.assign(options, change);
    changed();
  };
  /** @type {(key: string, label: string, choices: string[][]) => HTMLElement} */
  const choice = (key, label, choices) =>
    selectField({
      key,
      label,
      options: choices,
      value: () => options[key] ?? "",
      commit: (/** @type {string} */ value) => set({ [key]: value || null }),
    });
  const lacksSite = tables.some(({ role, mapping }) => role === "stock" && !mapping.includes("id"));
  const lacksNode = tables.some(
    ({ role, mapping }) =>
      (role === "nodes" && !mapping.includes("id")) ||
      (role === "demand" && !mapping.includes("node") && mapping.includes("quantity")),
  );
  return [
    (products.length > 1 || options.product || options.sum_products) &&
      productChoice(products, options, set),
    (options.matrix || tables.some(({ mapping }) => mapping.includes("matrix"))) &&
      choice("matrix", "The matrix holds", [
        ["", "As titled"],
        ["volumes", "Volumes"],
        ["lead_times", "Lead times"],
      ]),
    (options.node || lacksNode || lacksSite) &&
      choice("node", lacksSite ? "Stock is at" : "Demand is at", [
        ["", "As named"],
        ...nodes.map((name) => [name, name]),
      ]),
    tables.some(({ role, mapping }) => role !== "settings" && mapping.includes("value")) &&
      textField({
        key: "holding_rate",
        label: "Holding, % a year",
        placeholder: () => inPercent(scenario?.holding_rate),
        value: () => inPercent(options.holding_rate),
        read: readRate,
        commit: (/** @type {number | null} */ rate) => set({ holding_rate: rate }),
      }),
    options.products_across &&
      checkField({
        key: "products_across",
        label: "Columns are products",
        value: () => options.products_across,
        commit: (/** @type {boolean} */ on) => set({ products_across: on }),
      }),
  ];
}

/** @param {number | null | undefined} share */
const inPercent = (share) => (share ? `${+(100 * share).toFixed(6)}` : "");

/** @param {string} text */
function readRate(text) {
  const percent = Number(text.replace("%", "").replace(",", "."));
  if (!text.trim()) return null;
  if (percent > 0 && percent <= 100) return percent / 100;
  throw new Error("Type a percentage above 0 and up to 100.");
}

/**
 * Later dates are appended until the user says otherwise.
 * @param {{appended?: boolean | null}} reply
 * @param {import("./import_doubts.js").Options} options changed in place
 * @param {() => void} changed
 */
export function appendChoice({ appended }, options, changed) {
  if (appended == null && options.append !== true) return null;
  return checkField({
    key: "append",
    label: "Append to its history",
    value: () => (options.append === "later" ? appended : options.append),
    commit: (/** @type {boolean} */ on) => {
      options.append = on;
      changed();
    },
  });
}

/**
 * @param {string[]} products
 * @param {import("./import_doubts.js").Options} options
 * @param {(change: object) => void} set
 */
function productChoice(products, options, set) {
  return selectField({
    key: "products",
    label: "Products",
    options: [
      [APART, "Keep apart"],
      [SUMMED, "Add them up"],
      ...products.map((name) => [ONLY + name, `Only ${name}`]),
    ],
    value: () => (options.product ? ONLY + options.product : options.sum_products ? SUMMED : APART),
    commit: (/** @type {string} */ value) =>
      set({
        product: value.startsWith(ONLY) ? value.slice(ONLY.length) : null,
        sum_products: value === SUMMED,
      }),
  });
}

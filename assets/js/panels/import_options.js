// The options of an import that show only where its tables call for them.

import { checkField, selectField } from "../ui/fields.js";

/** @typedef {{role: string, mapping: (string | null)[]}} Table */

const APART = "apart";
const SUMMED = "summed";
const ONLY = "only ";

/**
 * @param {{tables?: Table[], nodes?: string[], products?: string[]}} reply
 * @param {import("./import_doubts.js").Options} options changed in place
 * @param {() => void} changed
 */
export function fittingChoices({ tables = [], nodes = [], products = [] }, options, changed) {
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
    (options.node || lacksNode) &&
      choice("node", "Demand is at", [["", "As named"], ...nodes.map((name) => [name, name])]),
    options.products_across &&
      checkField({
        key: "products_across",
        label: "Columns are products",
        value: () => options.products_across,
        commit: (/** @type {boolean} */ on) => set({ products_across: on }),
      }),
  ];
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

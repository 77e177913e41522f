// What a product replaces in the network that the range shares.

import { config } from "../config.js";
import { BOOKS } from "../scenario/today.js";
import { changesAt } from "./view.js";

/** @import {Edge, Fields, Product, Range} from "./view.js" */

// One product's sales and stock are never another's, whatever the edit is for.
export const ALWAYS_OWN = [
  "demand",
  "target",
  "local_target",
  "initial_stock",
  "orders",
  "current_rule",
  ...BOOKS,
];

/**
 * A product's replacements with `fields` among them. To leave out a field that the shared part
 * has, the product must give its `empty` value.
 * @type {(own: Fields, shared: Fields, fields: Fields, empty: Fields) => Fields}
 */
export function overriding(own, shared, fields, empty) {
  const merged = { ...own, ...fields };
  for (const name of Object.keys(fields).filter((key) => fields[key] === undefined)) {
    if (shared[name] === undefined) delete merged[name];
    else merged[name] = empty[name];
  }
  return merged;
}

/** @type {(own: Fields, shared: Fields, fields: Fields) => Fields} */
export const overridingNode = (own, shared, fields) =>
  overriding(own, shared, fields, config.products.emptyNode);

/** @type {(part: Fields, names: string[]) => Untyped} */
export const without = (part, names) =>
  names.some((name) => Object.hasOwn(part, name))
    ? Object.fromEntries(Object.entries(part).filter(([name]) => !names.includes(name)))
    : part;

/** @type {(product: Product, id: string, changes?: Fields) => Product} */
export function withChangesAt(product, id, changes) {
  if (changes === changesAt(product, id)) return product;
  const nodes = { ...product.nodes, [id]: changes ?? {} };
  return { ...product, nodes: Object.keys(nodes[id]).length ? nodes : without(nodes, [id]) };
}

/**
 * It has edges of its own only while they differ from the range's.
 * @type {(range: Range, product: Product, edges: Edge[]) => Product}
 */
export const withEdges = (range, product, edges) =>
  JSON.stringify(edges) === JSON.stringify(range.edges)
    ? without(product, ["edges"])
    : { ...product, edges };

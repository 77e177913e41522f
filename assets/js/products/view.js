// A range is a scenario with products. A view is one of them as a plain scenario, which is all
// that the rest of the page sees. netout_core/scenario/products.py has the same rules, but for the
// product's `unconnected` nodes, which only the page shows.

import { nodeOf } from "../scenario/reading.js";

/**
 * @typedef {Record<string, Untyped>} Fields
 * @typedef {Fields & {id: string}} NetworkNode
 * @typedef {Fields & {from: string, to: string, fraction: number}} Edge
 * @typedef {Fields & {nodes: NetworkNode[], edges: Edge[]}} Plain
 * @typedef {{nodes?: Record<string, Fields>, edges?: Edge[], unconnected?: string[]}} Own
 * @typedef {Fields & Own & {id: string}} Product
 * @typedef {Plain & {products: Product[]}} Range
 */

const SEEDS = 2n ** 53n;

/** The 64-bit FNV-1a hash of a name. @param {string} id */
function nameHash(id) {
  let mixed = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(id))
    mixed = BigInt.asUintN(64, (mixed ^ BigInt(byte)) * 0x100000001b3n);
  return mixed % SEEDS;
}

/** @type {(seed: number, id: string) => number} */
const productSeed = (seed, id) => Number((BigInt(seed) + nameHash(id)) % SEEDS);

/** The range's seed that gives the product this one. @type {(seed: number, id: string) => number} */
export const rangeSeed = (seed, id) => Number((BigInt(seed) + SEEDS - nameHash(id)) % SEEDS);

/**
 * What the product replaces at a node. A node may be named "constructor".
 * @type {(product: Product, id: string) => Fields | undefined}
 */
export const changesAt = ({ nodes = {} }, id) => (Object.hasOwn(nodes, id) ? nodes[id] : undefined);

/**
 * `part` with `changes` in place of its own fields. Null and an empty list leave a field out.
 * @template {Fields} Part
 * @param {Part} part
 * @param {Fields | undefined} changes
 * @returns {Part}
 */
export function replaced(part, changes) {
  if (!changes) return part;
  const merged = { ...part, ...changes };
  for (const [name, value] of Object.entries(changes))
    if (value == null || (Array.isArray(value) && !value.length)) delete merged[name];
  return merged;
}

/** @type {(edges: Edge[]) => Set<string>} */
export const endsOf = (edges) => new Set(edges.flatMap((edge) => [edge.from, edge.to]));

/**
 * A product may do without any shared field but the node's place on the canvas.
 * @type {(product: Product, shared: NetworkNode) => NetworkNode}
 */
export function nodeFor(product, shared) {
  const node = replaced(shared, changesAt(product, shared.id));
  return node.position || !shared.position ? node : { ...node, position: shared.position };
}

/**
 * The product, with a list of the nodes in `view` that neither an edge nor demand would keep.
 * @type {(product: Product, view: {nodes: NetworkNode[], edges: Edge[]}) => Product}
 */
export function withUnconnected(product, { nodes, edges }) {
  const touched = endsOf(edges);
  const unconnected = nodes.filter((n) => !touched.has(n.id) && !n.demand).map(({ id }) => id);
  const isSame = JSON.stringify(unconnected) === JSON.stringify(product.unconnected ?? []);
  return isSame ? product : replaced(product, { unconnected });
}

/**
 * It keeps the range's name, which is the one that the page shows and edits.
 * @param {Range} range
 * @param {Product} product
 * @returns {Plain}
 */
export function viewOf(range, product) {
  const { products: _all, ...shared } = range;
  const { id, nodes: _changes, edges: own, unconnected = [], ...settings } = product;
  const edges = own ?? range.edges;
  const touched = endsOf(edges);
  const nodes = range.nodes
    .map((node) => nodeFor(product, node))
    .filter((node) => touched.has(node.id) || node.demand || unconnected.includes(node.id));
  return { ...replaced(shared, settings), seed: productSeed(range.seed ?? 1, id), nodes, edges };
}

/**
 * Whether some product has the node.
 * @param {Range} range
 * @param {string} id
 * @param {string} [except] A product that does not count.
 */
export function isUsed(range, id, except) {
  const isShared = endsOf(range.edges).has(id);
  return range.products.some(
    (product) =>
      product.id !== except &&
      ((product.edges ? endsOf(product.edges).has(id) : isShared) ||
        product.unconnected?.includes(id) ||
        nodeFor(product, nodeOf(range, id)).demand),
  );
}

/** The product of that name, or else the first. @type {(range: Range, id?: string) => Product} */
export const productOf = (range, id) =>
  range.products.find((product) => product.id === id) ?? range.products[0];

/**
 * The fields that differ, as `after` has them. One that it lacks is undefined.
 * @param {Fields} before
 * @param {Fields} after
 * @returns {Fields | undefined} Nothing if there are none.
 */
export function changedFields(before, after) {
  if (before === after) return undefined;
  const changed = Object.keys({ ...before, ...after }).filter(
    (name) =>
      before[name] !== after[name] && JSON.stringify(before[name]) !== JSON.stringify(after[name]),
  );
  return changed.length
    ? Object.fromEntries(changed.map((name) => [name, after[name]]))
    : undefined;
}

/**
 * The store's fields for a scenario, with or without products.
 * @param {Untyped} whole
 * @param {string} [id] The product to show.
 */
export function opened(whole, id) {
  if (!whole.products?.length) return { range: null, product: null, scenario: whole };
  const product = productOf(whole, id);
  return { range: whole, product: product.id, scenario: viewOf(whole, product) };
}

/** @type {WeakMap<Product, string>} */
const texts = new WeakMap();

/** A range as JSON. An edit changes few products, so the others' text is kept. @param {Range} range */
export function rangeText({ products, ...shared }) {
  for (const product of products)
    if (!texts.has(product)) texts.set(product, JSON.stringify(product));
  const listed = products.map((product) => texts.get(product)).join();
  return `${JSON.stringify(shared).slice(0, -1)},"products":[${listed}]}`;
}

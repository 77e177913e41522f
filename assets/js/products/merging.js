// Puts an edit of a product's view back into the range. It works from what the edit changed, so
// that no edit needs to know of products.

import { config } from "../config.js";
import { remove, rename } from "../scenario/edits.js";
import { nodeOf } from "../scenario/reading.js";
import { withLaneEdits } from "./lanes.js";
import {
  changedFields,
  changesAt,
  endsOf,
  isUsed,
  productOf,
  rangeSeed,
  replaced,
} from "./view.js";

/** @import {Fields, NetworkNode, Plain, Product, Range} from "./view.js" */

// One product's sales and stock are never another's, whatever the edit is for.
const ALWAYS_OWN = ["demand", "target", "local_target", "initial_stock", "orders"];

/**
 * @param {Fields} fields
 * @param {(name: string) => boolean} test
 * @returns {[Fields | undefined, Fields | undefined]} Those that pass, and the rest.
 */
function split(fields, test) {
  const part = (/** @type {boolean} */ passes) => {
    const entries = Object.entries(fields).filter(([name]) => test(name) === passes);
    return entries.length ? Object.fromEntries(entries) : undefined;
  };
  return [part(true), part(false)];
}

/**
 * A product's replacements with `fields` among them. To leave out a field that the shared part
 * has, the product must give its `empty` value.
 * @type {(own: Fields, shared: Fields, fields: Fields, empty: Fields) => Fields}
 */
function overriding(own, shared, fields, empty) {
  const merged = { ...own, ...fields };
  for (const name of Object.keys(fields).filter((key) => fields[key] === undefined)) {
    if (shared[name] === undefined) delete merged[name];
    else merged[name] = empty[name];
  }
  return merged;
}

/** @type {(part: Fields, names: string[]) => Untyped} */
const without = (part, names) =>
  names.some((name) => Object.hasOwn(part, name))
    ? Object.fromEntries(Object.entries(part).filter(([name]) => !names.includes(name)))
    : part;

/** @type {(product: Product, id: string, changes?: Fields) => Product} */
function withChangesAt(product, id, changes) {
  if (changes === changesAt(product, id)) return product;
  const nodes = { ...product.nodes, [id]: changes ?? {} };
  return { ...product, nodes: Object.keys(nodes[id]).length ? nodes : without(nodes, [id]) };
}

class Merge {
  /** Whether the edit has reached the other products, and whether some of it was kept from them. */
  reach = { shared: false, own: false };

  /** @param {Range} range @param {string} id @param {boolean} forAll */
  constructor(range, id, forAll) {
    this.range = range;
    this.id = id;
    this.forAll = forAll;
  }

  /** @param {(product: Product) => Product} change */
  everyProduct(change) {
    this.range = { ...this.range, products: this.range.products.map(change) };
  }

  /** @param {(product: Product) => Product} change */
  thisProduct(change) {
    this.reach.own = true;
    this.everyProduct((product) => (product.id === this.id ? change(product) : product));
  }

  /**
   * With the name of a node that this product left out, the node becomes that one.
   * @param {string} id
   * @param {string} name
   */
  rename(id, name) {
    // A node that was added for this product a moment ago gets its name without a word.
    this.reach.shared ||= isUsed(this.range, id, this.id);
    const nodes = nodeOf(this.range, name)
      ? this.range.nodes.filter((node) => node.id !== id)
      : this.range.nodes;
    this.range = rename({ ...this.range, nodes }, id, name);
    this.everyProduct((product) => {
      const changes = changesAt(product, id) ?? changesAt(product, name);
      const moved = withChangesAt(withChangesAt(product, id), name, changes);
      if (!product.edges || !endsOf(product.edges).has(id)) return moved;
      return { ...moved, edges: rename({ nodes: [], edges: product.edges }, id, name).edges };
    });
  }

  /** @param {Fields} fields */
  settings({ version: _, ...fields }) {
    const { emptySettings } = config.products;
    if ("seed" in fields) fields.seed = rangeSeed(fields.seed ?? 1, this.id);
    const [own, shared] = split(fields, (name) => !this.forAll && name in emptySettings);
    if (own)
      this.thisProduct((product) => ({
        ...overriding(product, this.range, own, emptySettings),
        id: product.id,
      }));
    if (!shared) return;
    this.reach.shared ||= Object.keys(shared).some((name) => name !== "name");
    this.range = replaced(this.range, shared);
    this.everyProduct((product) => without(product, Object.keys(shared)));
  }

  /** A node that other products have is taken as it is. @param {NetworkNode} node */
  add(node) {
    if (nodeOf(this.range, node.id)) return;
    const bare = { id: node.id };
    this.range = { ...this.range, nodes: [...this.range.nodes, bare] };
    const { reach } = this;
    this.reach = { ...reach };
    this.node(bare, node);
    this.reach = reach;
  }

  /** @param {NetworkNode} before @param {NetworkNode} after */
  node(before, after) {
    const { id } = after;
    let fields = changedFields(before, after) ?? {};
    if (this.forAll && differsInEventsAlone(before.demand, after.demand)) {
      this.demandEvents(id, after.demand.events);
      fields = without(fields, ["demand"]);
    }
    const isShared = (/** @type {string} */ name) =>
      ["position", "kind"].includes(name) || (this.forAll && !ALWAYS_OWN.includes(name));
    const [shared, own] = split(fields, isShared);
    if (shared) this.sharedNode(id, shared);
    if (own && after.kind !== "source")
      this.thisProduct((product) => {
        const [given, node] = [changesAt(product, id) ?? {}, nodeOf(this.range, id)];
        return withChangesAt(product, id, overriding(given, node, own, config.products.emptyNode));
      });
  }

  /** @param {string} id @param {Fields} fields */
  sharedNode(id, fields) {
    this.reach.shared ||= Object.keys(fields).some((name) => name !== "position");
    const node = replaced(nodeOf(this.range, id), fields);
    const isSource = node.kind === "source";
    const kept = isSource ? { id, kind: node.kind, position: node.position } : node;
    this.range = { ...this.range, nodes: this.range.nodes.map((n) => (n.id === id ? kept : n)) };
    this.everyProduct((product) => {
      const changes = changesAt(product, id);
      const left = changes && !isSource ? without(changes, Object.keys(fields)) : undefined;
      return withChangesAt(product, id, left);
    });
  }

  /** @param {string} id @param {Fields[] | undefined} events */
  demandEvents(id, events) {
    /** @type {<Part extends Fields>(part: Part) => Part} */
    const withEvents = (part) =>
      part.demand ? { ...part, demand: replaced(part.demand, { events }) } : part;
    const nodes = this.range.nodes.map((node) => (node.id === id ? withEvents(node) : node));
    this.range = { ...this.range, nodes };
    this.everyProduct((product) => {
      const changes = changesAt(product, id);
      return withChangesAt(product, id, changes && withEvents(changes));
    });
    this.reach.shared = true;
  }

  /** @param {Plain} before @param {Plain} after */
  edges({ edges: before }, { edges: after }) {
    if (before === after || JSON.stringify(before) === JSON.stringify(after)) return;
    if (!this.forAll) {
      const isShared = JSON.stringify(after) === JSON.stringify(this.range.edges);
      return this.thisProduct((p) => (isShared ? without(p, ["edges"]) : { ...p, edges: after }));
    }
    this.reach.shared = true;
    const isOwn = Boolean(productOf(this.range, this.id).edges);
    const edges = isOwn ? withLaneEdits(this.range.edges, before, after) : after;
    this.range = { ...this.range, edges };
    this.everyProduct((product) => {
      if (!product.edges) return product;
      const own = product.id === this.id ? after : withLaneEdits(product.edges, before, after);
      return own === product.edges ? product : { ...product, edges: own };
    });
  }

  /** A node goes from the range too when no product is left that uses it. @param {string} id */
  remove(id) {
    if (this.forAll) this.reach.shared = true;
    else {
      const changes = nodeOf(this.range, id).demand && { demand: null };
      this.thisProduct((product) => withChangesAt(product, id, changes));
      if (isUsed(this.range, id)) return;
    }
    this.range = remove(this.range, [id], []);
    this.everyProduct((product) => {
      const left = withChangesAt(product, id);
      if (!product.edges || !endsOf(product.edges).has(id)) return left;
      return { ...left, edges: remove({ nodes: [], edges: product.edges }, [id], []).edges };
    });
  }
}

/** @type {(before?: Fields, after?: Fields) => boolean} */
const differsInEventsAlone = (before, after) =>
  Boolean(before && after) &&
  Object.keys(changedFields(before ?? {}, after ?? {}) ?? {}).join() === "events";

/**
 * The nodes that have a new name at their old place in the list, as [old name, new name].
 * @type {(before: Plain, after: Plain) => [string, string][]}
 */
const renamed = (before, after) =>
  before.nodes.length === after.nodes.length
    ? before.nodes.flatMap(({ id }, at) =>
        nodeOf(after, id) || nodeOf(before, after.nodes[at].id) ? [] : [[id, after.nodes[at].id]],
      )
    : [];

/**
 * The range and the view, once the view of the product `id` has gone from `shown` to `after`.
 * @param {Range} range
 * @param {string} id
 * @param {Plain} shown
 * @param {Plain} after
 * @param {boolean} forAll Whether the other products take the edit too, as far as they can.
 */
export function withEdit(range, id, shown, after, forAll) {
  const merge = new Merge(range, id, forAll);
  let before = shown;
  for (const [old, name] of renamed(shown, after)) {
    merge.rename(old, name);
    before = rename(before, old, name);
  }
  const [was, is] = [before, after].map((view) => without(view, ["nodes", "edges"]));
  merge.settings(changedFields(was, is) ?? {});
  for (const node of after.nodes) {
    const earlier = nodeOf(before, node.id);
    if (!earlier) merge.add(node);
    else if (earlier !== node) merge.node(earlier, node);
  }
  merge.edges(before, after);
  for (const node of before.nodes) if (!nodeOf(after, node.id)) merge.remove(node.id);
  const product = productOf(merge.range, id);
  const isTakenOver = (/** @type {NetworkNode} */ node) =>
    !nodeOf(shown, node.id) && nodeOf(range, node.id);
  const asInRange = (/** @type {NetworkNode} */ node) =>
    isTakenOver(node) ? replaced(nodeOf(merge.range, node.id), changesAt(product, node.id)) : node;
  const scenario = after.nodes.some(isTakenOver)
    ? { ...after, nodes: after.nodes.map(asInRange) }
    : after;
  return { range: merge.range, scenario, reach: { ...merge.reach, forAll } };
}

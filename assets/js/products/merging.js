// Puts an edit of a product's view back into the range. It works from what the edit changed, so
// that no edit needs to know of products.

import { config } from "../config.js";
import { remove, rename } from "../scenario/edits.js";
import { nodeOf } from "../scenario/reading.js";
import { lostLanes, withEveryNode, withoutLanes, withSuppliers } from "../scenario/today.js";
import { withLaneEdits } from "./lanes.js";
import {
  ALWAYS_OWN,
  overriding,
  overridingNode,
  withChangesAt,
  withEdges,
  without,
} from "./overrides.js";
import { isSameGoal, rangeGoal, withRangeGoal } from "./range_goal.js";
import {
  changedFields,
  changesAt,
  endsOf,
  isUsed,
  nodeFor,
  productOf,
  rangeSeed,
  replaced,
  viewOf,
  withUnconnected,
} from "./view.js";

/** @import {Goal} from "./range_goal.js" */
/** @import {Fields, NetworkNode, Plain, Product, Range} from "./view.js" */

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
 * The scenario with a node's new name, also in any products.
 * @type {(whole: Untyped, id: string, name: string) => Untyped}
 */
export function renamedInRange(whole, id, name) {
  /** @param {Product} product */
  const follow = (product) => {
    const changes = changesAt(product, id) ?? changesAt(product, name);
    const own = withChangesAt(withChangesAt(product, id), name, changes);
    const unconnected = product.unconnected?.map((other) => (other === id ? name : other));
    const moved = unconnected ? { ...own, unconnected } : own;
    if (!product.edges || !endsOf(product.edges).has(id)) return moved;
    return { ...moved, edges: rename({ nodes: [], edges: product.edges }, id, name).edges };
  };
  const moved = replaced(rename(whole, id, name), { products: whole.products?.map(follow) });
  return withEveryNode(moved, (node) => withSuppliers(node, (from) => (from === id ? name : from)));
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
    const namesake = nodeOf(this.range, name);
    if (namesake) this.giveUp(id, namesake);
    this.range = renamedInRange(this.range, id, name);
  }

  /**
   * Takes a node that only this product has out of the range. All its fields become the product's
   * own, to replace those of the `namesake` that it turns into.
   * @param {string} id
   * @param {NetworkNode} namesake
   */
  giveUp(id, namesake) {
    const node = nodeOf(this.range, id);
    this.range = { ...this.range, nodes: this.range.nodes.filter((other) => other !== node) };
    this.everyProduct((product) => {
      if (product.id !== this.id) return withChangesAt(product, id);
      const fields = without(nodeFor(product, node), ["id", "kind", "position"]);
      return withChangesAt(product, id, { ...changesAt(product, namesake.id), ...fields });
    });
  }

  /**
   * The goal is the range's whomever the edit is for. A product that has come with another keeps
   * its own, and one that is tuned for cost does without a goal alone.
   * @param {Goal | undefined} before
   * @param {Goal | undefined} after
   */
  goal(before, after) {
    if (isSameGoal(before, after)) return;
    const isThis = (/** @type {Product} */ product) => product.id === this.id;
    if (after && isSameGoal(before ?? after, rangeGoal(this.range))) {
      this.range = withRangeGoal(this.range, after, isThis);
      this.reach.shared = true;
    } else this.thisProduct((product) => ({ ...product, goal: after ?? null }));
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
        return withChangesAt(product, id, overridingNode(given, node, own));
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
    if (!this.forAll) return this.thisProduct((product) => withEdges(this.range, product, after));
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

  /** Each product's open orders, after lanes have gone. @param {Range} earlier */
  forgetLanes(earlier) {
    const { range } = this;
    const products = range.products.map((product, at) => {
      const lost = lostLanes(
        earlier.products[at].edges ?? earlier.edges,
        product.edges ?? range.edges,
      );
      return range.nodes.reduce((own, shared) => {
        const node = nodeFor(product, shared);
        const changes = changedFields(node, withoutLanes(node, lost));
        return changes
          ? withChangesAt(own, node.id, { ...changesAt(own, node.id), ...changes })
          : own;
      }, product);
    });
    this.range = { ...range, products };
  }

  /**
   * After an edit for all, the other products keep the nodes that it has left without edges, and
   * get those that it added so. A node that it connects stays only with those that got the edge.
   * @param {Range} earlier
   */
  keepOthersNodes(earlier) {
    const [was, is] = [earlier, this.range].map((r) => productOf(r, this.id).unconnected ?? []);
    const added = is.filter((id) => !nodeOf(earlier, id));
    const connected = was.filter((id) => !is.includes(id));
    const { range } = this;
    const products = range.products.map((product, at) => {
      if (product.id === this.id) return product;
      const had = viewOf(earlier, earlier.products[at]).nodes.map((node) => node.id);
      const unconnected = [...had, ...added].filter((id) => !connected.includes(id));
      return withUnconnected(product, viewOf(range, { ...product, unconnected }));
    });
    this.range = { ...range, products };
  }
}

/** @type {(before?: Fields, after?: Fields) => boolean} */
const differsInEventsAlone = (before, after) =>
  Boolean(before && after) &&
  Object.keys(changedFields(before ?? {}, after ?? {}) ?? {}).join() === "events";

/** @type {(view: Plain) => string} */
const outline = ({ nodes, edges }) => JSON.stringify([nodes.map((n) => n.id), [...endsOf(edges)]]);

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
  const earlier = merge.range;
  const [was, is] = [before, after].map((view) => without(view, ["nodes", "edges", "goal"]));
  merge.settings(changedFields(was, is) ?? {});
  merge.goal(before.goal, after.goal);
  const lost = lostLanes(before.edges, after.edges);
  for (const node of after.nodes) {
    const known = nodeOf(before, node.id);
    if (!known) merge.add(node);
    else if (known !== node) merge.node(withoutLanes(known, lost), node);
  }
  merge.edges(before, after);
  merge.everyProduct((product) => (product.id === id ? withUnconnected(product, after) : product));
  for (const node of before.nodes) if (!nodeOf(after, node.id)) merge.remove(node.id);
  if (lost.length) merge.forgetLanes(earlier);
  if (forAll && outline(before) !== outline(after)) merge.keepOthersNodes(earlier);
  // The range has the rest of a node that other products had already.
  const takesFromRange = after.nodes.some(
    (node) => !nodeOf(shown, node.id) && nodeOf(range, node.id),
  );
  const scenario = takesFromRange ? viewOf(merge.range, productOf(merge.range, id)) : after;
  return { range: merge.range, scenario, reach: { ...merge.reach, forAll } };
}

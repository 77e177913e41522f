// Pastes nodes into a range, so that each product gets its own sales, targets, costs and edges.

import { copyOf, withCopies } from "../scenario/copies.js";
import { nodeOf } from "../scenario/reading.js";
import { ALWAYS_OWN, overridingNode, withChangesAt, withEdges, without } from "./overrides.js";
import { changedFields, opened, viewOf, withUnconnected } from "./view.js";

/** @import {Copy, Places} from "../scenario/copies.js" */
/** @import {Plain, Product, Range} from "./view.js" */

/**
 * @typedef {object} Clip Nodes, with all the work that they were copied from.
 * @property {Untyped} whole The range, or a plain scenario.
 * @property {string | null} product The one that was on show.
 * @property {string[]} ids
 * @property {string | null} work
 * @property {"product" | "all" | null} cutFor
 */

/** What the user saw being copied. @type {(clip: Clip) => Plain} */
export const seenIn = ({ whole, product }) => opened(whole, product ?? undefined).scenario;

/** @type {(copy: Copy) => Copy} */
const withoutSales = (copy) => ({
  ...copy,
  nodes: copy.nodes.map((node) => without(node, ALWAYS_OWN)),
});

/**
 * The product, with what it must replace in `range` to have the pasted nodes as `wanted` has them.
 * @type {(range: Range, product: Product, wanted: Plain, names: string[]) => Product}
 */
function fitted(range, product, wanted, names) {
  return names.reduce(
    (fitting, name) => {
      const [shared, node] = [nodeOf(range, name), nodeOf(wanted, name)];
      if (!node) return shared.demand ? withChangesAt(fitting, name, { demand: null }) : fitting;
      const differing = without(changedFields(shared, node) ?? {}, ["position", "kind"]);
      return withChangesAt(fitting, name, overridingNode({}, shared, differing));
    },
    withEdges(range, product, wanted.edges),
  );
}

/**
 * @param {Range} range
 * @param {string} shown The product on show, which gets every one of the nodes.
 * @param {Clip} clip
 * @param {Places} places
 * @param {{forAll: boolean, putsBack: boolean}} options `putsBack` undoes a cut from this range.
 * @returns {Range}
 */
export function withPasted(range, shown, clip, places, { forAll, putsBack }) {
  const { whole, ids } = clip;
  const seen = seenIn(clip);
  /** @type {Map<string, Product>} */
  const sources = new Map((whole.products ?? []).map((/** @type {Product} */ p) => [p.id, p]));
  /** @param {Product} product @returns {Copy} */
  function copyFor({ id }) {
    const source = sources.get(id);
    if (!forAll) return copyOf(seen, ids, putsBack && id === clip.product);
    if (!source) return id === shown ? copyOf(seen, ids) : withoutSales(copyOf(seen, ids));
    const view = viewOf(whole, source);
    const own = copyOf(view, ids, putsBack);
    const lent = copyOf(seen, id === shown ? ids.filter((name) => !nodeOf(view, name)) : []);
    return { ...own, nodes: [...own.nodes, ...lent.nodes], edges: [...own.edges, ...lent.edges] };
  }
  const all = copyOf(whole, ids, putsBack);
  const bare = all.nodes.map(({ id, kind }) => ({ id, ...(kind && { kind }) }));
  const shared = sources.size ? all : withoutSales(all);
  const grown = withCopies(range, forAll ? shared : { nodes: bare, edges: [] }, places);
  const products = range.products.map((product) => {
    if (!forAll && product.id !== shown) return product;
    const view = viewOf(range, product);
    const wanted = withCopies(view, copyFor(product), places);
    const names = [...places.values()].map(({ id }) => id).filter((id) => !nodeOf(view, id));
    const pasted = fitted(grown, product, wanted, names);
    // A product that never had the nodes takes only those that its suppliers reach.
    return product.id === shown || sources.has(product.id)
      ? withUnconnected(pasted, wanted)
      : pasted;
  });
  return { ...grown, products };
}

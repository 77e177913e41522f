// Today's stock and open orders, the rule in use now, and what goods are worth.

import { config } from "../config.js";

/** @typedef {{from?: string, quantity: number, due: number, shipped?: boolean}} OpenOrder */
/** @typedef {{reorder_point: number, up_to?: number, quantity?: number}} Rule */
/** @typedef {{from: string, to: string}} Lane */

/** They change no run and no plan, only the order list. */
export const BOOKS = ["stock_now", "open_orders"];

/** @param {Untyped} node */
export const withoutBooks = ({ stock_now: _, open_orders: __, ...node }) => node;

/**
 * The node, or what a product replaces in it, with its open orders' suppliers as `named` gives them.
 * @param {Untyped} node
 * @param {(supplier: string) => string | undefined} named
 */
export function withSuppliers(node, named) {
  /** @type {OpenOrder[]} */
  const orders = node.open_orders ?? [];
  if (orders.every(({ from }) => from === undefined || named(from) === from)) return node;
  const follow = (/** @type {OpenOrder} */ { from, ...order }) => {
    const name = from && named(from);
    return name ? { from: name, ...order } : order;
  };
  return { ...node, open_orders: orders.map(follow) };
}

/** @type {(before: Lane[], after: Lane[]) => Lane[]} */
export function lostLanes(before, after) {
  if (before === after) return [];
  const kept = new Set(after.map(({ from, to }) => `${from}\n${to}`));
  return before.filter(({ from, to }) => !kept.has(`${from}\n${to}`));
}

/**
 * An order on a lane that has gone still counts as on its way, from the suppliers that are left.
 * @type {(node: Untyped, lost: Lane[]) => Untyped}
 */
export const withoutLanes = (node, lost) =>
  withSuppliers(node, (name) =>
    lost.some(({ from, to }) => from === name && to === node.id) ? undefined : name,
  );

/**
 * The rule after one of its fields was typed. It is always whole: it has a reorder point, and
 * either a maximum or a quantity.
 * @param {Rule | undefined} rule
 * @param {string} field
 * @param {number | undefined} typed
 * @returns {Rule | undefined}
 */
export function ruleWith(rule, field, typed) {
  if (field === "reorder_point") {
    if (typed === undefined) return undefined;
    const up_to = Math.max(rule?.up_to ?? typed, typed);
    return rule?.quantity ? { ...rule, reorder_point: typed } : { reorder_point: typed, up_to };
  }
  if (typed !== undefined) return { reorder_point: rule?.reorder_point ?? 0, [field]: typed };
  if (!rule || !(field in rule)) return rule;
  return { reorder_point: rule.reorder_point, up_to: rule.reorder_point };
}

/**
 * The node, or what a product replaces in it, with the holding cost that its value gives.
 * @param {Untyped} node
 * @param {Untyped} scenario
 */
export function priced(node, { holding_rate, calendar }) {
  const periods = config.periodsInYear[calendar?.period];
  if (node.value == null || holding_rate == null || !periods) return node;
  return { ...node, holding_cost: Number(((node.value * holding_rate) / periods).toPrecision(12)) };
}

/**
 * The scenario, with `change` made to each node and to what each product replaces in it.
 * @param {Untyped} whole
 * @param {(node: Untyped) => Untyped} change
 */
export function withEveryNode(whole, change) {
  /** @param {Untyped} product */
  const follow = (product) => {
    const own = Object.entries(product.nodes ?? {}).map(([id, node]) => [id, change(node)]);
    const isSame = own.every(([id, node]) => node === product.nodes[id]);
    return isSame ? product : { ...product, nodes: Object.fromEntries(own) };
  };
  const products = whole.products && { products: whole.products.map(follow) };
  return { ...whole, nodes: whole.nodes.map(change), ...products };
}

/** The period to order for: the first after the shortest history. @param {Untyped} scenario */
export function periodNow({ nodes }) {
  const lengths = nodes.flatMap((/** @type {Untyped} */ node) => node.demand?.values?.length ?? []);
  return lengths.length ? Math.min(...lengths) : 0;
}

// Copies of nodes, with the edges between and into them. A copy keeps all but today's books.

import { config } from "../config.js";
import { tidy } from "../ui/numbers.js";
import { rescaleSuppliers } from "./edits.js";
import { isSource, nodeOf } from "./reading.js";
import { withoutBooks } from "./today.js";

/** @typedef {{x: number, y: number}} Point */
/** @typedef {{nodes: Untyped[], edges: Untyped[]}} Network */
/** @typedef {Network & {outgoing?: Untyped[]}} Copy */
/** @typedef {Map<string, {id: string, position: Point}>} Places By the original's name. */

const NODE_SPACE = { x: 110, y: 60 };

/**
 * Edges out of the nodes stay behind, since a copy must not take orders from the other suppliers.
 * @param {Network} scenario
 * @param {string[]} ids
 * @param {boolean} [goesBack] Nodes that were cut, and go back, bring them, and their stock count.
 * @returns {Copy}
 */
export function copyOf({ nodes, edges }, ids, goesBack = false) {
  const chosen = new Set(ids);
  return {
    nodes: nodes.filter(({ id }) => chosen.has(id)).map((n) => (goesBack ? n : withoutBooks(n))),
    edges: edges.filter((edge) => chosen.has(edge.to)),
    outgoing: edges.filter((edge) => goesBack && chosen.has(edge.from) && !chosen.has(edge.to)),
  };
}

/**
 * Names for the copies: their own where that is free, else counted on, as "Shop 2" after "Shop".
 * @param {Network} scenario
 * @param {Network} copied
 * @param {Untyped[]} elsewhere
 */
function namesFor(scenario, copied, elsewhere) {
  const taken = new Set([...scenario.nodes, ...copied.nodes, ...elsewhere].map((node) => node.id));
  /** @type {Map<string, number>} */
  const reached = new Map();
  /** @param {string} id */
  const countedOn = (id) => {
    const [, words = `${id} `, digits = "1"] = id.match(/^(.*?)(\d{1,9})$/su) ?? [];
    const stem = words.slice(0, config.limits.NAME_LENGTH - 10).replace(/\p{Cs}$/u, "");
    for (let number = Math.max(Number(digits), reached.get(stem) ?? 0) + 1; ; number++) {
      const name = stem + String(number).padStart(digits.length, "0");
      if (taken.has(name)) continue;
      taken.add(name);
      reached.set(stem, number);
      return name;
    }
  };
  /** With the name of another product's node the copy becomes that node, if it is of its kind. */
  const isFree = (/** @type {Untyped} */ node) =>
    !nodeOf(scenario, node.id) &&
    isSource(nodeOf({ nodes: elsewhere }, node.id) ?? node) === isSource(node);
  return new Map(
    copied.nodes.map((node) => [node.id, isFree(node) ? node.id : countedOn(node.id)]),
  );
}

/** @param {Untyped[]} nodes */
function extent(nodes) {
  /** @type {(axis: string, pick: (a: number, b: number) => number) => number} */
  const end = (axis, pick) => nodes.map((node) => node.position[axis]).reduce((a, b) => pick(a, b));
  const [left, right] = [end("x", Math.min), end("x", Math.max)];
  return { left, right, top: end("y", Math.min), bottom: end("y", Math.max) };
}

/**
 * How far the copies move: to be centred on `place`, or else down to the first free room.
 * @param {Network} scenario
 * @param {Network} copied
 * @param {Point} [place]
 */
function shiftFor(scenario, copied, place) {
  const { left, right, top, bottom } = extent(copied.nodes);
  if (place) return { x: place.x - (left + right) / 2, y: place.y - (top + bottom) / 2 };
  const inTheWay = scenario.nodes
    .map((node) => node.position)
    .filter(({ x }) => x > left - NODE_SPACE.x && x < right + NODE_SPACE.x)
    .sort((a, b) => a.y - b.y);
  let down = 0;
  for (const { y } of inTheWay)
    if (y > top + down - NODE_SPACE.y && y < bottom + down + NODE_SPACE.y)
      down = y + NODE_SPACE.y - top;
  return { x: 0, y: down };
}

/**
 * Each copy's name and position.
 * @param {Network} scenario
 * @param {Network} copied
 * @param {{place?: Point, elsewhere?: Untyped[]}} options `elsewhere` are the nodes of other
 *   products, which a copy would turn into if it were given one of their names.
 * @returns {Places}
 */
export function placesFor(scenario, copied, { place, elsewhere = [] }) {
  const names = namesFor(scenario, copied, elsewhere);
  const shift = shiftFor(scenario, copied, place);
  return new Map(
    copied.nodes.map(({ id, position: { x, y } }) => [
      id,
      { id: names.get(id), position: { x: Math.round(x + shift.x), y: Math.round(y + shift.y) } },
    ]),
  );
}

/**
 * The scenario with the copies that it lacks as its last nodes. Where a copy's supplier is not in
 * the scenario, its other suppliers take that share.
 * @template {Network} Scenario
 * @param {Scenario} scenario
 * @param {Copy} copied
 * @param {Places} places
 * @returns {Scenario}
 */
export function withCopies(scenario, copied, places) {
  /** @param {string} id */
  const nameOf = (id) => places.get(id)?.id ?? id;
  const lacking = copied.nodes.filter(({ id }) => !nodeOf(scenario, nameOf(id)));
  const isAdded = (/** @type {string} */ id) => Boolean(nodeOf({ nodes: lacking }, id));
  /** @param {Untyped} edge */
  const supplied = ({ from }) => isAdded(from) || nodeOf(scenario, nameOf(from));
  const incoming = copied.edges.filter(({ to }) => isAdded(to));
  const edges = incoming
    .filter(supplied)
    .map((edge) => ({ ...edge, from: nameOf(edge.from), to: nameOf(edge.to) }));
  const short = new Set(incoming.filter((edge) => !supplied(edge)).map(({ to }) => to));
  const added = [...short].reduce((part, id) => rescaleSuppliers(part, nameOf(id)), { edges });
  const outgoing = (copied.outgoing ?? []).filter(
    ({ from, to }) => isAdded(from) && nodeOf(scenario, to) && !isSource(nodeOf(scenario, to)),
  );
  return {
    ...scenario,
    nodes: [...scenario.nodes, ...lacking.map((node) => ({ ...node, ...places.get(node.id) }))],
    edges: [...withSharesBack(scenario.edges, outgoing), ...added.edges],
  };
}

/**
 * `edges`, with the suppliers that come back at their old fractions. The others share the rest.
 * Where nothing would be left for them, the buyer was given new suppliers since, and keeps those.
 * @param {Untyped[]} edges
 * @param {Untyped[]} returning
 * @returns {Untyped[]}
 */
function withSharesBack(edges, returning) {
  let all = edges;
  for (const buyer of new Set(returning.map(({ to }) => to))) {
    const intoBuyer = (/** @type {Untyped} */ edge) => edge.to === buyer;
    const back = returning.filter(intoBuyer);
    const left = 1 - back.reduce((sum, edge) => sum + edge.fraction, 0);
    /** @param {Untyped} edge */
    const shrunk = (edge) =>
      intoBuyer(edge) ? { ...edge, fraction: tidy(edge.fraction * left) } : edge;
    if (!all.some(intoBuyer)) all = rescaleSuppliers({ edges: all.concat(back) }, buyer).edges;
    else if (left > 1e-9) all = all.map(shrunk).concat(back);
  }
  return all;
}

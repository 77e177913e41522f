// Copies of nodes, with the edges between and into them. A copy keeps every field that it finds.

import { config } from "../config.js";
import { isInRange } from "../products/names.js";
import { rescaleSuppliers } from "./edits.js";
import { nodeOf } from "./reading.js";

/** @typedef {{x: number, y: number}} Point */
/** @typedef {{nodes: Untyped[], edges: Untyped[]}} Network */

const NODE_SPACE = { x: 110, y: 60 };

/**
 * Edges out of the nodes stay behind, since a copy must not take orders from the other suppliers.
 * @param {Network} scenario
 * @param {string[]} ids
 * @returns {Network}
 */
export function copyOf({ nodes, edges }, ids) {
  const chosen = new Set(ids);
  return {
    nodes: nodes.filter((node) => chosen.has(node.id)),
    edges: edges.filter((edge) => chosen.has(edge.to)),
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
      if (taken.has(name) || isInRange(name)) continue;
      taken.add(name);
      reached.set(stem, number);
      return name;
    }
  };
  return new Map(copied.nodes.map(({ id }) => [id, nodeOf(scenario, id) ? countedOn(id) : id]));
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
 * The scenario with the copies as its last nodes. Where a copy's supplier is not in the scenario,
 * its other suppliers take that share.
 * @param {Network} scenario
 * @param {Network} copied
 * @param {{place?: Point, elsewhere?: Untyped[]}} options `elsewhere` are the nodes of other
 *   products, which a copy would turn into if it were given one of their names.
 * @returns {Network}
 */
export function withCopies(scenario, copied, { place, elsewhere = [] }) {
  const names = namesFor(scenario, copied, elsewhere);
  const shift = shiftFor(scenario, copied, place);
  const nodes = copied.nodes.map(({ position: { x, y }, ...node }) => ({
    ...node,
    id: names.get(node.id),
    position: { x: Math.round(x + shift.x), y: Math.round(y + shift.y) },
  }));
  /** @param {Untyped} edge */
  const supplied = ({ from }) => names.has(from) || nodeOf(scenario, from);
  const edges = copied.edges
    .filter(supplied)
    .map((edge) => ({ ...edge, from: names.get(edge.from) ?? edge.from, to: names.get(edge.to) }));
  const short = new Set(copied.edges.filter((edge) => !supplied(edge)).map(({ to }) => to));
  const added = [...short].reduce((part, id) => rescaleSuppliers(part, names.get(id)), { edges });
  return {
    ...scenario,
    nodes: [...scenario.nodes, ...nodes],
    edges: [...scenario.edges, ...added.edges],
  };
}

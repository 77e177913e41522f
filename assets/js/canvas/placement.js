// Finds each label a place along its line where it covers no node and no other label.
// components/figures/placement.py follows the same rule for the exported picture.

/** @typedef {{x: number, y: number}} Point */
/** @typedef {Point & {w: number, h: number}} Box A centre, a width and a height. */
/** @typedef {{from: Point, control: Point, to: Point}} Curve A quadratic Bézier curve. */
/** @typedef {{curve: Curve, w: number, h: number, onLine?: boolean}} Label */

const STEPS = 24;
const ARROW = 9;
// What a place costs, in square pixels covered, beside its distance from the wanted share.
const COST = { distance: 12, crossing: 10, offLine: 25 };

/** @type {(curve: Curve, share: number) => Point} */
export function pointOn({ from, control, to }, share) {
  const [a, b, c] = [(1 - share) ** 2, 2 * share * (1 - share), share ** 2];
  return { x: a * from.x + b * control.x + c * to.x, y: a * from.y + b * control.y + c * to.y };
}

/** @type {(a: Box, b: Box) => number} */
export function overlap(a, b) {
  const across = Math.min((a.w + b.w) / 2 - Math.abs(a.x - b.x), a.w, b.w);
  const down = Math.min((a.h + b.h) / 2 - Math.abs(a.y - b.y), a.h, b.h);
  return across > 0 && down > 0 ? across * down : 0;
}

/** @param {Curve} curve */
const pointsAlong = (curve, steps = STEPS) =>
  Array.from({ length: steps - 1 }, (_, step) => pointOn(curve, (step + 1) / steps));

/**
 * On the line, and to either side of it, each with what it costs before other labels are counted.
 * @param {Label} label
 * @param {Box[]} obstacles
 * @param {Point[][]} otherLines
 * @param {{wanted: number, dense: boolean}} options
 */
function candidates({ curve, w, h, onLine }, obstacles, otherLines, { wanted, dense }) {
  const [dx, dy] = [curve.to.x - curve.from.x, curve.to.y - curve.from.y];
  const length = Math.hypot(dx, dy) || 1;
  const clear = (Math.abs(dy) * w + Math.abs(dx) * h) / (2 * length) + 1;
  const points = pointsAlong(curve);
  const around = { ...pointOn(curve, 0.5), w: Math.abs(dx) + 4 * w, h: Math.abs(dy) + 4 * w };
  const near = [
    ...obstacles.filter((box) => overlap(box, around)),
    { ...curve.to, w: 2 * ARROW, h: 2 * ARROW },
  ];
  return (dense || onLine ? [0] : [0, -clear, clear]).flatMap((aside) =>
    points.map((point, step) => {
      const box = { x: point.x - (aside * dy) / length, y: point.y + (aside * dx) / length, w, h };
      /** @param {Point} other */
      const holds = ({ x, y }) => Math.abs(x - box.x) < w / 2 && Math.abs(y - box.y) < h / 2;
      const cost =
        near.reduce((sum, obstacle) => sum + overlap(box, obstacle), 0) +
        COST.distance * Math.abs((step + 1) / STEPS - wanted) +
        COST.crossing * otherLines.filter((line) => line.some(holds)).length +
        (aside ? COST.offLine : 0);
      return { box, cost };
    }),
  );
}

/**
 * A box for each label. Where room is short, they cover as little as they can.
 * @param {Label[]} labels
 * @param {Box[]} obstacles
 * @param {{wanted?: number, dense?: boolean}} [options] `wanted` is a share of the way along.
 *   Among `dense` lines none can be avoided, and a label beside its own would seem another's.
 * @returns {Box[]}
 */
export function placeLabels(labels, obstacles, { wanted = 0.5, dense = false } = {}) {
  const lines = dense ? [] : labels.map(({ curve }) => pointsAlong(curve, 2 * STEPS));
  const choices = labels.map((label, own) =>
    candidates(
      label,
      obstacles,
      lines.filter((_, index) => index !== own),
      { wanted, dense },
    ).sort((a, b) => a.cost - b.cost),
  );
  /** @type {Box[]} */
  const boxes = [];
  // The first labels choose before the others are there, so all choose again.
  for (let round = 0; round < 3; round++)
    choices.forEach((places, own) => {
      let least = Infinity;
      for (const { box, cost } of places) {
        if (cost >= least) break;
        const total = boxes.reduce(
          (sum, other, index) => (index === own ? sum : sum + overlap(box, other)),
          cost,
        );
        if (total < least) [least, boxes[own]] = [total, box];
      }
    });
  return boxes;
}

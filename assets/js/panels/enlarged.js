// Charts for a projector. Plotly is given the larger sizes, so that it also makes room for them.

/** @type {Record<string, Record<string, number>>} By the part of a figure, how its sizes grow. */
const FACTORS = {
  font: { size: 1.4 },
  marker: { size: 1.5 },
  line: { width: 2 },
  margin: { l: 1.25, t: 1.1, b: 1.4 },
};

/**
 * Dash components as they come from the server, with every figure in them enlarged.
 * @param {Untyped} part
 * @param {string} [name] the key under which its owner holds it
 * @returns {Untyped}
 */
export function enlarged(part, name = "") {
  if (Array.isArray(part)) return part.map((item) => enlarged(item));
  if (part === null || typeof part !== "object") return part;
  return Object.fromEntries(
    Object.entries(part).map(([key, value]) => [
      key,
      FACTORS[name]?.[key] ? value * FACTORS[name][key] : enlarged(value, key),
    ]),
  );
}

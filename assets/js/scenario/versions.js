// A scenario as a file holds it: in the earliest version of the format that has all it uses.

import { withValue } from "./edits.js";

import { isUsed, storedValue, termsOf } from "./terms.js";

/**
 * An earlier release refuses a field that it does not know, even one at its default.
 * @param {Untyped} scenario
 */
export function inLeastVersion(scenario) {
  const belowZero = scenario.nodes.some(
    (/** @type {Untyped} */ node) => node.target < 0 || node.local_target < 0,
  );
  let version = belowZero || scenario.products?.length ? 2 : 1;
  /** @param {import("./terms.js").Owner} owner */
  const tidier = (owner) => {
    const newer = termsOf(owner).filter(({ since }) => since > 1);
    return (/** @type {Untyped} */ part) => {
      let tidied = part;
      for (const known of newer) {
        const value = storedValue(part, known);
        if (isUsed(known, value)) version = Math.max(version, known.since);
        else if (value !== undefined) tidied = withValue(tidied, known.path, undefined);
      }
      return tidied;
    };
  };
  const nodes = scenario.nodes.map(tidier("node"));
  const edges = scenario.edges.map(tidier("edge"));
  const settings = tidier("setting")(scenario);
  return { ...settings, version, nodes, edges };
}

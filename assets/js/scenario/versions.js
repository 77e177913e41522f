// A scenario as a file holds it: in the earliest version of the format that has all it uses.

import { withValue } from "./edits.js";
import { isUsed, storedValue, termsOf } from "./terms.js";

/** @typedef {import("./terms.js").Term} Term */

/**
 * An earlier release refuses a field that it does not know, even one at its default.
 * @param {Untyped} scenario
 */
export function inLeastVersion(scenario) {
  const belowZero = scenario.nodes.some(
    (/** @type {Untyped} */ node) => node.target < 0 || node.local_target < 0,
  );
  let version = belowZero || scenario.products?.length ? 2 : 1;
  const allEdges = [scenario, ...(scenario.products ?? [])].flatMap(({ edges }) => edges ?? []);
  if (allEdges.some(({ fraction }) => fraction === 0)) version = 3;

  /** @param {Term[]} newer */
  const tidier = (newer) => (/** @type {Untyped} */ part) => {
    let tidied = part;
    for (const known of newer.flatMap((listed) => forEachEvent(part, listed))) {
      const value = storedValue(part, known);
      if (isUsed(known, value)) version = Math.max(version, known.since);
      else if (value !== undefined) tidied = withValue(tidied, known.path, undefined);
    }
    return tidied;
  };
  const [settingTerms, nodeTerms, edgeTerms] = /** @type {const} */ ([
    "setting",
    "node",
    "edge",
  ]).map((owner) => termsOf(owner).filter(({ since }) => since > 1));

  // What a product gives replaces the shared value, so it stays even at its default. Its demand
  // is replaced as a whole, and can be tidied.
  const tidyDemand = tidier(nodeTerms.filter(({ path }) => path.startsWith("demand.")));
  const ownTerms = nodeTerms
    .map(({ path, since }) => ({ field: path.split(".")[0], since }))
    .filter(({ field }) => field !== "demand");
  /** @param {Untyped} product */
  const tidyProduct = (product) => {
    if (product.unconnected?.length) version = 3;
    for (const { path, since } of settingTerms)
      if (path in product) version = Math.max(version, since);
    for (const node of Object.values(product.nodes ?? {}))
      for (const { field, since } of ownTerms)
        if (field in node) version = Math.max(version, since);
    const own = Object.entries(product.nodes ?? {}).map(([id, node]) => [id, tidyDemand(node)]);
    return own.length ? { ...product, nodes: Object.fromEntries(own) } : product;
  };

  const nodes = scenario.nodes.map(tidier(nodeTerms));
  const edges = scenario.edges.map(tidier(edgeTerms));
  const products = scenario.products?.map(tidyProduct);
  const settings = tidier(settingTerms)(scenario);
  return { ...settings, version, nodes, edges, ...(products && { products }) };
}

/** A field of events has a path for each event of the node. @param {Untyped} part @param {Term} known */
function forEachEvent(part, known) {
  if (known.section !== "events") return [known];
  return [...(part.demand?.events ?? []).keys()].map((index) => ({
    ...known,
    path: known.path.replace("events", `events.${index}`),
  }));
}

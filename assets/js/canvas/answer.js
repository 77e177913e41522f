// The answer on the canvas: each node's mean stock under both policies, and who is short.
//
// It is plain elements over the drawing, so new figures do not make Cytoscape draw again.
// components/figures/network.py draws the same for pictures.

import { POLICIES } from "../config.js";
import { lastSeen } from "../panels/future.js";
import { nodeOf } from "../scenario/reading.js";
import { state, watch } from "../store.js";
import { byId, fill, h } from "../ui/dom.js";
import { cy } from "./instance.js";
import { demandMark } from "./marks.js";

/** @typedef {Record<string, string>} Texts By policy. */
/**
 * @typedef {object} Result See components/node_results.py.
 * @property {string} id
 * @property {Record<string, number>} stock
 * @property {Texts} text
 * @property {Texts | null} change
 * @property {Texts | null} service
 * @property {{kind: "short" | "owes", policies: string[], text: string} | null} mark
 */

// In pixels. Nodes keep their size while their figures are no longer than usual.
const [LETTER, POLICY_WIDTH, SIGN_WIDTH] = [7, 63, 12];
const USUAL_LETTERS = 5;
const MOST_FACES = 300;
const MARKS = { short: "misses the goal", owes: "runs into backlog" };

/** @type {Result[]} */
const NONE = [];
let known = summarised(NONE);

/** @param {Result[]} results */
function summarised(results) {
  /** @type {(part: "text" | "change") => number} */
  const widthOf = (part) => {
    const letters = results
      .flatMap((result) => Object.values(result[part] ?? {}))
      .reduce((most, text) => Math.max(most, text.length), USUAL_LETTERS);
    return LETTER * letters;
  };
  const compares = results.some(({ change }) => change);
  const [figure, change] = [widthOf("text"), compares ? widthOf("change") : 0];
  return {
    results,
    compares,
    byName: new Map(results.map((result) => [result.id, result])),
    most: results.reduce((most, { stock }) => Math.max(most, ...Object.values(stock)), 0),
    /** The width of a bar in a node of the usual height, and in a flat one. */
    barWidth: POLICY_WIDTH + figure + change,
    flatBarWidth: SIGN_WIDTH + Math.max(figure, change),
  };
}

/** The figures to show. Those of an earlier edit stay until the next have come. */
export function answer() {
  const { summary, opening } = state;
  const results = (summary?.opening === opening && lastSeen() === null && summary.nodes) || NONE;
  if (results !== known.results) known = summarised(results);
  return known;
}

/** @param {string} kind */
const sign = (kind) => h("i", { class: `sign ${kind}` }, kind === "short" ? "!" : "b");

/**
 * A flat node has room for one figure in a bar: the change, where there is one.
 * @param {Result | undefined} result
 * @param {string} policy
 * @param {boolean} flat
 */
function bar(result, policy, flat) {
  const share = Math.max(result?.stock[policy] ?? 0, 0) / (answer().most || 1);
  const change = result?.change?.[policy];
  const mark = result?.mark?.policies.includes(policy) && result.mark;
  return h(
    "div",
    { class: `bar ${policy}`, style: `--share: ${share.toFixed(3)}` },
    flat ? mark && sign(mark.kind) : h("span", { class: "policy" }, policy),
    !(flat && change) && h("b", { class: "stock" }, result?.text[policy] ?? "–"),
    change && h("span", { class: "change" }, change),
  );
}

/** All that is known of a node, as a sentence. @param {Result} result */
export function inWords({ id, text, change, service, mark }) {
  const parts = POLICIES.map(
    (/** @type {string} */ policy) =>
      `${policy} holds ${text[policy]}${change ? ` (${change[policy]})` : ""}` +
      (service ? ` and serves ${service[policy]}` : ""),
  );
  return `${id}: ${parts.join(", ")}${mark?.kind === "owes" ? `; ${mark.text}` : ""}.`;
}

/**
 * @param {{name: string, width: number, height: number, compact: boolean, narrow: boolean,
 *   problem: string}} look a narrow node has bars alone
 * @param {Result | undefined} result
 * @param {string} demand
 */
function face({ name, width, height, compact, narrow, problem }, result, demand) {
  const mark = !compact && result?.mark;
  return h(
    "div",
    {
      class: `face${compact ? " flat" : ""}${narrow ? " narrow" : ""}`,
      style: `width: ${width}px; height: ${height}px`,
      "data-node": name,
      ...(result && { role: "img", "aria-label": inWords(result) }),
    },
    demand && h("span", { class: "demand" }, demand),
    problem === "unfinished"
      ? h("span", { class: "to-do" }, "needs a supplier")
      : POLICIES.map((/** @type {string} */ policy) => bar(result, policy, compact)),
    mark && h("span", { class: `mark ${mark.kind}` }, mark.kind === "short" && "! ", mark.text),
  );
}

/** Says what the bars are. Flat nodes have no room to name their policies and marks. */
function key() {
  const { results, compares } = answer();
  if (!results.length) return [];
  const { compact: flat, narrow } = cy.nodes().first().data() ?? {};
  const title =
    compares && !narrow ? (flat ? "Change in stock" : "Mean stock, and change") : "Mean stock";
  const marks = Object.entries(MARKS).filter(
    ([kind]) => flat && results.some(({ mark }) => mark?.kind === kind),
  );
  return [
    h(
      "div",
      {},
      title,
      POLICIES.map((/** @type {string} */ policy) => h("span", { class: `bar ${policy}` }, policy)),
    ),
    marks.length > 0 &&
      h(
        "div",
        {},
        marks.map(([kind, words]) => [sign(kind), words]),
      ),
  ];
}

/** Of very many nodes only those in view get a face, once they are few enough. */
function facedNodes() {
  /** @type {Untyped[]} */
  let nodes = cy.nodes("[!source_]").toArray();
  if (nodes.length > MOST_FACES) {
    const { x1, x2, y1, y2 } = cy.extent();
    nodes = nodes.filter((node) => {
      const { x, y } = node.position();
      return x > x1 - 100 && x < x2 + 100 && y > y1 - 30 && y < y2 + 30;
    });
  }
  return nodes.length > MOST_FACES ? [] : nodes;
}

export function startAnswerOnCanvas() {
  const layer = h("div", { id: "faces", class: "result" });
  byId("canvas-overlay").prepend(layer);
  /** @type {Map<string, {content: string, element: HTMLElement, x?: number, y?: number}>} */
  let faces = new Map();

  /** @param {Untyped} node */
  function place(node) {
    const found = faces.get(node.id());
    const { x, y } = node.position();
    if (!found || (found.x === x && found.y === y)) return;
    Object.assign(found, { x, y });
    found.element.style.translate = `${x}px ${y}px`;
  }

  function show() {
    const { byName, most, barWidth, flatBarWidth } = answer();
    const [before, nodes] = [faces, facedNodes()];
    faces = new Map();
    for (const node of nodes) {
      const look = node.data();
      const { name, width, height, compact, narrow, problem } = look;
      const demand = compact ? "" : demandMark(nodeOf(state.scenario, name));
      const result = byName.get(name);
      const content = JSON.stringify([width, height, narrow, problem, demand, result, most]);
      let found = before.get(node.id());
      if (found?.content === content) before.delete(node.id());
      else found = { content, element: layer.appendChild(face(look, result, demand)) };
      faces.set(node.id(), found);
      place(node);
    }
    for (const { element } of before.values()) element.remove();
    layer.style.setProperty("--bar", `${barWidth}px`);
    layer.style.setProperty("--flat-bar", `${flatBarWidth}px`);
  }

  function follow() {
    layer.style.transform = `translate(${cy.pan("x")}px, ${cy.pan("y")}px) scale(${cy.zoom()})`;
    if (cy.nodes().length > MOST_FACES) show();
  }

  cy.on("viewport", follow);
  cy.on("drag", "node", (/** @type {Untyped} */ { target }) => place(target));
  follow();
  watch(() => [state.scope], show);
  watch(
    () => [answer(), ...["compact", "narrow"].map((name) => cy.nodes().first().data(name))],
    () => fill(byId("canvas-key"), key()),
  );
}

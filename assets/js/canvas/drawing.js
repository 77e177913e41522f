// Brings the canvas in line with the state, touching only what has changed.
//
// Elements get generated ids, since names such as "DC 1" or "constructor" break Cytoscape.
// An element's data holds `name` (a node's id) or `index` (an edge's place in the scenario).

import { config } from "../config.js";
import { isCurrent } from "../panels/live.js";
import { paletteSlots } from "../scenario/looks.js";
import { demandMoments, isSource, stockNodes } from "../scenario/reading.js";
import { state } from "../store.js";
import { editable } from "../ui/numbers.js";
import { cy } from "./instance.js";
import { arrangeLabels, textWidth } from "./labels.js";
import { edgeMarks, orderingMarks } from "./marks.js";
import { FONT_SIZE } from "./style.js";

export const ROOMY_HEIGHT = 46;
const LINE = 17;
const SIDEWAYS_FROM = 150;
const MOST_BENT = 80;
const NAME_FONT = `500 ${FONT_SIZE}px`;
const drawn = new Map(); // key → element
let serial = 0;
let marks = { nodes: new Set(), edges: new Map() };

export const elementOf = (id) => drawn.get(`node ${id}`);

export function draw(scope, compact) {
  const { scenario, selection } = state;
  if (isCurrent()) marks = problemMarks();
  const colours = nodeColours();
  const wanted = new Map();
  const selected = { nodes: new Set(selection.nodes), edges: new Set(selection.edges) };
  for (const node of scope.nodes) {
    const data = { ...nodeLook(node, compact), colour: colours.get(node.id) ?? "#9aa3b2" };
    wanted.set(`node ${node.id}`, {
      data,
      position: scope.places?.get(node.id) ?? node.position,
      selected: selected.nodes.has(node.id),
    });
  }
  const flowOf = (edge) => edge.fraction * (state.facts.get(edge.to)?.flow ?? 0);
  const most = Math.max(1e-9, ...scope.edges.map((index) => flowOf(scenario.edges[index])));
  const boxes = scope.edges.length <= MOST_BENT && !compact ? [...wanted.values()] : [];
  for (const index of scope.edges) {
    const edge = scenario.edges[index];
    const ends = [edge.from, edge.to].map((id) => `node ${id}`);
    let key = edgeKey(edge);
    while (wanted.has(key)) key += " again";
    const data = {
      index,
      label: edgeMarks(scenario, edge),
      width: 1.3 + 0.8 * Math.round((4 * flowOf(edge)) / most),
      bend: bendAround(...ends.map((end) => wanted.get(end).position), boxes),
      // Flat nodes in a column would hide an edge that aims at their centres.
      sideways:
        compact && wanted.get(ends[1]).position.x - wanted.get(ends[0]).position.x > SIDEWAYS_FROM,
      problem: marks.edges.get(edgeKey(edge)) ?? "",
    };
    wanted.set(key, {
      data,
      ends,
      selected: selected.edges.has(index),
      near: selected.nodes.has(edge.from) || selected.nodes.has(edge.to),
    });
  }
  cy.batch(() => apply(wanted));
  cy.autoungrabify(Boolean(scope.places));
  arrangeLabels();
}

/** Where there are more nodes than colours, only those in the charts have one. */
function nodeColours() {
  const stock = stockNodes(state.scenario);
  const slots = paletteSlots();
  if (slots.length)
    return new Map(stock.map((node, index) => [node.id, config.colours[slots[index]]]));
  return new Map(state.shown?.legend.map(({ node, colour }) => [node, colour]));
}

const edgeKey = (edge) => JSON.stringify([edge.from, edge.to]);

function apply(wanted) {
  const gone = [...drawn].filter(([key]) => !wanted.has(key));
  cy.remove(cy.collection(gone.map(([, element]) => element)));
  for (const [key] of gone) drawn.delete(key);
  for (const group of ["nodes", "edges"]) {
    const added = [...wanted].filter(
      ([key, { ends }]) => !drawn.has(key) && Boolean(ends) === (group === "edges"),
    );
    const elements = cy.add(
      added.map(([, { data, position, ends }]) => {
        const [source, target] = ends?.map((end) => drawn.get(end).id()) ?? [];
        return {
          group,
          data: { ...data, id: `e${++serial}`, ...(ends && { source, target }) },
          position: position && { ...position },
        };
      }),
    );
    added.forEach(([key], index) => drawn.set(key, elements[index]));
  }
  for (const [key, { data, position, selected, near }] of wanted) {
    const element = drawn.get(key);
    if (Object.entries(data).some(([name, value]) => element.data(name) !== value))
      element.data(data);
    const moved =
      position && (element.position("x") !== position.x || element.position("y") !== position.y);
    if (moved && !element.grabbed()) element.position({ ...position });
    if (element.selected() !== selected) element[selected ? "select" : "unselect"]();
    if (element.hasClass("near") !== Boolean(near)) element.toggleClass("near");
  }
}

function nodeLook(node, compact) {
  const letters = [...node.id];
  const title = letters.length > 22 ? `${letters.slice(0, 21).join("")}…` : node.id;
  const mean = node.demand && demandMoments(node.demand).mean;
  const demand = node.demand && `demand ${editable(Number(mean.toPrecision(3)))}`;
  const below = compact ? [] : [demand, ...orderingMarks(state.scenario, node)].filter(Boolean);
  const troubled = marks.nodes.has(node.id);
  return {
    name: node.id,
    title,
    compact,
    label: [(troubled ? "! " : "") + title, ...below].join("\n"),
    // A compact node leaves room for playback's figure beside its name.
    width: Math.ceil(
      Math.max(
        compact ? 44 : 62,
        textWidth(title, NAME_FONT) + (compact && !isSource(node) ? 56 : 28),
        ...below.map((line) => textWidth(line.replace(/\d/g, "0"), NAME_FONT) + 16),
      ),
    ),
    height: compact ? 19 : isSource(node) ? 36 : ROOMY_HEIGHT + LINE * Math.max(below.length - 1, 0),
    source_: isSource(node),
    problem: troubled ? "error" : "",
  };
}

function problemMarks() {
  const { problems } = state.result;
  const onEdges = problems.filter((problem) => problem.edge !== null).reverse();
  return {
    nodes: new Set(problems.flatMap((problem) => (problem.warning ? [] : problem.nodes))),
    edges: new Map(
      onEdges.map(({ edge, warning }) => [
        edgeKey(state.scenario.edges[edge]),
        warning ? "warning" : "error",
      ]),
    ),
  };
}

/** How far to bow an edge so that it passes the nodes in its way, or 0. */
function bendAround(from, to, boxes) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const length = Math.hypot(dx, dy);
  let bend = 0;
  for (const { position, data } of boxes) {
    const [x, y] = [position.x - from.x, position.y - from.y];
    const along = (x * dx + y * dy) / length ** 2;
    const aside = (y * dx - x * dy) / length;
    const reach = (Math.abs(dy) * data.width + Math.abs(dx) * data.height) / (2 * length) + 8;
    if (along > 0.1 && along < 0.9 && Math.abs(aside) < reach) {
      const side = Math.sign(bend) || (aside > 0 ? -1 : 1);
      const needed = (reach + 6 + side * aside) / (2 * along * (1 - along));
      bend = side * Math.max(Math.abs(bend), Math.round(needed));
    }
  }
  return bend;
}

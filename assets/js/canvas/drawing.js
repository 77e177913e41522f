// Brings the canvas in line with the state, touching only what has changed.
//
// Elements get generated ids, since names such as "DC 1" or "constructor" break Cytoscape.
// An element's data holds `name` (a node's id) or `index` (an edge's place in the scenario).

import { config } from "../config.js";
import { isCurrent } from "../panels/live.js";
import { paletteSlots } from "../scenario/looks.js";
import { isSource, stockNodes } from "../scenario/reading.js";
import { state } from "../store.js";
import { shareLook } from "./advice.js";
import { answer } from "./answer.js";
import { cy } from "./instance.js";
import { arrangeLabels, textWidth } from "./labels.js";
import { demandMark, isUnfinished, orderingMarks } from "./marks.js";
import { FONT_SIZE, NO_COLOUR } from "./style.js";

export const ROOMY_HEIGHT = 55;
const BARS_HEIGHT = 29;
const FOOT = 13;
const USUAL_DEMAND = 70;
const NARROW_BARS = 42;
const INSET = 8;
const LINE = 17;
const SIDEWAYS_FROM = 150;
const MOST_BENT = 80;
const NAME_FONT = `500 ${FONT_SIZE}px`;
const drawn = new Map(); // key → element
let serial = 0;
let marks = { nodes: new Map(), edges: new Map() };

export const elementOf = (id) => drawn.get(`node ${id}`);

export function draw(scope, compact, narrow) {
  const { scenario, selection } = state;
  if (isCurrent()) marks = problemMarks();
  const colours = nodeColours();
  const wanted = new Map();
  const selected = { nodes: new Set(selection.nodes), edges: new Set(selection.edges) };
  const placeOf = (node) => scope.places?.get(node.id) ?? node.position;
  const looks = scope.nodes.map((node) => nodeLook(node, compact, narrow));
  // Stock nodes in one column are equally wide, so that their bars line up.
  const columns = new Map();
  scope.nodes.forEach((node, index) => {
    const { x } = placeOf(node);
    if (!isSource(node)) columns.set(x, Math.max(columns.get(x) ?? 0, looks[index].width));
  });
  for (const [index, node] of scope.nodes.entries()) {
    const data = { ...looks[index], colour: colours.get(node.id) ?? NO_COLOUR };
    if (!isSource(node)) {
      data.width = columns.get(placeOf(node).x);
      data.textX = (data.textWidth - data.width) / 2 + INSET;
    }
    wanted.set(`node ${node.id}`, {
      data,
      position: placeOf(node),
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
      ...shareLook(scenario, edge),
      outage: Boolean(edge.outages),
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
  // Cytoscape draws again after adding or removing even nothing, which would slow every edit.
  if (gone.length) cy.remove(cy.collection(gone.map(([, element]) => element)));
  for (const [key] of gone) drawn.delete(key);
  for (const group of ["nodes", "edges"]) {
    const added = [...wanted].filter(
      ([key, { ends }]) => !drawn.has(key) && Boolean(ends) === (group === "edges"),
    );
    if (!added.length) continue;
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

/** A stock node's name stands at its top left, and leaves the rest to answer.js. */
function nodeLook(node, compact, narrow) {
  const letters = [...node.id];
  const title = letters.length > 22 ? `${letters.slice(0, 21).join("")}…` : node.id;
  const problem = marks.nodes.get(node.id) ?? "";
  const below = compact ? [] : orderingMarks(state.scenario, node);
  const lines = [(problem === "error" ? "! " : "") + title, ...below];
  const look = { name: node.id, title, compact, narrow, problem, label: lines.join("\n") };
  const widths = lines.map((line) => textWidth(line, NAME_FONT));
  if (isSource(node)) {
    const width = Math.ceil(Math.max(compact ? 44 : 56, widths[0] + 20));
    return { ...look, source_: true, width, height: compact ? 19 : 34, textX: 0, textY: 0 };
  }
  const { barWidth, flatBarWidth, byName } = answer();
  // The usual room for a demand keeps the node's size while the slider moves.
  const demand = node.demand ? Math.max(textWidth(demandMark(node), "11px") + 5, USUAL_DEMAND) : 0;
  const beside = narrow ? NARROW_BARS : compact ? 2 * flatBarWidth : demand;
  const width = Math.ceil(Math.max(compact ? 0 : barWidth - 6, widths[0] + beside, ...widths) + 2 * INSET);
  const mark = byName.get(node.id)?.mark?.kind;
  // A shop's mark hangs below it, but a supplier's would hide arrows there.
  const foot = mark === "owes" ? FOOT : 0;
  return {
    ...look,
    source_: false,
    missesGoal: mark === "short",
    width,
    height: compact ? 19 : ROOMY_HEIGHT + LINE * below.length + foot,
    textWidth: Math.max(...widths),
    textY: compact ? 0 : -(BARS_HEIGHT + foot) / 2,
  };
}

function problemMarks() {
  const { problems } = state.result;
  const onEdges = problems.filter((problem) => problem.edge !== null).reverse();
  const unfinished = (problem) => isUnfinished(state.scenario, problem);
  const onNodes = (kind, found) => found.flatMap(({ nodes }) => nodes.map((id) => [id, kind]));
  const faults = problems.filter((problem) => !problem.warning && !unfinished(problem));
  return {
    nodes: new Map([
      ...onNodes("unfinished", problems.filter(unfinished)),
      ...onNodes("error", faults),
    ]),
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

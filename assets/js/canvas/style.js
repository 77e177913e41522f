// How nodes and edges look. Cytoscape draws on a canvas, so the theme's colours are looked up.

import { state } from "../store.js";

export const FONT = "Inter, system-ui, sans-serif";
export const NO_COLOUR = "#9aa3b2"; // of a node that is not in the charts
export const FONT_SIZE = 15;
export const edgeFontSize = () => (state.view.presenter ? 14 : 12);

export function stylesheet() {
  const theme = getComputedStyle(document.documentElement);
  const [surface, sunken, text, muted, line, accent, danger, dangerSoft, warning] = [
    "surface",
    "sunken",
    "text",
    "muted",
    "edge",
    "accent",
    "danger",
    "danger-soft",
    "warning",
  ].map((name) => theme.getPropertyValue(`--${name}`).trim());
  const coloured = (colour) => ({ "line-color": colour, "target-arrow-color": colour });
  const labelled = (on) => ({ "text-opacity": Number(on), "text-events": on ? "yes" : "no" });
  const halo = (colour) => ({
    "underlay-color": colour,
    "underlay-opacity": 0.3,
    "underlay-padding": 6,
  });
  const rules = {
    core: { "selection-box-color": accent, "selection-box-opacity": 0.15, "active-bg-opacity": 0 },
    node: {
      shape: "round-rectangle",
      "background-color": surface,
      "border-width": 2,
      color: text,
      "font-family": FONT,
      "font-size": FONT_SIZE,
      "font-weight": 500,
      "line-height": 1.15,
      "text-valign": "center",
      "text-wrap": "wrap",
      "min-zoomed-font-size": 4,
      "overlay-opacity": 0,
    },
    "node[label]": {
      label: "data(label)",
      width: "data(width)",
      height: "data(height)",
      "border-color": "data(colour)",
      "text-justification": "left",
      "text-margin-x": "data(textX)",
      "text-margin-y": "data(textY)",
    },
    [`node[colour = "${NO_COLOUR}"]`]: { "border-color": line, "border-width": 1.5 },
    "node[?missesGoal][!playing]": { "background-color": dangerSoft },
    [`node[?missesGoal][!playing][colour = "${NO_COLOUR}"]`]: { "border-color": danger },
    "node[?source_]": {
      shape: "cut-rectangle",
      "background-color": sunken,
      "border-color": line,
      "border-width": 1.5,
      color: muted,
    },
    "node[?playing]": {
      label: "data(playLabel)",
      "text-justification": "center",
      "text-margin-x": 0,
      "text-margin-y": 0,
      "background-fill": "linear-gradient",
      "background-gradient-direction": "to-top",
      "background-gradient-stop-colors": (node) => {
        const level = blend(node.data("colour"), surface);
        return [level, level, surface, surface].join(" ");
      },
      "background-gradient-stop-positions": (node) =>
        `0% ${node.data("level")}% ${node.data("level")}% 100%`,
    },
    "node[?playing][?short]": {
      color: danger,
      "border-color": danger,
      "border-style": "double",
      "border-width": 5,
    },
    edge: {
      ...coloured(line),
      "curve-style": "bezier",
      "control-point-step-size": 56,
      "target-arrow-shape": "triangle",
      "arrow-scale": 0.95,
      color: muted,
      "font-family": FONT,
      "font-size": edgeFontSize(),
      "text-events": "yes",
      "text-wrap": "wrap",
      "line-height": 1.1,
      "min-zoomed-font-size": 6,
      "text-background-color": surface,
      "text-background-opacity": 1,
      "text-background-padding": 2,
      "text-background-shape": "round-rectangle",
      "overlay-opacity": 0,
    },
    "edge[label]": { label: "data(label)", width: "data(width)" },
    "edge[shiftX]": { label: "data(lines)", "text-margin-x": "data(shiftX)", "text-margin-y": "data(shiftY)" },
    "edge[?sideways]": { "source-endpoint": "50% 0", "target-endpoint": "-50% 0" },
    "edge[?bend]": {
      "curve-style": "unbundled-bezier",
      "control-point-distances": "data(bend)",
      "control-point-weights": 0.5,
    },
    "edge[?idle]": { "line-style": "dashed", "line-dash-pattern": [4, 4] },
    "edge[?proposed]": { ...coloured(accent), color: accent },
    "edge[?playing]": {
      label: "data(playLabel)",
      width: "data(playWidth)",
      color: text,
      "line-style": "dashed",
      "line-dash-pattern": [9, 5],
    },
    "edge[?playing][?out]": { ...coloured(warning), color: warning },
    "edge.crowded": { ...labelled(false), "line-opacity": 0.55, "arrow-scale": 0.7 },
    "edge.near, edge:selected": { ...labelled(true), "line-opacity": 1, color: text, "z-index": 2 },
    "edge[?covered]:unselected": labelled(false),
    "edge.crowded.near": coloured(accent),
    "node[problem = 'unfinished']": { "border-color": line, "border-style": "dashed" },
    "node[problem = 'error']": {
      "border-color": danger,
      "border-style": "dashed",
      ...halo(danger),
    },
    "edge[problem = 'error']": { ...coloured(danger), color: danger, "line-style": "dashed" },
    "edge[problem = 'warning']": { ...coloured(warning), "line-style": "dashed" },
    "node.pointed": { ...halo(muted), "underlay-padding": 4 },
    "node:selected, node.aimed": halo(accent),
    "edge:selected": { ...coloured(accent), ...halo(accent), "underlay-padding": 5 },
  };
  return Object.entries(rules).map(([selector, style]) => ({ selector, style }));
}

/** `colour` as a tint on `base`, so that text stays readable on it. Both are #rrggbb. */
function blend(colour, base) {
  const channel = (hex, at) => parseInt(hex.slice(at, at + 2), 16);
  const mixed = [1, 3, 5].map((at) =>
    Math.round(0.4 * channel(colour, at) + 0.6 * channel(base, at)),
  );
  return `#${mixed.map((value) => value.toString(16).padStart(2, "0")).join("")}`;
}

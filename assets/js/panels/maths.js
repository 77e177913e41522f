// Asks for the section of the maths that is in view.

import { config } from "../config.js";
import { modelText, stockNodes } from "../scenario/reading.js";
import { state, watch } from "../store.js";
import { follower, setProps } from "../transport.js";
import { narrowScreen } from "../ui/dom.js";
import { numberField, selectField } from "../ui/fields.js";
import { option, options } from "../ui/options.js";
import { enlarged } from "./enlarged.js";

const inView = () => state.view.tab === "maths";

/** The chosen pair, or else a node with demand and its first supplier that holds stock. */
function pair() {
  const { scenario, view } = state;
  const stock = stockNodes(scenario);
  const ids = new Set(stock.map((node) => node.id));
  const cause = ids.has(view.demandNode)
    ? view.demandNode
    : (stock.find((node) => node.demand) ?? stock[0])?.id;
  const supplier = scenario.edges.find((edge) => edge.to === cause && ids.has(edge.from))?.from;
  return [cause, ids.has(view.responseNode) ? view.responseNode : (supplier ?? cause)];
}

const firstDelay = option("firstDelay", "From j =", 0, { min: 0, max: 1000, whole: true });
const manyDelays = () =>
  new Set(state.scenario.edges.map((edge) => edge.lead_time)).size +
    new Set(state.scenario.nodes.map((node) => node.processing_time)).size >=
  config.most.delays;

function fields() {
  if (!inView()) return [];
  if (state.view.maths === "matrices") return [manyDelays() && numberField(firstDelay)];
  if (state.view.maths !== "responses") return [];
  const choices = stockNodes(state.scenario).map(({ id }) => [id, id]);
  const picker = (key, label, side) =>
    selectField(option(key, label, null, { options: choices, value: () => pair()[side] }));
  return [picker("demandNode", "Demand at", 0), picker("responseNode", "Seen at", 1)];
}

function question() {
  if (!inView()) return null;
  const { scenario, selection, view } = state;
  const [demand_node, response_node] = pair();
  const picked =
    stockNodes(scenario).length > config.most.mathsNodes
      ? selection.nodes.slice(0, config.most.mathsNodes)
      : [];
  const first_delay = manyDelays() ? firstDelay.value() : 0;
  return {
    body: {
      scenario: modelText(scenario),
      section: view.maths,
      selection: picked,
      first_delay,
      demand_node,
      response_node,
    },
  };
}

export function startMaths() {
  options("maths-options", () => [inView(), state.view.maths, inView() && state.scenario], fields);
  let last = null;
  const show = () => {
    if (!last) return;
    const large = state.view.presenter && !narrowScreen.matches;
    // A key for each section, so that React does not turn one section's charts into another's.
    const children = {
      namespace: "dash_html_components",
      type: "Div",
      props: { key: last.section, children: large ? enlarged(last.content) : last.content },
    };
    setProps("maths-content", { children });
  };
  const follow = follower("maths", question, (reply, { body }) => {
    last = { section: body.section, content: reply.content ?? reply.error };
    show();
  });
  watch(() => [state.view.presenter], show);
  watch(
    () => [
      inView(),
      state.scenario,
      state.selection,
      ...["maths", "demandNode", "responseNode", "firstDelay"].map((key) => state.view[key]),
    ],
    follow,
  );
}

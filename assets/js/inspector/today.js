// A site's stock and open orders today, the rule that it orders by now, and the value of its goods.

import { config } from "../config.js";
import { setNodes, setSetting } from "../scenario/edits.js";
import { dateText } from "../scenario/labels.js";
import { hasCounts } from "../scenario/plans.js";
import { edgesAt, nodeOf, valueAt } from "../scenario/reading.js";
import { nodeSpec, settingSpec, withUnit } from "../scenario/specs.js";
import { periodNow, priced, withEveryNode } from "../scenario/today.js";
import { edit, editRange, setView, state } from "../store.js";
import { refreshing } from "../ui/fields.js";
import { anyUsed, specsIn } from "./forms.js";
import { compact, fold, grid, hint, spanList } from "./parts.js";

/** Until some site has a count, these fields are a fold of the Stock section. */
export const hasTodaySection = () => hasCounts(state.range ?? state.scenario);

/** @param {string} id @returns {import("../scenario/today.js").OpenOrder[]} */
const ordersOf = (id) => nodeOf(state.scenario, id).open_orders ?? [];

/** With any that an open order names, though it has no edge. @param {string} id */
const suppliersOf = (id) => [
  ...new Set([
    ...edgesAt(state.scenario, "to", id).map(
      (/** @type {number} */ index) => state.scenario.edges[index].from,
    ),
    ...ordersOf(id).flatMap(({ from }) => from ?? []),
  ]),
];

/** @param {string} id */
function openOrders(id) {
  const suppliers = suppliersOf(id);
  const { PERIODS } = config.limits;
  /** @type {Record<string, object>} */
  const fields = {
    quantity: { label: "On order", measure: "goods", min: 0, max: config.limits.QUANTITY },
    due: {
      label: "Due in",
      help: "Periods from now. 0 is the coming one, and an order below 0 is overdue.",
      measure: "periods",
      whole: true,
      min: -PERIODS,
      max: PERIODS,
      /** @this {{value: () => number}} */
      note() {
        return dateText(state.scenario, periodNow(state.scenario) + this.value()) ?? "";
      },
    },
    from: {
      label: "From",
      kind: "choice",
      options: [["", "Any supplier"], ...suppliers.map((name) => [name, name])],
    },
  };
  /** @type {(path: string, value: unknown, gesture?: unknown) => void} */
  const set = (path, value, gesture) =>
    edit(
      (/** @type {Untyped} */ scenario) => setNodes(scenario, [id], `open_orders.${path}`, value),
      { gesture },
    );
  /** @param {string} path */
  const specOf = (path) =>
    withUnit({
      ...fields[path.split(".")[1]],
      key: `open order ${path}`,
      value: () => valueAt(ordersOf(id), path) ?? "",
      /** @type {(typed: unknown, gesture: unknown) => void} */
      commit: (typed, gesture) => set(path, typed === "" ? undefined : typed, gesture),
    });
  /** @param {number} [removed] */
  const change = (removed) => {
    if (removed !== undefined) return set(String(removed), undefined);
    const orders = [...ordersOf(id), { quantity: 0, due: 0 }];
    edit((/** @type {Untyped} */ scenario) => setNodes(scenario, [id], "open_orders", orders));
  };
  return spanList("open order", ordersOf(id), Object.keys(fields), specOf, change);
}

/** The rate is the whole range's, so it prices every product anew. */
const rateSpec = () => ({
  ...settingSpec("holding_rate"),
  label: "Yearly rate",
  /** @type {(rate: number | undefined, gesture: unknown) => void} */
  commit(rate, gesture) {
    /** @param {Untyped} whole */
    const change = (whole) => {
      const rated = setSetting(whole, "holding_rate", rate);
      return withEveryNode(rated, (node) => priced(node, rated));
    };
    if (rate !== state.scenario.holding_rate) (state.range ? editRange : edit)(change, { gesture });
  },
});

function pricingHint() {
  const element = hint("");
  return refreshing(element, () => {
    element.textContent = state.scenario.calendar
      ? "A value and a yearly rate set the holding cost."
      : "Say what a period is, under Settings, and a value and a yearly rate set the holding cost.";
  });
}

/** @param {string[]} ids */
export function todaySection(ids) {
  const specs = (/** @type {string} */ section) =>
    specsIn("node", section, (name) => nodeSpec(ids, name));
  const counted = nodeSpec(ids, "stock_now");
  // The first count moves the field to a section of its own, so not while it is being typed.
  const count = {
    ...counted,
    eager: false,
    commit(/** @type {number | undefined} */ typed) {
      counted.commit(typed);
      if (hasTodaySection()) setView({ nodeSection: "Today" });
    },
  };
  const [rule, value] = [specs("current_rule"), [...specs("value"), rateSpec()]];
  const [only] = ids.length === 1 ? ids : [];
  const boxes = (/** @type {Untyped[]} */ some) => grid(some.map((spec) => compact(spec)));
  return {
    shape: only !== undefined && [ordersOf(only).length, suppliersOf(only)],
    used: anyUsed([...specs("today"), ...rule, ...value]),
    build: () => [
      boxes([count]),
      only !== undefined && openOrders(only),
      fold({ title: "The rule in use now", used: anyUsed(rule) }, boxes(rule)),
      fold({ title: "Value", used: anyUsed(value) }, boxes(value), pricingHint()),
    ],
  };
}

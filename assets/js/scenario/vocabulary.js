// Each field's label, definition, default and range: for the inspector, the tables and the lessons.

import { config } from "../config.js";

let known = null;

function build() {
  const { QUANTITY, PERIODS, LEAD_TIME, FORECAST_WINDOW, SEED } = config.limits;
  const amount = { min: 0, max: QUANTITY };
  const signed = { min: -QUANTITY, max: QUANTITY };
  const period = { min: 0, max: PERIODS, whole: true };
  const share = { min: 0.001, max: 1, slider: [0.05, 1, 0.05] };
  const target = { ...amount, optional: true, slider: [0, 200] };
  return {
    setting: {
      periods: {
        label: "Periods",
        help: "How many periods to run.",
        ...period,
        min: 1,
        usual: 50,
        slider: [10, 200, 5],
      },
      warmup: {
        label: "Warm-up",
        help: "Periods at the start that the measures leave out.",
        ...period,
        usual: 0,
      },
      seed: {
        label: "Seed",
        help: "The same seed gives the same draws.",
        ...period,
        max: SEED,
        usual: 1,
      },
      shortage: {
        label: "When goods run out",
        help: "The paper's linear model lets a node ship what it does not have. The others do not.",
        usual: "linear",
        options: [
          ["linear", "Ship anyway (linear)"],
          ["backorder", "Customers wait"],
          ["lost_sales", "Sales are lost"],
        ],
      },
      negative_orders: {
        label: "Allow negative orders",
        help: "Returns, as in the paper. Linear model only.",
        usual: false,
      },
      "forecast.kind": {
        label: "Forecast",
        help: "f: with a forecast, targets follow recent demand. That is where the bullwhip comes from.",
        usual: "none",
        options: [
          ["none", "None"],
          ["moving_average", "Moving average"],
          ["exponential", "Exponential smoothing"],
        ],
      },
      "forecast.window": {
        label: "Window",
        help: "p: the periods that the average covers.",
        min: 1,
        max: FORECAST_WINDOW,
        whole: true,
        slider: [1, 30, 1],
      },
      "forecast.alpha": { label: "Alpha", help: "α: the weight of the newest period.", ...share },
      gain: {
        label: "Gain",
        help: "γ: the share of a gap that one order closes. Below 1, orders are smoother.",
        ...share,
        usual: 1,
      },
    },
    node: {
      target: {
        label: "Target",
        help: "xᵈ: the level to order up to. Left empty, it follows the bound (23).",
        ...target,
      },
      local_target: {
        label: "Local target",
        help: "The local policy's own target. Left empty, it is the same.",
        ...target,
      },
      initial_stock: {
        label: "Initial stock",
        help: "x(0). Left empty, the node starts at its target.",
        ...signed,
        optional: true,
      },
      processing_time: {
        label: "Processing time",
        help: "T: periods until an order placed here falls due. It is part of the lead time.",
        min: 0,
        max: LEAD_TIME - 1,
        whole: true,
        optional: true,
      },
      holding_cost: {
        label: "Holding cost",
        help: "Per unit on hand, per period.",
        ...amount,
        usual: 1,
      },
      shortage_cost: {
        label: "Shortage cost",
        help: "Per unit of backlog per period, or per unit lost.",
        ...amount,
        usual: 10,
      },
      "demand.mean": {
        label: "Mean demand",
        help: "d: units per period. For several nodes it is their average, and moves them in proportion.",
        ...amount,
        slider: [0, 40],
      },
      "demand.sd": {
        label: "Spread",
        help: "The standard deviation of demand.",
        ...amount,
        slider: [0, 20, 0.5],
      },
      "demand.correlation": {
        label: "Correlation",
        help: "How much of a period's surprise carries into the next.",
        min: -0.999,
        max: 0.999,
        slider: [-0.95, 0.95, 0.05],
      },
      "demand.low": { label: "Low", help: "The least demand.", ...amount },
      "demand.high": { label: "High", help: "The most demand.", ...amount },
      "demand.start": {
        label: "Starts in period",
        help: "There is no demand before it.",
        ...period,
        usual: 0,
      },
      "demand.max": {
        label: "Upper estimate",
        help: "d max: what automatic targets cover. It does not cap demand. Left empty: mean + 2 sd.",
        ...amount,
        optional: true,
      },
      "demand.trend": {
        label: "Trend",
        help: "Units added to the mean in each period.",
        ...signed,
        usual: 0,
      },
      "demand.season.amplitude": {
        label: "Season's swing",
        help: "Units above and below the mean.",
        ...signed,
        usual: 0,
      },
      "demand.season.period": {
        label: "Season's length",
        help: "Periods in one cycle.",
        min: 2,
        max: PERIODS,
        usual: 12,
      },
      "demand.events.start": { label: "From period", ...period, slider: [0, 100, 1] },
      "demand.events.periods": {
        label: "Lasts",
        help: "Periods. Left empty, it lasts to the end.",
        ...period,
        min: 1,
        optional: true,
        slider: [1, 30, 1],
      },
      "demand.events.factor": { label: "Demand ×", ...amount, slider: [0, 4, 0.1] },
    },
    edge: {
      fraction: {
        label: "Fraction",
        help: "a: the share of the buyer's orders that goes to this supplier. The others rescale.",
        min: 0.000001,
        max: 0.999999,
        outside: "Type more than 0 and less than 100. To drop a supplier, delete its edge.",
        scale: 100,
        unit: "%",
        slider: [0.01, 0.99, 0.01],
      },
      lead_time: {
        label: "Lead time",
        help: "L: periods from order to delivery.",
        min: 1,
        max: LEAD_TIME,
        whole: true,
        slider: [1, 15, 1],
      },
      capacity: {
        label: "Capacity",
        help: "The most units shipped per period. The rest stays owed.",
        ...amount,
        optional: true,
        slider: [0, 60],
      },
      "outages.start": { label: "From period", ...period, slider: [0, 100, 1] },
      "outages.periods": {
        label: "Outage lasts",
        help: "Periods in which nothing is shipped.",
        ...period,
        min: 1,
        slider: [1, 30, 1],
      },
    },
  };
}

/** `owner` is "setting", "node" or "edge". A list index in `path` is passed over. */
export function term(owner, path) {
  known ??= build();
  return known[owner][path.replace(/\.\d+/, "")];
}

// Periods, quantities and money in a scenario's own words, as `Labels` in the core gives them.

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const LAST_YEAR = 9999;
const DAY_MS = 86_400_000;

/** What one period is called: "week", or just "period". @param {Untyped} scenario */
export const periodNoun = (scenario) =>
  /** @type {string} */ (scenario.calendar?.period ?? "period");

/**
 * A period's first day, at midnight UTC. There is none without a first date, or past the year 9999.
 * @param {Untyped} scenario
 * @param {number} period
 */
export function dateOf({ calendar }, period) {
  if (!calendar?.start) return null;
  const date = new Date(calendar.start);
  const day = date.getUTCDate();
  if (calendar.period === "month") {
    date.setUTCMonth(date.getUTCMonth() + period + 1, 0);
    date.setUTCDate(Math.min(day, date.getUTCDate()));
  } else date.setUTCDate(day + period * (calendar.period === "week" ? 7 : 1));
  return date.getUTCFullYear() <= LAST_YEAR ? date : null;
}

/** "3 Jan 2022", or "Jan 2022" for months. @param {Untyped} scenario @param {number} period */
export function dateText(scenario, period) {
  const date = dateOf(scenario, period);
  if (!date) return null;
  const month = `${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}`;
  return periodNoun(scenario) === "month" ? month : `${date.getUTCDate()} ${month}`;
}

/**
 * Such as "week of 3 Jan 2022", "3 Jan 2022", "Jan 2022", "week 3" or "period 3".
 * @param {Untyped} scenario
 * @param {number} period
 */
export function moment(scenario, period) {
  const [noun, date] = [periodNoun(scenario), dateText(scenario, period)];
  if (!date) return `${noun} ${period}`;
  return noun === "week" ? `week of ${date}` : date;
}

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** Such as "3 weeks". @param {Untyped} scenario @param {number} periods */
export const length = (scenario, periods) =>
  `${periods.toLocaleString("en")} ${periodNoun(scenario)}${periods === 1 ? "" : "s"}`;

/** A written figure as "€44", "44 CHF" or just "44". @param {Untyped} scenario @param {string} figure */
export function money({ currency }, figure) {
  if (!currency || figure === "–") return figure;
  if (!/[$€£¥₹₩]$/.test(currency)) return `${figure} ${currency}`;
  return figure.replace(/^[−+]?/, (sign) => sign + currency);
}

/**
 * What the scenario counts such figures in, where it says.
 * @param {Untyped} scenario
 * @param {string | undefined} measure "goods", "money" or "periods"
 * @returns {string | undefined}
 */
export const unitOf = (scenario, measure) =>
  ({
    goods: scenario.unit,
    money: scenario.currency,
    periods: scenario.calendar && `${periodNoun(scenario)}s`,
  })[measure ?? ""];

/**
 * A title for an axis or a column: "Stock (cases)", or "Cost per week (€)".
 * @param {Untyped} scenario
 * @param {string} label
 * @param {string} [measure]
 */
export function titled(scenario, label, measure) {
  const [noun, unit] = [periodNoun(scenario), unitOf(scenario, measure)];
  const title = label.replaceAll("period", noun).replace("Periods", `${capitalised(noun)}s`);
  return unit && !title.toLowerCase().split(" ").includes(unit) ? `${title} (${unit})` : title;
}

/**
 * The period of the run that holds a date written as 2024-01-31, or undefined for other text.
 * @param {Untyped} scenario
 * @param {string} text
 */
export function periodAt(scenario, text) {
  const first = dateOf(scenario, 0);
  if (!first || !/^\d{4}-\d\d-\d\d$/.test(text.trim())) return undefined;
  const date = new Date(text.trim());
  if (date.toJSON()?.slice(0, 10) !== text.trim()) throw new Error("There is no such date.");
  if (date < first) throw new Error(`The run starts with ${moment(scenario, 0)}.`);
  const days = (date.getTime() - first.getTime()) / DAY_MS;
  if (periodNoun(scenario) !== "month")
    return Math.floor(days / (periodNoun(scenario) === "week" ? 7 : 1));
  const years = date.getUTCFullYear() - first.getUTCFullYear();
  const months = 12 * years + date.getUTCMonth() - first.getUTCMonth();
  return (dateOf(scenario, months) ?? date) > date ? months - 1 : months;
}

/**
 * The heading of a chart's figures under the cursor. A thinned line has only points `near` it.
 * @param {Untyped} scenario
 * @param {number} period
 * @param {boolean} near
 */
export const cursorHeading = (scenario, period, near) =>
  capitalised(`${near ? "near " : ""}${moment(scenario, period)}`);

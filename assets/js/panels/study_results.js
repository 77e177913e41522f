// The results of Tuning and Risk for the report, read from their tabs so that the two cannot differ.

import { byId } from "../ui/dom.js";

const TITLES = { tuning: "Tuning", risk: "Risk" };

/**
 * @param {Element} within
 * @param {string} selector
 */
const all = (within, selector) => [...within.querySelectorAll(selector)];

/** @param {Element} element */
const textOf = (element) => element.textContent ?? "";

/** As `Study` in components/report.py. One that ran on an earlier scenario is only named. */
export const studyResults = () =>
  Object.entries(TITLES).flatMap(([name, title]) => {
    const { classList } = byId(`${name}-tab`);
    if (!classList.contains("has-result")) return [];
    if (classList.contains("out-of-date")) return [{ title }];
    const result = byId(`${name}-result`);
    const study = {
      title,
      headline: all(result, ".headline").map(textOf).join(" "),
      notes: all(result, ".note").map(textOf),
      tables: all(result, "table").map((table) =>
        all(table, "tr").map((row) => all(row, "th, td").map(textOf)),
      ),
    };
    return [study];
  });

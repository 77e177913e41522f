// The end of a game: the scores, where the player parted from the policy, and handing it in.

import { capitalised } from "../scenario/labels.js";
import { button, fill, h } from "../ui/dom.js";
import { addressOf, linkBox } from "../ui/link_box.js";
import { errorList } from "../ui/messages.js";
import { download } from "../ui/transfer.js";
import { drawChart } from "./charts.js";
import { askForClass } from "./class_page.js";
import { classResults } from "./class_results.js";
import { table } from "./table.js";

/** @typedef {import("./ranking.js").Row} Row */

/** A column for the player and for each policy. @param {Row[]} scores */
const scoreTable = (scores) =>
  table(
    "Scores",
    [h("span", { class: "unseen" }, "Measure"), ...scores.map(({ name }) => name)],
    scores[0].figures.map(([measure], at) => [measure, ...scores.map((s) => s.figures[at][1])]),
  );

/** @param {Untyped} debrief */
function divergences({ divergences, policy }) {
  const titles = [
    `Where you first parted from the ${policy} policy`,
    "Where you were furthest apart",
  ];
  if (!divergences.length)
    return h("p", {}, `Your orders never parted from the ${policy} policy's.`);
  return divergences.map((/** @type {string[]} */ [difference, why], /** @type {number} */ at) =>
    h(
      "div",
      { class: "parting" },
      h("h3", {}, titles[at]),
      h("p", {}, capitalised(difference)),
      h("p", { class: "hint" }, why),
    ),
  );
}

/**
 * @param {Untyped} debrief
 * @param {(player: string) => Promise<Untyped>} sign gives the reply with that name in its link
 */
function handIn({ player, mostLetters }, sign) {
  const box = h("div", { class: "stack" });
  const field = h("input", {
    id: "player",
    value: player,
    maxlength: mostLetters,
    autocomplete: "name",
    oninput: () => fill(box),
  });
  const onsubmit = async (/** @type {Event} */ event) => {
    event.preventDefault();
    const reply = await sign(field.value);
    if (reply) fill(box, reply.error ? errorList(reply.error) : linkBox(reply.debrief.link));
  };
  return h(
    "section",
    { class: "panel" },
    h("h3", {}, "Hand it in"),
    h(
      "form",
      { class: "order-form", onsubmit },
      h("label", { for: "player" }, "Your name"),
      field,
      h("button", { class: "button" }, "Make my link"),
    ),
    box,
  );
}

/** @param {Untyped} debrief */
function byPeriod({ periods, scores }) {
  const header = ["Orders", "Asked", ...scores.map((/** @type {Row} */ { name }) => name)];
  return h("details", {}, h("summary", {}, "Every order"), table("Every order", header, periods));
}

/** The game's scenario, with the player's orders recorded at the seat. @param {Untyped} debrief */
const scenarioButton = ({ scenarioLink, file, name }) =>
  scenarioLink
    ? h(
        "a",
        { class: "button", href: addressOf(scenarioLink), target: "_blank" },
        "Open in the dashboard",
      )
    : button("Save as a scenario", () => download(name, "json", file));

/** @param {string} link */
function classFold(link) {
  const { form, results } = classResults(() => askForClass(link));
  const title = h("summary", {}, "Compare a class");
  return h("details", { class: "panel class-results" }, title, form, results);
}

/**
 * @param {HTMLElement} root
 * @param {Untyped} reply
 * @param {(player: string) => Promise<Untyped>} sign
 */
export async function showDebrief(root, { debrief, handedIn, graph }, sign) {
  const titles = ["Orders", "Stock, less backlog"];
  const charts = titles.map((title) =>
    h("div", { class: "game-chart", role: "img", "aria-label": title }),
  );
  const headline = h("h2", { tabindex: -1 }, debrief.headline);
  const played = handedIn ? `Handed in by ${debrief.player || "a player with no name"}. ` : "";
  fill(
    root,
    h(
      "div",
      { class: "debrief" },
      h(
        "div",
        { class: "stack" },
        h(
          "section",
          { class: "panel result-card" },
          headline,
          h("p", { class: "hint" }, `${played}${debrief.name}: ${debrief.terms}`),
          scoreTable(debrief.scores),
          h("p", { class: "hint" }, debrief.note),
        ),
        h("section", { class: "panel" }, divergences(debrief)),
        !handedIn && handIn(debrief, sign),
      ),
      h(
        "section",
        { class: "panel" },
        charts.map((chart, at) => [h("h3", {}, titles[at]), chart]),
        byPeriod(debrief),
        h("div", {}, scenarioButton(debrief)),
      ),
      classFold(debrief.link),
    ),
  );
  headline.focus();
  scrollTo(0, 0);
  await Promise.all(charts.map((chart, at) => drawChart(chart, debrief.figures[at], graph)));
}

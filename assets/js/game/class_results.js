// The results of a class, from their links: a ranking among the policies, and everyone's orders.

import { ask } from "../transport.js";
import { button, fill, h } from "../ui/dom.js";
import { errorList } from "../ui/messages.js";
import { drawChart } from "./charts.js";
import { ranking } from "./ranking.js";

/** @typedef {import("./ranking.js").Row} Row */

const MOST_LINKS = 500;
const FAINT = 0.2;

/**
 * Scores each link in turn. Gives null if a later press of the button has taken over.
 * @param {string[]} links
 * @param {string} code of the game that all must have played
 * @param {(done: number) => void} onProgress
 */
async function marked(links, code, onProgress) {
  const [players, faults] = [/** @type {Row[]} */ ([]), /** @type {string[]} */ ([])];
  for (const [at, link] of links.entries()) {
    onProgress(at);
    const reply = await ask("mark", { link });
    if (!reply) return null;
    const name = reply.name || `Link ${at + 1}`;
    if (reply.error) faults.push(`${name}: ${reply.error}`);
    else if (reply.code !== code) faults.push(`${name}: this is another game, ${reply.code}.`);
    else {
      const line = { ...reply.line, hovertext: reply.line.hovertext || name };
      players.push({ ...reply, name, link, line });
    }
    if (reply.passing) break;
  }
  return { players, faults };
}

/**
 * The players' lines lie under those of the policies, unless one `stands` out.
 * @param {Untyped} figure
 * @param {Row[]} players
 * @param {Row} [stands]
 */
function withPlayers(figure, players, stands) {
  const lines = players.map((player) => ({
    ...player.line,
    showlegend: player === players.find(({ view }) => view === player.view),
    ...(stands?.line && { opacity: FAINT }),
    ...(player === stands && { opacity: 1, zorder: 1, line: { ...player.line.line, width: 4 } }),
  }));
  return { ...figure, data: [...lines, ...figure.data] };
}

/**
 * The form that takes the links, and the place where their results show.
 * @param {() => Promise<Untyped>} getGame the reply of the channel "class"
 */
export function classResults(getGame) {
  const field = h("textarea", {
    "aria-label": "The links that were handed in",
    placeholder: "Paste the links that were handed in. Text around them does no harm.",
  });
  const progress = h("span", { class: "hint" });
  const [errors, results] = [h("div", { class: "stack" }), h("div", { class: "standings" })];

  async function compare() {
    const found = field.value.matchAll(/#(g\d+\.[\w-]*)/g);
    const links = [...new Set(Array.from(found, ([, link]) => link))];
    if (!links.length || links.length > MOST_LINKS)
      return fill(errors, errorList(`Paste from 1 to ${MOST_LINKS} links of results.`));
    const game = await getGame();
    if (!game || game.error) return game && fill(errors, errorList(game.error));
    const marks = await marked(links, game.code, (done) =>
      fill(progress, `${done} of ${links.length} scored`),
    );
    if (!marks) return;
    const { players, faults } = marks;
    fill(progress);
    fill(errors, faults.length > 0 && errorList(faults.join("\n")));
    if (!players.length) return fill(results);
    const chart = h("div", { class: "game-chart", role: "img", "aria-label": "Everyone's orders" });
    const draw = (/** @type {Row | undefined} */ stands) =>
      drawChart(chart, withPlayers(game.figure, players, stands), game.graph);
    fill(
      results,
      ranking([...game.policies, ...players], draw),
      h("div", {}, h("h3", {}, "Everyone's orders"), chart),
    );
    await draw(undefined);
    (faults.length ? errors : results).scrollIntoView();
  }

  const buttons = h("div", { class: "row" }, button("Compare", compare), progress);
  return { form: h("div", { class: "stack" }, field, buttons, errors), results };
}

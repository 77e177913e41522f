// The dialog in which a scenario becomes a game, and the game a link.

import { planned } from "../panels/answer.js";
import { shownScenario } from "../products/sharing.js";
import { capitalised, periodNoun } from "../scenario/labels.js";
import { edgesAt, nodeOf, stockNodes } from "../scenario/reading.js";
import { state } from "../store.js";
import { ask } from "../transport.js";
import { onActions } from "../ui/actions.js";
import { byId, fill, h } from "../ui/dom.js";
import { numberField, selectField } from "../ui/fields.js";
import { addressOf, linkBox } from "../ui/link_box.js";
import { closeDialogs, errorList, showDialog } from "../ui/messages.js";
import { classAddress } from "./address.js";
import { codeImage, codeNotes, pageAddress } from "./class_page.js";

/** About as many orders as fit a quarter of an hour. */
const USUAL_ORDERS = 36;
const DEFAULT_PERIODS = 50;
const POLICIES = [
  ["local", "The local policy"],
  ["networked", "The networked policy"],
];
const VIEWS = [
  ["own", "Own books"],
  ["downstream", "Also demand downstream"],
];

/** The last choices, which the next game starts from. */
const choices = { seat: "", policy: "local", view: "own", periods: 0 };

/** @param {Untyped} reply */
function outcome({ error, link, code, changes, qr }) {
  if (error) return errorList(error);
  const opener = (/** @type {string} */ label, /** @type {string} */ href, look = "") =>
    h("a", { class: `button ${look}`, href, target: "_blank" }, label);
  return [
    changes.map((/** @type {string} */ note) => h("p", { class: "note" }, note)),
    h(
      "div",
      { class: "invitation" },
      codeImage(qr),
      h(
        "div",
        { class: "stack" },
        h("h3", {}, `Link for a class, to game ${code}`),
        linkBox(link, ""),
        codeNotes(qr),
        h(
          "div",
          { class: "row" },
          opener("Play", addressOf(link), "primary"),
          opener("Show to a class", classAddress(link)),
        ),
        h(
          "p",
          { class: "hint" },
          `Both open in a new tab. The class's page ${qr.image ? "shows the code large, and " : ""}compares the results.`,
        ),
      ),
    ),
  ];
}

/** @param {Untyped} scenario @param {string} [wanted] the seat */
function showForm(scenario, wanted) {
  const seats = stockNodes(scenario).map((/** @type {Untyped} */ node) => node.id);
  const root = byId("seat-form");
  if (!seats.length) return fill(root, errorList("There is no stock node yet. Add one."));
  const mostPeriods = Math.min(scenario.periods ?? DEFAULT_PERIODS, Number(root.dataset.periods));
  const [fields, result] = [h("div", { class: "field-grid" }), h("div", { class: "stack" })];

  /** @param {string} seat */
  function sitAt(seat) {
    const every = nodeOf(scenario, seat).review_period ?? 1;
    Object.assign(choices, { seat, periods: Math.min(mostPeriods, USUAL_ORDERS * every) });
  }

  async function follow() {
    // A node with no buyers has nothing downstream to see.
    view.hidden = !edgesAt(scenario, "from", choices.seat).length;
    periods.refresh();
    result.inert = true;
    const reply = await ask("seat", {
      scenario: JSON.stringify(scenario),
      address: pageAddress(),
      ...choices,
      ...(view.hidden && { view: "own" }),
    });
    if (!reply) return;
    fill(result, outcome(reply));
    result.inert = false;
  }

  /** @param {keyof typeof choices} key @param {string} label @param {object} more */
  const spec = (key, label, more) => ({
    key,
    label,
    value: () => choices[key],
    commit(/** @type {Untyped} */ value) {
      if (value === choices[key]) return;
      if (key === "seat") sitAt(value);
      else Object.assign(choices, { [key]: value });
      follow();
    },
    ...more,
  });
  sitAt([wanted, choices.seat].find((seat) => seats.includes(seat)) ?? seats[0]);
  const seat = selectField(
    spec("seat", "Seat", { options: seats.map((/** @type {string} */ id) => [id, id]) }),
  );
  const policy = selectField(spec("policy", "The others follow", { options: POLICIES }));
  const view = selectField(spec("view", "The player sees", { options: VIEWS }));
  const periods = numberField(
    spec("periods", `${capitalised(periodNoun(scenario))}s`, {
      min: 1,
      max: mostPeriods,
      whole: true,
    }),
  );
  policy.hidden = seats.length === 1;
  fill(fields, seat, policy, view, periods);
  fill(root, h("h3", {}, scenario.name ?? "Untitled"), fields, result);
  return follow();
}

/** @param {Untyped} scenario @param {string} [seat] */
function openDialog(scenario, seat) {
  closeDialogs();
  showForm(scenario, seat);
  showDialog("seat");
}

const playBeerGame = () => openDialog(JSON.parse(byId("seat-form").dataset.beerGame), "Wholesaler");

/** On the scenario that is open, at the selected node if there is one. */
export async function takeSeat() {
  if (!(await planned())) return;
  openDialog(shownScenario(), state.selection.nodes[0]);
  if (state.range)
    byId("seat-form")
      .querySelector("h3")
      ?.after(h("p", { class: "note" }, `Of the products, the game has "${state.product}" alone.`));
}

export const startSetUp = () => onActions({ takeSeat, beerGame: playBeerGame });

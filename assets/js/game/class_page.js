// The teacher's page of a game: its QR code for the projector, and then the class's results.

import { ask } from "../transport.js";
import { h } from "../ui/dom.js";
import { addressOf, linkBox } from "../ui/link_box.js";
import { classResults } from "./class_results.js";

/** @typedef {{image: string | null, note: string | null}} Code */

/** What goes before a link's fragment, which only the browser knows behind a proxy. */
export const pageAddress = () => addressOf("");

/** @param {Code} code */
export const codeImage = ({ image }) =>
  image && h("img", { class: "qr-code", src: image, alt: "QR code of the game's link" });

/** Why a class may not get at the game by its code. @param {Code} code */
export function codeNotes({ note }) {
  const isLocal = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);
  return [
    isLocal &&
      "This address opens on this computer only. A class needs a server that it can reach.",
    note,
  ].map((text) => text && h("p", { class: "note" }, text));
}

/** @param {string} link */
export const askForClass = (link) => ask("class", { link, address: pageAddress() });

/**
 * It shows nothing of demand or of the policies until results are compared.
 * @param {Untyped} game the reply to `askForClass`
 */
export function classPage(game) {
  const { form, results } = classResults(async () => game);
  return h(
    "div",
    { class: "classroom" },
    codeImage(game.qr),
    h(
      "div",
      { class: "stack" },
      h(
        "section",
        { class: "panel" },
        h("h2", {}, game.qr.image ? "Scan to play" : "Open the link to play"),
        h("p", {}, `${game.name}: ${game.terms}`),
        linkBox(game.link, ""),
        codeNotes(game.qr),
      ),
      h("section", { class: "panel" }, h("h2", {}, "Compare the class"), form),
    ),
    h("section", { class: "panel class-results" }, results),
  );
}

// The page of a game. It holds the link and the orders so far, and the server does the rest.

import { config } from "../config.js";
import { ask } from "../transport.js";
import { button, byId, fill, h, icon } from "../ui/dom.js";
import { errorList } from "../ui/messages.js";
import { isClassPage } from "./address.js";
import { askForClass, classPage } from "./class_page.js";
import { showDebrief } from "./debrief.js";
import { keepProgress, keptProgress } from "./progress.js";
import { turnScreen } from "./turn.js";

/** @param {string} link */
export async function startGame(link) {
  config.prefix = JSON.parse(byId("_dash-config").textContent).requests_pathname_prefix;
  let progress = keptProgress(link);
  const title = h("h1", {}, icon("logo"), h("span", {}, "Take a seat"));
  const [main, code] = [h("main"), h("span", { class: "hint" })];
  const again = button("Start again", startAgain, /** @type {Untyped} */ ({ look: "quiet" }));
  const leave = h("a", { class: "button quiet", href: location.pathname }, "Leave");
  const turn = turnScreen(place);

  /** Asks what follows from `changes`, which are kept unless they are refused. */
  async function send(changes = {}) {
    const reply = await ask("turn", { link, ...progress, ...changes });
    if (!reply || reply.error || reply.handedIn) return reply;
    progress = { ...progress, ...changes, orders: reply.orders };
    keepProgress(link, progress);
    return reply;
  }

  /** @param {Untyped} reply */
  async function show(reply) {
    again.hidden = isClassPage() || reply.handedIn || !progress.orders.length;
    if (reply.error) {
      const lead = h("h2", {}, "The game was not opened. Your own work is as it was.");
      return fill(main, h("section", { class: "panel" }, lead, errorList(reply.error)));
    }
    title.lastChild.textContent = reply.seat;
    document.title = `${reply.seat} · NetOUT`;
    code.textContent = `Game ${reply.code}`;
    if (isClassPage()) return fill(main, classPage(reply));
    if (reply.debrief) return showDebrief(main, reply, (player) => send({ player }));
    if (!turn.element.isConnected) fill(main, turn.element);
    return turn.show(reply);
  }

  /** @param {number} order */
  async function place(order) {
    const reply = await send({ orders: [...progress.orders, order] });
    if (reply && !reply.error) await show(reply);
    return reply?.error;
  }

  async function startAgain() {
    if (!confirm("Start this game again? The orders placed so far will be lost.")) return;
    await show(await send({ orders: [] }));
  }

  const page = h(
    "div",
    { id: "game" },
    h("header", {}, title, code),
    main,
    h("footer", {}, again, leave),
    h("div", { id: "toasts", role: "status" }),
  );
  again.hidden = true;
  byId("react-entry-point").replaceWith(page);
  await show(await (isClassPage() ? askForClass(link) : send()));
  document.body.dataset.ready = "true";
}

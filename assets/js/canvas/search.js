// A box that finds a node by its name.

import { nodeOf } from "../scenario/reading.js";
import { state } from "../store.js";
import { fill, h } from "../ui/dom.js";
import { toast } from "../ui/messages.js";

const MOST_SUGGESTED = 30;
let serial = 0;

export const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();

function matches(text) {
  const wanted = folded(text);
  const found = state.scenario.nodes
    .map((node) => node.id)
    .filter((id) => folded(id).includes(wanted));
  return found
    .sort((a, b) => (folded(b) === wanted) - (folded(a) === wanted))
    .slice(0, MOST_SUGGESTED);
}

/** Calls `choose(id)` on Enter, or when a suggestion is picked. */
export function nodeFinder(label, choose) {
  const list = h("datalist", { id: `names-${++serial}` });
  const suggest = () =>
    fill(
      list,
      matches(input.value).map((value) => h("option", { value })),
    );
  const finish = () => {
    if (!input.value.trim()) return;
    const id = nodeOf(state.scenario, input.value)?.id ?? matches(input.value)[0];
    if (id === undefined) return toast(`No node is named like "${input.value}".`);
    input.value = "";
    choose(id);
  };
  const input = h("input", {
    list: list.id,
    placeholder: label,
    "aria-label": label,
    "data-key": label,
    autocomplete: "off",
    onfocus: suggest,
    oninput: (event) =>
      (event.inputType ?? "insertReplacementText") === "insertReplacementText"
        ? finish()
        : suggest(),
    onkeydown: (event) => event.key === "Enter" && finish(),
  });
  return h("span", { class: "finder" }, input, list);
}

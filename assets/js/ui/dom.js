// Building elements. Text always goes in as text, never as markup.

export const byId = (id) => document.getElementById(id);

/** An element. Attributes named on… are listeners, and empty children are left out. */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  return fill(element, ...children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

export function svg(tag, attributes = {}) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

export const icon = (name) => h("span", { class: `icon icon-${name}`, "aria-hidden": "true" });

export function button(label, onclick, { symbol, look = "", tip } = {}) {
  const bare = look.includes("bare");
  const attributes = { type: "button", class: `button ${look}`, onclick, "data-key": label };
  return h(
    "button",
    { ...attributes, title: tip ?? (bare && label), "aria-label": bare && label },
    symbol && icon(symbol),
    !bare && label,
  );
}

export function figuresTable(header, rows) {
  const cells = ([first, ...rest]) => [
    h("th", { scope: "row" }, first),
    rest.map((cell) => h("td", {}, cell)),
  ];
  return h(
    "table",
    { class: "figures" },
    h(
      "thead",
      {},
      h(
        "tr",
        {},
        header.map((text) => h("th", { scope: "col" }, text)),
      ),
    ),
    h(
      "tbody",
      {},
      rows.map((row) => h("tr", {}, cells(row))),
    ),
  );
}

/** Resolves with `find()` once it is truthy. */
export async function until(find) {
  while (!find()) await new Promise((resolve) => setTimeout(resolve, 10));
  return find();
}

export const reducedMotion = () => matchMedia("(prefers-reduced-motion: reduce)").matches;
export const narrowScreen = matchMedia("(max-width: 900px)");

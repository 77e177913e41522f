// What the server tells the scripts at the start: see `_config` in components/page.py.

export const config = {};

export function loadConfig() {
  Object.assign(config, JSON.parse(document.getElementById("page").dataset.config));
}

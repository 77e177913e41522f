// The policies, and what the server tells the scripts at the start: `_config` in components/page.py.

export const POLICIES = ["networked", "local"];

export const config = {};

export function loadConfig() {
  Object.assign(config, JSON.parse(document.getElementById("page").dataset.config));
}

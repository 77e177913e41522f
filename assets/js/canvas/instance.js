// The one place that reaches into dash-cytoscape.

import { byId, until } from "../ui/dom.js";

// On these the component copies elements into its Dash properties and then writes them back,
// which is slow on large networks and undoes quick edits.
const MIRRORED_EVENTS =
  "add remove dragfree select unselect tap mouseover mouseout resize viewport";

export let cy = null;

export async function takeInstance() {
  // `_cyreg` is private to Cytoscape, but `window.cy` may be any graph on the page.
  cy = await until(() => byId("graph")?._cyreg?.cy);
  await until(() => window.cy === cy); // set together with the component's listeners
  cy.off(MIRRORED_EVENTS);
}

/** Cytoscape remembers where it is on the page, and misses clicks once that has shifted. */
export const forgetPlaceOnPage = () => cy.renderer().invalidateContainerClientCoordsCache();

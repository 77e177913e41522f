// What the page's libraries put on `window`. They come from Python packages, without types.

// biome-ignore lint/suspicious/noExplicitAny: there are no types to check against
type Untyped = any;

interface Window {
  Plotly: Untyped;
  dash_ag_grid: Untyped;
  dash_clientside: Untyped;
}

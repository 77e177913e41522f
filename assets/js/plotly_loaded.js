// plotly.js is most of what the page loads, so the rest starts up without waiting for it.

/** Resolves once charts can be drawn. */
export async function plotlyLoaded() {
  if (!window.Plotly && document.readyState !== "complete") {
    await new Promise((resolve) => {
      document.querySelector("script[async]")?.addEventListener("load", resolve);
      window.addEventListener("load", resolve);
    });
  }
  if (!window.Plotly) throw new Error("plotly.js could not be loaded.");
}

// A job's start button gives way to its progress bar and Cancel.

import { setProps } from "../transport.js";
import { byId } from "./dom.js";

/** @param {string} name The job's. @param {boolean} running */
export function showRunning(name, running) {
  const tab = byId(`${name}-tab`);
  const [start, cancel] = [tab.querySelector(".job-start"), byId(`${name}-cancel`)];
  const [leaving, coming] = running ? [start, cancel] : [cancel, start];
  // A hidden button loses the focus, and someone at the keyboard their place.
  const hadFocus = document.activeElement === leaving;
  tab.classList.toggle("running", running);
  if (running) setProps(`${name}-progress`, { value: "0" });
  if (hadFocus) coming.focus({ preventScroll: true });
}

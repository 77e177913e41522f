// The top bar's name field, undo, theme and presenter mode, and the tabs of the results.

import { config } from "../config.js";
import { setSetting } from "../scenario/edits.js";
import { readName } from "../scenario/specs.js";
import { canRedo, canUndo, edit, redo, setView, state, undo, watch } from "../store.js";
import { actionButton, onActions, onKeys } from "../ui/actions.js";
import { byId } from "../ui/dom.js";
import { textField } from "../ui/fields.js";
import { showDialog } from "../ui/messages.js";

export const scenarioName = () => state.scenario.name ?? "Untitled";

function switchTheme() {
  const theme = document.documentElement.dataset.theme === "dark" ? "light" : "dark";
  document.documentElement.dataset.theme = theme;
  setView({ theme });
  try {
    localStorage.setItem("netout.theme", theme);
  } catch {
    // Storage is blocked: the theme lasts until the page is closed.
  }
}

export function startHeader() {
  const name = textField({
    key: "scenario name",
    label: "Scenario name",
    hideLabel: true,
    value: scenarioName,
    read: readName,
    commit: (typed) => edit((scenario) => setSetting(scenario, "name", typed)),
  });
  byId("scenario-name").append(name);
  const help = () => showDialog("help");
  onActions({
    undo,
    redo,
    help,
    theme: switchTheme,
    presenter: () => setView({ presenter: !state.view.presenter, unfolded: undefined }),
  });
  onKeys({ "ctrl+z": (event) => (event.shiftKey ? redo() : undo()), "ctrl+y": redo, "?": help });

  watch(
    () => [state.scenario, state.lesson, canUndo(), canRedo()],
    () => {
      name.refresh();
      byId("scenario-name").dataset.name = scenarioName();
      document.title = `${scenarioName()} · NetOUT`;
      byId("ways-on").hidden = scenarioName() !== config.example.name || Boolean(state.lesson);
      actionButton("undo").disabled = !canUndo();
      actionButton("redo").disabled = !canRedo();
    },
  );
  watch(
    () => [state.view.presenter],
    () =>
      (actionButton("presenter").ariaPressed = String(
        document.documentElement.classList.toggle("presenter", Boolean(state.view.presenter)),
      )),
  );
  watch(
    () => [state.view.tab],
    () => {
      for (const tab of document.querySelectorAll(".tab-body"))
        tab.hidden = tab.id !== `${state.view.tab}-tab`;
      byId("results-side").dataset.tab = state.view.tab;
      const more = document.querySelector("#workbench > .tabs .menu");
      const chosen = more.querySelector(`[data-value="${state.view.tab}"]`);
      more.querySelector(".label").textContent = chosen?.textContent ?? "More";
      more.classList.toggle("chosen", Boolean(chosen));
    },
  );
}

// Starts Dash's renderer, and then each part of the page once its layout is there.

import { startCanvas } from "./canvas/canvas.js";
import { loadConfig } from "./config.js";
import { followAddress, gameLink } from "./game/address.js";
import { startGame } from "./game/page.js";
import { startSetUp } from "./game/set_up.js";
import { startInspector } from "./inspector/inspector.js";
import { startAnswer } from "./panels/answer.js";
import { startBaseline } from "./panels/baseline.js";
import { startCharts } from "./panels/charts.js";
import { startExports } from "./panels/exports.js";
import { startFiles } from "./panels/files.js";
import { startGoal } from "./panels/goal.js";
import { startHeader } from "./panels/header.js";
import { startImports } from "./panels/imports.js";
import { startLessons } from "./panels/lessons.js";
import { startLive } from "./panels/live.js";
import { startMaths } from "./panels/maths.js";
import { startPlayback } from "./panels/playback.js";
import { startStudies } from "./panels/studies.js";
import { startSummary } from "./panels/summary.js";
import { startTables } from "./panels/tables.js";
import { startProductBar } from "./products/bar.js";
import { startProductsTab } from "./products/tab.js";
import { startStorage } from "./storage.js";
import { connect } from "./transport.js";
import { startControls } from "./ui/actions.js";
import { until } from "./ui/dom.js";

export async function start(render) {
  followAddress();
  if (gameLink()) return startGame(gameLink());
  connect();
  render();
  await until(() => document.getElementById("toasts"));
  loadConfig();
  await startStorage();
  startControls();
  startLive();
  startAnswer();
  startHeader();
  startSummary();
  startGoal();
  startInspector();
  startPlayback();
  startTables();
  startStudies();
  startProductBar();
  startProductsTab();
  startBaseline();
  startMaths();
  startExports();
  startImports();
  startLessons();
  startSetUp();
  await Promise.all([startFiles(), startCanvas(), startCharts()]);
  document.body.dataset.ready = "true";
}

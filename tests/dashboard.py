"""Drives the page in Chromium with real mouse and keys, and reads what it shows."""

import os
import shutil

import numpy as np

import netout_core as netout

_CY = "document.getElementById('graph')._cyreg.cy"
_PLOT = "document.querySelector('#chart')"


def launch_chromium(playwright):
    """The Chromium on PATH or in NETOUT_CHROMIUM, or else Playwright's own."""
    installed = map(shutil.which, ("chromium-headless-shell", "chromium", "chromium-browser"))
    found = os.environ.get("NETOUT_CHROMIUM") or next(filter(None, installed), None)
    return playwright.chromium.launch(
        executable_path=found, args=["--disable-gpu", "--disable-quic", "--process-per-site"]
    )


class Dashboard:
    def __init__(self, page, url):
        self.page = page
        self.errors, self.requests = [], []
        page.on(
            "console", lambda message: message.type == "error" and self.errors.append(message.text)
        )
        page.on("pageerror", lambda error: self.errors.append(error.stack))
        page.on("request", lambda request: self.requests.append(request))
        page.goto(url)
        self.wait_until_ready()

    def wait_until_ready(self):
        self._wait_for_body("[data-ready]")
        self.settle()

    def reload(self):
        self.page.reload()
        self.wait_until_ready()

    def settle(self):
        """Wait for the answer to the last edit, and for the charts to show it."""
        self._wait_for_body(":not([data-results=coming], [data-charts=coming])")

    def _wait_for_body(self, selector):
        """`wait_for_selector` soon looks only twice a second."""
        self.page.wait_for_function("(s) => document.body?.matches(s)", arg=selector, polling=20)

    def script(self, module, expression, argument=None):
        """Evaluate `expression` with one of the page's modules as `m`, and `argument` as `a`."""
        return self.page.evaluate(
            f"""async (a) => {{
                const base = document.querySelector('script[src$="js/theme.js"]').src;
                const m = await import(new URL("{module}", base));
                return {expression};
            }}""",
            argument,
        )

    def data(self):
        return self.script("store.js", "m.state.scenario")

    def scenario(self):
        return netout.load(self.data())

    def names(self):
        return [node["id"] for node in self.data()["nodes"]]

    def callbacks(self, channel=""):
        posts = (request for request in self.requests if request.method == "POST")
        return [request for request in posts if f'"output":"{channel}' in request.post_data]

    def press(self, label, within="body"):
        self.page.locator(within).get_by_role("button", name=label, exact=True).first.click()

    def menu(self, name, item):
        self.page.click(f"summary[title='{name}']")
        self.press(item, ".menu[open]")

    def tab(self, name):
        if name in ("Tables", "Risk", "Maths"):
            self.page.click("#workbench > .tabs summary")
        self.press(name, "#workbench > .tabs")

    def section(self, name):
        self.press(name, ".inspector-head")

    def field(self, label, within="#inspector"):
        return self.page.locator(within).get_by_label(label, exact=True)

    def type(self, label, text, within="#inspector"):
        self.field(label, within).click()
        self.page.keyboard.press("Control+a")
        self.page.keyboard.type(str(text)) if text != "" else self.page.keyboard.press("Delete")
        self.page.keyboard.press("Enter")

    def blank(self):
        self.menu("File", "Blank canvas")
        self.settle()

    def example(self, key):
        opening = self.script("store.js", "m.state.opening")
        self.press("Examples")
        self.page.click(f"[data-action=openExample][data-value={key}]")
        self.page.wait_for_selector("#examples-dialog", state="hidden")
        assert self.script("store.js", "m.state.opening") != opening
        self.settle()

    def choose_files(self, *paths):
        with self.page.expect_file_chooser() as chooser:
            self.menu("File", "Scenario file…")
        chooser.value.set_files(paths)

    def open(self, path):
        self.choose_files(path)
        self.page.wait_for_function(
            "name => document.title.startsWith(name)", arg=netout.load(path).name
        )
        self.settle()

    def download(self, act):
        with self.page.expect_download() as waiting:
            act()
        return waiting.value

    def spot(self, across, down):
        """A point on the canvas, as shares of its width and height."""
        box = self.page.locator("#canvas").bounding_box()
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def canvas(self, expression, argument=None):
        return self.page.evaluate(f"(a) => {{ const cy = {_CY}; return {expression}; }}", argument)

    def at(self, name):
        point = self.canvas(
            "cy.nodes().filter((n) => n.data('name') === a)[0].renderedPosition()", name
        )
        left, top = self.spot(0, 0)
        return left + point["x"], top + point["y"]

    def click(self, name):
        self.page.mouse.click(*self.at(name))
        self.page.wait_for_selector(".inspector-head input")
        self.page.wait_for_function(
            "name => document.querySelector('.inspector-head input').value === name", arg=name
        )

    def at_edge(self, supplier, buyer):
        """Where its label is, since edges may cross at their middles."""
        ends = "e.source().data('name') === a[0] && e.target().data('name') === a[1]"
        edge = f"{_CY}.edges().filter((e) => {ends})[0]"
        point = self.script("canvas/labels.js", f"m.labelPlace({edge})", [supplier, buyer])
        left, top = self.spot(0, 0)
        return left + point["x"], top + point["y"]

    def click_edge(self, supplier, buyer):
        self.page.mouse.click(*self.at_edge(supplier, buyer))
        self.page.get_by_role("heading", name=f"Edge {supplier} → {buyer}").wait_for()

    def add(self, across, down, name=None, source=False):
        mouse, keyboard = self.page.mouse, self.page.keyboard
        if source:
            keyboard.down("Shift")
        mouse.dblclick(*self.spot(across, down))
        keyboard.up("Shift")
        self.name(name or "")

    def name(self, name):
        """Type over the name that a new node has open. An empty one keeps what is there."""
        self.page.wait_for_selector(".in-place.name input:focus")
        self.page.keyboard.type(f"{name}\n")

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=6)
        self.page.mouse.up()

    def connect(self, supplier, end):
        """Drag from a node's handle to another node, or to a point."""
        self.page.mouse.move(*self.at(supplier), steps=2)
        box = self.page.locator("#handle").bounding_box()
        centre = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        self.drag(centre, self.at(end) if isinstance(end, str) else end)

    def choose(self, item):
        self.page.get_by_role("menuitem", name=item, exact=True).click()

    def plot(self, expression):
        return self.page.evaluate(f"() => {{ const plot = {_PLOT}; return {expression}; }}")

    def traces(self):
        """The plotted values, by (series, policy, node)."""
        self.settle()
        found = self.plot("plot._fullData.map((trace) => [trace.meta, Array.from(trace.y)])")
        return {(meta["series"], meta["policy"], meta["node"]): values for meta, values in found}

    def charted(self):
        return {node for series, _, node in self.traces() if series == "stock"}

    def assert_charts_match_the_core(self):
        traces, scenario = self.traces(), self.scenario()
        nodes = self.charted()
        assert nodes
        for policy in ("networked", "local"):
            run = netout.simulate(scenario, policy)
            assert len(run.nodes) > 10 or nodes == set(run.nodes)
            for node in nodes:
                for series in ("orders", "stock"):
                    expected = getattr(run, series)[:, run.nodes.index(node)]
                    np.testing.assert_allclose(traces[series, policy, node], expected, atol=1e-6)

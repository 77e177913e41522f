"""Names that plotly, MathJax, XML or a file system could take for something else."""

import html
import json
import re
from urllib.parse import unquote
from xml.etree import ElementTree

from tests.support import case

LONG = "Regional distribution centre for the northern and north-eastern shops, "
NAMES = [
    "$5 and $10 store",
    "%{x} %{meta}",
    'R&D; "a" <b>&lt; 5%',
    f"{LONG * 2}first",
    f"{LONG * 2}second",
]
# Pixels by which each line of the legend passes the box that clips it, or the picture's edge.
OVERHANG = """(svg) => {
    document.body.innerHTML = svg;
    const edge = document.querySelector("svg").getBoundingClientRect();
    const box = document.querySelector(".legend .bg").getBoundingClientRect();
    return [...document.querySelectorAll(".legendtext")].map((text) => {
        const { right, bottom } = text.getBoundingClientRect();
        return Math.max(
            right - Math.min(box.right, edge.right), bottom - Math.min(box.bottom, edge.bottom));
    });
}"""


def legend_of(svg):
    texts = ElementTree.fromstring(svg).iterfind(".//*[@class='legendtext']")
    lines = (["".join(line.itertext()) for line in text] or [text.text] for text in texts)
    return [" ".join(each).replace("\u2060", "").replace("- ", "-") for each in lines]


def test_names_stay_as_typed_in_charts_and_exports_once_mathjax_is_loaded(board, tmp_path):
    text = json.dumps(case("five-node-mesh") | {"name": "Odd", "currency": "$", "unit": "$ cases"})
    for number, name in enumerate(NAMES, 1):
        text = text.replace(f'"{number}"', json.dumps(name))
    (tmp_path / "odd.json").write_text(text)
    board.open(tmp_path / "odd.json")
    board.tab("Maths")
    board.press("Policies", "#maths-tab")
    board.page.wait_for_selector("#maths-tab mjx-container")
    board.press("Matrices", "#maths-tab")
    ticks = board.page.locator("#maths-tab .ytick text")
    ticks.first.wait_for()
    shown = ticks.all_text_contents()[:5]
    assert shown[:2] == ["$5 and … store", "%{x} %{meta}"]
    assert len(set(shown)) == 5

    svg = board.download(lambda: board.menu("Share", "Charts (SVG)")).path().read_text("utf-8")
    report = board.download(lambda: board.menu("Share", "Report (HTML)")).path().read_text("utf-8")
    in_report = unquote(html.unescape(re.search(r'data:image/svg\+xml,([^"]*)', report)[1]))
    for picture in (svg, in_report):
        assert legend_of(picture) == NAMES
        assert "math-group" not in picture
    assert all(name in html.unescape(report) for name in NAMES)
    assert board.download(lambda: board.menu("Share", "Charts (PNG)")).path().stat().st_size
    with board.page.context.new_page() as elsewhere:
        assert max(elsewhere.evaluate(OVERHANG, svg)) <= 0

    names = ["किराना दुकान", "ร้านค้า/น้ำดื่ม", "../..", "𠮷" * 99]
    stems = board.script("ui/file_names.js", "a.map(m.fileStem)", names)
    assert stems == ["किराना-दुकान", "ร้านค้า-น้ำดื่ม", "scenario", "𠮷" * 50]
    board.type("Scenario name", names[0], "header")
    assert (
        board.download(lambda: board.menu("File", "Save")).suggested_filename == f"{stems[0]}.json"
    )

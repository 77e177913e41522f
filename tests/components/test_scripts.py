"""How the page's scripts depend on each other. Biome's own rule would not see the older ones."""

import re
from graphlib import TopologicalSorter

from tests.support import ROOT

IMPORTED = re.compile(r'^(?:import |(?:import|export)\b[^;"]*\bfrom )"(\.[^"]+)"', re.MULTILINE)


def test_no_scripts_import_each_other_in_a_circle():
    scripts = (ROOT / "assets/js").resolve()
    imports = {
        path: {(path.parent / name).resolve() for name in IMPORTED.findall(path.read_text("utf-8"))}
        for path in scripts.rglob("*.js")
    }
    assert scripts / "store.js" in imports[scripts / "products/names.js"]
    TopologicalSorter(imports).prepare()  # raises CycleError, which lists the circle

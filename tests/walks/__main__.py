import importlib
import sys
import tempfile
from pathlib import Path

from tests.support import ROOT
from tests.walks.camera import dashboard
from tests.walks.transcripts import with_real_output

name, *only = sys.argv[1:]
if "pictures" not in only:
    page = ROOT / "docs" / f"{name}.md"
    with tempfile.TemporaryDirectory() as folder:
        page.write_text(with_real_output(page.read_text("utf-8"), folder), "utf-8")
if "text" not in only:
    walk = importlib.import_module(f"tests.walks.{name.replace('-', '_')}")
    with tempfile.TemporaryDirectory() as folder, dashboard() as board:
        walk.take_pictures(board, Path(folder))

import re

import pytest

from netout_core import ScenarioError
from tests.cli.test_products import invoke
from tests.support import ROOT
from tests.walks.transcripts import with_real_output

WALKS = [page for page in sorted(ROOT.glob("docs/*.md")) if "```console" in page.read_text("utf-8")]


@pytest.mark.parametrize("page", WALKS, ids=lambda page: page.stem)
def test_a_walk_shows_what_its_commands_print(page, tmp_path):
    text = page.read_text("utf-8")
    assert with_real_output(text, tmp_path) == text, f"Run python -m tests.walks {page.stem} text"
    for picture in re.findall(r"\]\((pictures/[^)]+)\)", text):
        assert (page.parent / picture).is_file()


def test_the_sample_tables_never_replace_other_files(tmp_path):
    (own := tmp_path / "week-2/stock.csv").parent.mkdir()
    own.write_text("mine")
    with pytest.raises(ScenarioError, match=r"stock\.csv exists"):
        invoke("samples", tmp_path)
    with pytest.raises(ScenarioError, match="Cannot write"):
        invoke("samples", own)
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [own]
    assert own.read_text() == "mine"

import errno
import os
import resource
from pathlib import Path

import pytest
from typer.testing import CliRunner

from netout_core import ScenarioError, cli
from netout_core.files import write_bytes
from tests.support import CASES


@pytest.fixture(params=["replaceable", "mounted alone"])
def old(request, tmp_path, monkeypatch):
    def busy(*_):
        raise OSError(errno.EBUSY, "Device or resource busy")

    if request.param == "mounted alone":
        monkeypatch.setattr("netout_core.files.writing._replace", busy)
    path = tmp_path / "plan.json"
    path.write_bytes(b"the old plan")
    return path


def write_with_room_for(room, path, content):
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, usual[1]))
    try:
        write_bytes(path, content)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


@pytest.mark.parametrize("size", [200, 200_000])
def test_a_write_that_runs_out_of_room_leaves_the_old_file(old, size):
    with pytest.raises(ScenarioError, match=r"Cannot write .*plan\.json: .* Make room"):
        write_with_room_for(100, old, b"x" * size)
    assert old.read_bytes() == b"the old plan"
    assert list(old.parent.iterdir()) == [old]


def test_a_new_file_that_runs_out_of_room_is_not_left_cut_off(tmp_path):
    with pytest.raises(ScenarioError, match="Make room"):
        write_with_room_for(100, tmp_path / "new.json", b"x" * 200)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("content", [b"new", b"a new and longer plan"])
def test_a_file_keeps_its_mode_and_the_link_to_it(old, content):
    old.chmod(0o640)
    link = old.with_name("link.json")
    link.symlink_to(old)
    write_bytes(link, content)
    assert (old.read_bytes(), old.stat().st_mode & 0o777) == (content, 0o640)
    assert link.is_symlink()


def test_a_pipe_is_written_to():
    reading, writing = os.pipe()
    write_bytes(Path(f"/dev/fd/{writing}"), b"plan")
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        assert pipe.read() == b"plan"


def test_a_command_does_not_write_over_a_table_that_it_reads(tmp_path):
    def invoke(*arguments):
        CliRunner().invoke(cli.build(), list(map(str, arguments)), catch_exceptions=False)

    book, lanes, plan = (tmp_path / name for name in ("plan.xlsx", "lanes.csv", "plan.json"))
    invoke("export", CASES / "backorder.json", "-o", book)
    lanes.write_text("from,to,lead time\nPort,Shop,2\n")
    (tmp_path / "link.json").symlink_to(lanes)
    before = book.read_bytes(), lanes.read_bytes()
    for arguments in ([book, "-o", book], ["--edges", lanes, "-o", tmp_path / "link.json"]):
        with pytest.raises(ScenarioError, match="is being read"):
            invoke("import", *arguments)
    assert (book.read_bytes(), lanes.read_bytes()) == before
    invoke("import", book, "-o", plan)
    invoke("import", "--edges", lanes, "--into", plan, "-o", plan)
    assert "Shop" in plan.read_text()

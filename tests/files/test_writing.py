import errno
import os
import resource
from pathlib import Path

import pytest

from netout_core import ScenarioError
from netout_core.files import write_bytes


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

"""Nobody waits for the compiler, and everything works without it."""

import os
import shutil
import subprocess
import sys
import threading

import pytest
from llvmlite import binding

import netout_core as netout
from netout_core.simulation import kernel
from netout_core.simulation.kernel import building, loading, store
from tests.support import CASES, ROOT, case

MESH = netout.load(case("five-node-mesh"))
LONG = netout.load(case("five-node-mesh") | {"periods": 13_000})


def in_a_new_process(before, periods):
    """The cost of a run, and whether the kernel was loaded for it."""
    program = f"""{before}
import sys, netout_core as netout
scenario = netout.load({str(CASES / "five-node-mesh.json")!r})
run = netout.simulate(netout.load(scenario.to_dict() | {{"periods": {periods}}}))
print(run.metrics["cost"], netout.simulation.kernel.is_loaded(), bool(sys.modules.get("numba")))"""
    cost, *flags = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT).split()
    return pytest.approx(float(cost), rel=1e-12), [flag == b"True" for flag in flags]


@pytest.fixture
def fresh(monkeypatch, tmp_path):
    """A process that has not loaded the kernel, on a machine that has not compiled it."""
    monkeypatch.setattr(loading, "_process", loading._Process())
    monkeypatch.setattr(store, "_folders", lambda: [tmp_path / "kernel"])
    return tmp_path / "kernel"


def test_small_work_does_not_even_import_numba():
    assert in_a_new_process("", 50) == (netout.simulate(MESH).metrics["cost"], [False, False])


def test_long_work_loads_the_compiled_kernel():
    assert in_a_new_process("", 13_000) == (netout.simulate(LONG).metrics["cost"], [True, True])


def test_without_numba_numpy_does_it():
    found = in_a_new_process("import sys; sys.modules['numba'] = None", 13_000)
    assert found == (netout.simulate(LONG).metrics["cost"], [False, False])


@pytest.fixture
def compilers(monkeypatch):
    """The compilers that were started. None does anything, or ends before it is given a status."""
    started = []

    class Compiler(subprocess.Popen):
        def __init__(self, command, **_):
            started.append(self)
            self.module, self.status, self._child_created = command[-1], None, False

        def poll(self):
            return self.status

    monkeypatch.setattr(subprocess, "Popen", Compiler)
    return started


@pytest.fixture
def quick_numba(monkeypatch):
    """Stands in for numba, which also takes what a folder holds in place of compiling."""

    def build(folder):
        file = folder / "advance.nbc"
        if not file.exists():
            file.write_bytes(b"machine code")
        return file.read_bytes()

    monkeypatch.setattr(building, "build", build)


def restart(monkeypatch):
    monkeypatch.setattr(loading, "_process", loading._Process())


def test_one_other_process_compiles_while_numpy_answers(fresh, compilers, quick_numba, monkeypatch):
    monkeypatch.setattr(loading, "_LOAD_SECONDS", 0)
    assert netout.simulate(MESH).metrics["cost"] > 0
    restart(monkeypatch)
    assert not kernel.load_if_compiled()
    assert [compiler.module for compiler in compilers] == ["netout_core.simulation.kernel"]
    assert kernel.compile_now()
    restart(monkeypatch)
    assert kernel.load_if_compiled()


def test_a_compiler_that_dies_is_logged_and_tried_again(fresh, compilers, caplog):
    for _ in range(10):
        assert not kernel.load_if_compiled()
        compilers[-1].status = -9
    assert len(compilers) == 3
    assert caplog.text.count("ended with status -9") == 3
    assert caplog.text.count("started again") == 2


@pytest.mark.parametrize("writable", [True, False], ids=["writable", "read-only"])
@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("advance.nbc", b"machine c0de"),
        ("advance.nbc", b""),
        ("advance.nbc", None),
        ("complete", b"\xff"),
    ],
    ids=["changed", "empty", "missing", "checksums"],
)
def test_a_damaged_kernel_is_compiled_again(
    name, content, writable, fresh, compilers, quick_numba, monkeypatch
):
    assert not kernel.load_if_compiled()
    assert kernel.compile_now()
    if content is None:
        (fresh / name).unlink()
    else:
        (fresh / name).write_bytes(content)
    if not writable:
        other = fresh.with_name("other")
        other.mkdir()
        monkeypatch.setattr(store, "_folders", lambda: [fresh, other])
        monkeypatch.setattr(store, "writable_folder", lambda: other)
    restart(monkeypatch)
    assert not kernel.load_if_compiled()
    assert len(compilers) == 2
    assert kernel.compile_now()
    restart(monkeypatch)
    assert kernel.load_if_compiled()
    assert loading.loaded() == b"machine code"


def test_real_machine_code_with_a_damaged_block_is_never_run(tmp_path):
    copy = shutil.copytree(store.compiled_folder(), tmp_path / "copy")
    for file in copy.glob("*.nbc"):
        with file.open("r+b") as code:
            code.seek(8192)
            code.write(bytes(4096))
    before = f"""import pathlib
from netout_core.simulation.kernel import loading, store
store._folders = lambda: [pathlib.Path({str(copy)!r})]
loading._start_compiler = lambda: None"""
    assert in_a_new_process(before, 13_000) == (
        netout.simulate(LONG).metrics["cost"],
        [False, False],
    )


def test_a_compiled_folder_is_read_wherever_it_lies_and_never_written(tmp_path, monkeypatch):
    copy = shutil.copytree(store.compiled_folder(), tmp_path / "copy")
    monkeypatch.setattr(building.FolderLocator, "ensure_cache_path", pytest.fail)
    stats = building.build(copy).stats
    assert (sum(stats.cache_hits.values()), stats.cache_misses) == (2, {})


def test_with_nowhere_to_write_a_thread_compiles(fresh, monkeypatch):
    fresh.touch()
    threads = []
    monkeypatch.setattr(building, "build", lambda _: threads.append(threading.get_ident()) or 1)
    kernel.load_if_compiled()
    loading._process.compiler.join()
    assert kernel.is_loaded()
    assert threads != [threading.get_ident()]


def test_a_numba_that_fails_costs_only_speed(fresh, monkeypatch):
    def refuse(_):
        raise ImportError("Numba needs an older NumPy")

    monkeypatch.setattr(building, "build", refuse)
    assert not kernel.compile_now()
    assert netout.monte_carlo(MESH, replications=5).cost.mean > 0


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="Windows has no shared temporary folder")
def test_a_temporary_folder_that_others_can_write_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setattr(store.tempfile, "gettempdir", lambda: str(tmp_path))
    folder = store._private_temporary_folder()
    assert folder.parent == tmp_path
    folder.chmod(0o777)
    assert store._private_temporary_folder() is None


def test_an_images_kernel_is_found_on_any_processor_that_can_run_it(monkeypatch):
    def fingerprint(name, *features):
        found = binding.FeatureMap({feature[1:]: True for feature in features})
        monkeypatch.setattr(binding, "get_host_cpu_name", lambda: name)
        monkeypatch.setattr(binding, "get_host_cpu_features", lambda: found)
        return store.fingerprint.__wrapped__()

    monkeypatch.setattr(os, "environ", {})
    usual = sorted(store._X86_64_V3)
    assert fingerprint("znver4", "+avx512f", *usual) != fingerprint("haswell", *usual)
    os.environ["NETOUT_PORTABLE_KERNEL"] = "1"
    assert fingerprint("znver4", "+avx512f", *usual) == fingerprint("haswell", *usual)
    assert fingerprint("haswell", *usual) != fingerprint("nehalem", "+sse4.2")
    assert os.environ["NUMBA_CPU_NAME"] == "generic"

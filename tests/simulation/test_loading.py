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


def test_one_other_process_compiles_while_numpy_answers(fresh, monkeypatch):
    started = []

    class Compiler(subprocess.Popen):
        def __init__(self, command, **_):
            started.append(command[-1])
            self._child_created = False

        def poll(self):
            return None

    monkeypatch.setattr(subprocess, "Popen", Compiler)
    monkeypatch.setattr(loading, "_LOAD_SECONDS", 0)
    monkeypatch.setattr(building, "build", lambda folder: folder)
    assert netout.simulate(MESH).metrics["cost"] > 0
    monkeypatch.setattr(loading, "_process", loading._Process())
    assert not kernel.load_if_compiled()
    assert started == ["netout_core.simulation.kernel"]
    store.mark_complete(fresh)
    assert kernel.load_if_compiled()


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
        return store._fingerprint.__wrapped__()

    monkeypatch.setattr(os, "environ", {})
    usual = sorted(store._X86_64_V3)
    assert fingerprint("znver4", "+avx512f", *usual) != fingerprint("haswell", *usual)
    os.environ["NETOUT_PORTABLE_KERNEL"] = "1"
    assert fingerprint("znver4", "+avx512f", *usual) == fingerprint("haswell", *usual)
    assert fingerprint("haswell", *usual) != fingerprint("nehalem", "+sse4.2")
    assert os.environ["NUMBA_CPU_NAME"] == "generic"

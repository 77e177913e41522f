"""The wheel, installed outside the checkout as in the image: with its kernel beside the code, and
a home that cannot be written."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
import zipfile
from types import SimpleNamespace

import pytest

import netout_core as netout
from netout_core.simulation.kernel import store
from tests.callbacks import Visitor
from tests.reference import CODE
from tests.servers import Redis, Web, Worker, wait_for
from tests.support import CASES, ROOT, public_data

pytestmark = pytest.mark.slow

# Added to the installed copy, it leaves a file named for each process that runs the kernel.
WITNESS = """
def _run(*arguments, run=_run):
    import os
    open(os.path.join(os.environ["WITNESS"], str(os.getpid())), "w").close()
    return run(*arguments)
"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    source, site = folder / "source", folder / "site"
    for name in ("netout_core", "components", "assets"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", source)
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run(
        [*pip, "wheel", "--no-deps", "--no-index", "--no-build-isolation", "-w", folder, source],
        check=True,
    )
    (wheel,) = folder.glob("*.whl")
    subprocess.run([*pip, "install", "--no-deps", "--no-index", "-t", site, wheel], check=True)

    kernel, compiled = site / "netout_core/simulation/kernel", store.compiled_folder()
    shutil.copytree(compiled, kernel / "__pycache__" / compiled.name)
    with (kernel / "calls.py").open("a") as calls:
        calls.write(WITNESS)
    (folder / "witness").mkdir()
    environment = {
        "PYTHONPATH": str(site),
        "WITNESS": str(folder / "witness"),
        "HOME": str(wheel / "home"),  # not even root can write below a file
        "XDG_CACHE_HOME": "",
    }
    return SimpleNamespace(
        wheel=wheel,
        site=site,
        kernel=kernel,
        dashboard=[sys.executable, site / "bin/netout-dashboard"],
        place={"cwd": folder, "environment": environment},
        ran_kernel=lambda: {int(path.name) for path in (folder / "witness").iterdir()},
    )


def test_the_wheel_has_every_module_and_table_under_its_own_two_names(installed):
    assert installed.wheel.name.startswith(f"netout-{netout.__version__}-")
    names = zipfile.ZipFile(installed.wheel).namelist()
    claimed = {name.split("/")[0] for name in names if "dist-info" not in name}
    assert claimed == {"netout_core", "netout_ui"}
    for package, folder in (("netout_core", "netout_core"), ("netout_ui", "components")):
        files = (path for path in (ROOT / folder).rglob("*.*") if "__pycache__" not in path.parts)
        shipped = {f"{package}/{path.relative_to(ROOT / folder).as_posix()}" for path in files}
        assert shipped <= set(names)


def python(installed, *arguments):
    place = {"cwd": installed.place["cwd"], "env": os.environ | installed.place["environment"]}
    return subprocess.check_output([sys.executable, *arguments], text=True, **place)


def test_ten_lines_take_a_graph_and_a_data_frame_to_a_headline_a_table_and_a_plot(installed):
    assert len(CODE[0].splitlines()) <= 10
    said = python(installed, "-W", "error::UserWarning", "-c", f"{CODE[0]}print(netout.__file__)")
    assert said.startswith("In a test on the last 34 weeks, networked served")
    assert len(re.findall(r"^\d +(networked|local) +(Depot|North|South) ", said, re.MULTILINE)) == 6
    assert said.splitlines()[-1].startswith(str(installed.site))
    assert '"name":"North"' in (installed.place["cwd"] / "plan.html").read_text(encoding="utf-8")


def test_the_command_and_the_page_work(installed, visit):
    where = "import netout_core, netout_ui; print(netout_core.__file__, netout_ui.__file__)"
    assert python(installed, "-c", where).count(str(installed.site)) == 2
    command = installed.site / "bin/netout"
    assert "Fill rate" in python(installed, command, "run", CASES / "backorder.json")
    with Web(program=installed.dashboard, **installed.place) as server:
        board = visit(server.url)
        board.example("beer-game")
        board.assert_charts_match_the_core()
        assert board.page.locator("[data-action=startLesson]").count() == 7
        assert board.download(lambda: board.menu("Share", "Report (HTML)")).path().stat().st_size


@pytest.mark.parametrize("manager", ["embedded", "celery"])
def test_the_grocery_opens_tunes_and_runs_risk_on_the_shipped_kernel(installed, manager):
    file = public_data("grocery/scenario.json")
    shipped = sorted(installed.kernel.glob("__pycache__/kernel-*/*"))
    with contextlib.ExitStack() as stack:
        settings, services = dict(installed.place), []
        if manager == "celery":
            settings |= {"redis_url": stack.enter_context(Redis()).url, "secret_key": "for tests"}
            services.append(stack.enter_context(Worker(**settings)))
        server = stack.enter_context(Web(program=installed.dashboard, **settings))
        visitor, scenario = Visitor(server.url), file.read_text(encoding="utf-8")

        if manager == "embedded":
            # Unasked, the server loads the kernel, and then starts its fork server.
            wait_for(server.process.children)
        assert "figure" in visitor.ask("live", scenario=scenario)
        assert manager == "celery" or server.process.pid in installed.ran_kernel()
        for name, more in (("tuning", {"fill_rate": 0.98}), ("risk", {"replications": 20})):
            for mark in (installed.place["cwd"] / "witness").iterdir():
                mark.unlink()
            assert "content" in visitor.finish(name, visitor.start(name, scenario=scenario, **more))
            assert installed.ran_kernel() - {server.process.pid}
        for service in (server, *services):
            assert not list(service.temporary.glob("netout-kernel-*/*"))
    assert sorted(installed.kernel.glob("__pycache__/kernel-*/*")) == shipped

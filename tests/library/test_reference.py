"""The public names: their docstrings, whose examples run here, and docs/python.md."""

import doctest
import functools
import inspect
import re
import subprocess
import sys

import pytest

import netout_core as netout
from tests.reference import CODE, PAGE
from tests.support import ROOT

RELEASED = {
    "analysis": "Analysis analyze",
    "errors": "Problem ScenarioError",
    "files": "load save",
    "products": "plan",
    "risk": "Risk monte_carlo",
    "scenario": "Scenario",
    "simulation": "Run simulate",
    "tuning": "Tuning tune",
}


def members(owner):
    """A class's own methods and properties, without those that pydantic asks for."""
    kinds = property | functools.cached_property
    return {
        name: member
        for name, member in vars(owner).items()
        if not name.startswith(("_", "model_"))
        and (inspect.isfunction(member) or isinstance(member, kinds))
    }


NAMES = {name: getattr(netout, name) for name in netout.__all__}
MEMBERS = {
    f"{name}.{own}": member
    for name, owner in NAMES.items()
    if inspect.isclass(owner)
    for own, member in members(owner).items()
}
PUBLIC = NAMES | MEMBERS


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_is_explained_and_its_example_runs(name, tmp_path, monkeypatch):
    thing = PUBLIC[name]
    text = inspect.getdoc(thing)
    assert text
    if name in NAMES and inspect.isfunction(thing):
        described = text.partition("\nParameters\n")[2].partition("\nExamples\n")[0]
        heads = " ".join(re.findall(r"^\S[^:\n]*", described, re.MULTILINE))
        assert set(inspect.signature(thing).parameters) <= set(re.findall(r"\w+", heads))
        assert "\nReturns\n" in text or thing.__annotations__["return"] is None
    examples = doctest.DocTestParser().get_doctest(text, {"netout": netout}, name, None, None)
    assert examples.examples or not callable(thing)
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert not runner.run(examples).failed


def test_the_reference_has_every_public_name_and_method():
    def named(text):
        return set(re.findall(r"`(\w+)", text))

    assert set(NAMES) - named(PAGE) == set()
    for path in MEMBERS:
        owner, member = path.split(".")
        # A result has a row, and the scenario a table.
        rest = r".*?\n\n" if owner == "Scenario" else r"[^\n]*"
        assert member in named(re.search(rf"\n\| `{owner}` \|{rest}", PAGE, re.DOTALL)[0]), path


def test_the_reference_names_only_parameters_that_exist():
    calls = re.findall(r"\| `(\w+)\(([^`]*)\)`", PAGE)
    functions = [(NAMES[name], arguments) for name, arguments in calls if name in NAMES]
    assert len(functions) > 10
    for function, arguments in functions:
        given = re.findall(r"\w+", arguments)
        assert given == [name for name in inspect.signature(function).parameters if name in given]


def test_the_code_of_the_reference_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(CODE), {})
    before, after = re.findall(r"^In a test on .*", capsys.readouterr().out, re.MULTILINE)
    assert before.split(". ")[0] != after.split(". ")[0]


def test_released_names_keep_their_modules():
    for module, names in RELEASED.items():
        for name in names.split():
            assert getattr(getattr(netout, module), name) is NAMES[name]


def test_importing_loads_nothing_and_only_a_plot_loads_plotly():
    script = """
import sys
loaded = lambda: [name for name in ("numpy", "pandas", "plotly", "dash") if name in sys.modules]
import netout_core as netout
print(netout.__version__, loaded())
from netout_core import *
run = simulate(example("one-shop"))
print(loaded())
sys.modules["pandas"] = None
run.plot()
print("plotly" in sys.modules, "dash" in sys.modules)
"""
    said = subprocess.check_output([sys.executable, "-c", script], text=True, cwd=ROOT)
    assert said.splitlines() == [f"{netout.__version__} []", "['numpy']", "True False"]

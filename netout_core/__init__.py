"""NetOUT: base-stock levels for a distribution network, under a networked and a local policy.

    import netout_core as netout

Get a `Scenario` from `example`, `load`, `read_tables` or `from_networkx`. `make_plan` then chooses
each policy's targets and compares the two, `simulate` runs one, and `orders` says what to order
now. Bad input raises `ScenarioError`.

The names in `__all__` are the public interface. The modules behind them may change.
"""

import importlib
import importlib.util
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .analysis import Analysis, analyze
    from .errors import Problem, ScenarioError
    from .examples import example
    from .failures import StressTest, stress
    from .files import load, save
    from .library.plans import Plan, make_plan
    from .library.reading import read_tables
    from .ordering import OrderList, orders
    from .products import plan
    from .risk import Risk, monte_carlo
    from .scenario import Scenario
    from .scenario.graphs import from_networkx
    from .simulation import Run, simulate
    from .sourcing import Split, best_fractions
    from .tuning import Tuning, tune

__version__ = "1.1.0"

__all__ = [
    "Analysis",
    "OrderList",
    "Plan",
    "Problem",
    "Risk",
    "Run",
    "Scenario",
    "ScenarioError",
    "Split",
    "StressTest",
    "Tuning",
    "analyze",
    "best_fractions",
    "example",
    "from_networkx",
    "load",
    "make_plan",
    "monte_carlo",
    "orders",
    "plan",
    "read_tables",
    "save",
    "simulate",
    "stress",
    "tune",
]

# Loading these takes most of a second. It waits for the first use of a name, so that the
# commands can first make Ctrl+C quiet.
_NAMES_BY_MODULE = {
    "analysis": ("Analysis", "analyze"),
    "errors": ("Problem", "ScenarioError"),
    "examples": ("example",),
    "failures": ("StressTest", "stress"),
    "files": ("load", "save"),
    "library.plans": ("Plan", "make_plan"),
    "library.reading": ("read_tables",),
    "ordering": ("OrderList", "orders"),
    "products": ("plan",),
    "risk": ("Risk", "monte_carlo"),
    "scenario": ("Scenario",),
    "scenario.graphs": ("from_networkx",),
    "simulation": ("Run", "simulate"),
    "sourcing": ("Split", "best_fractions"),
    "tuning": ("Tuning", "tune"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                home = importlib.import_module(f"{__name__}.{module}")
                return globals().setdefault(name, getattr(home, name))
        if name[:1].isalpha() and importlib.util.find_spec(f"{__name__}.{name}"):
            return importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})

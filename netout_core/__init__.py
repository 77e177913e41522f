"""NetOUT's model: load a scenario, simulate a policy, and compare the results.

The names in `__all__` are the public interface. The modules behind them may change.
"""

import importlib
import importlib.util
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .analysis import Analysis, analyze
    from .errors import Problem, ScenarioError
    from .examples import example
    from .files import load, save
    from .ordering import OrderList, orders
    from .products import plan
    from .risk import Risk, monte_carlo
    from .scenario import Scenario
    from .simulation import Run, simulate
    from .tuning import Tuning, tune

__all__ = [
    "Analysis",
    "OrderList",
    "Problem",
    "Risk",
    "Run",
    "Scenario",
    "ScenarioError",
    "Tuning",
    "analyze",
    "example",
    "load",
    "monte_carlo",
    "orders",
    "plan",
    "save",
    "simulate",
    "tune",
]

# Loading these takes most of a second. It waits for the first use of a name, so that the
# commands can first make Ctrl+C quiet. A name comes from the first package that offers it.
_PACKAGES = (
    "errors", "scenario", "files", "simulation", "analysis", "risk", "products", "tuning",
    "ordering", "examples",
)  # fmt: skip

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in __all__:
            packages = (importlib.import_module(f"{__name__}.{each}") for each in _PACKAGES)
            home = next(package for package in packages if hasattr(package, name))
            return globals().setdefault(name, getattr(home, name))
        if name[:1].isalpha() and importlib.util.find_spec(f"{__name__}.{name}"):
            return importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})

"""NetOUT's model: load a scenario, simulate a policy, and compare the results.

The names in `__all__` are the public interface. The modules behind them may change.
"""

from .analysis import Analysis, analyze
from .errors import Problem, ScenarioError
from .files import load, save
from .risk import Risk, monte_carlo
from .scenario import Scenario
from .simulation import Run, simulate
from .tuning import Tuning, plan, tune

__all__ = [
    "Analysis",
    "Problem",
    "Risk",
    "Run",
    "Scenario",
    "ScenarioError",
    "Tuning",
    "analyze",
    "load",
    "monte_carlo",
    "plan",
    "save",
    "simulate",
    "tune",
]

"""NetOUT's model: load a scenario, simulate a policy, and compare the results.

The names in `__all__` are the public interface. The modules behind them may change.
"""

from .errors import Problem, ScenarioError
from .files import load, save
from .scenario import Scenario
from .simulation import Run, simulate

__all__ = ["Problem", "Run", "Scenario", "ScenarioError", "load", "save", "simulate"]

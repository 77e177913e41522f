"""The best split: which fractions cost least at the goal.

`choices` says which splits are allowed, `costing` what one costs, and `search` moves between them.
`advice` puts these together, and answers with a `Split`.
"""

from .advice import best_fractions
from .split import Costs, FractionChange, Split, WorstOutage, cost_rows

__all__ = ["Costs", "FractionChange", "Split", "WorstOutage", "best_fractions", "cost_rows"]

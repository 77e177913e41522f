"""The scenario: its format and table of fields, its parsing, checks, limits and layout."""

from . import limits
from .checks import FRACTION_TOLERANCE, find_problems, require_runnable
from .cycles import cycle_groups
from .demand import (
    Ar1Demand,
    ConstantDemand,
    Demand,
    Event,
    GeneratedDemand,
    NegativeBinomialDemand,
    NormalDemand,
    PoissonDemand,
    Season,
    SeriesDemand,
    SetAside,
    UniformDemand,
)
from .format import (
    POLICIES,
    PRODUCT_SETTINGS,
    VERSION,
    Calendar,
    Exponential,
    Forecast,
    Goal,
    MovingAverage,
    PolicyName,
    Product,
    Scenario,
)
from .format_errors import suggestion
from .labels import Labels
from .lateness import late_from_share, late_from_spread
from .layout import layered_positions, with_positions
from .limits import NAME_LENGTH, QUANTITY
from .network import Edge, Outage, Position, Source, StockNode
from .parsing import parse
from .products import plain_scenario, plain_scenarios, product_seed, require_scenario
from .terms import TERMS, Owner, Term, columns, term_at
from .today import CurrentRule, OpenOrder
from .values import Part, Unit, clean_name, folded_name

__all__ = [
    "FRACTION_TOLERANCE",
    "NAME_LENGTH",
    "POLICIES",
    "PRODUCT_SETTINGS",
    "QUANTITY",
    "TERMS",
    "VERSION",
    "Ar1Demand",
    "Calendar",
    "ConstantDemand",
    "CurrentRule",
    "Demand",
    "Edge",
    "Event",
    "Exponential",
    "Forecast",
    "GeneratedDemand",
    "Goal",
    "Labels",
    "MovingAverage",
    "NegativeBinomialDemand",
    "NormalDemand",
    "OpenOrder",
    "Outage",
    "Owner",
    "Part",
    "PoissonDemand",
    "PolicyName",
    "Position",
    "Product",
    "Scenario",
    "Season",
    "SeriesDemand",
    "SetAside",
    "Source",
    "StockNode",
    "Term",
    "UniformDemand",
    "Unit",
    "clean_name",
    "columns",
    "cycle_groups",
    "find_problems",
    "folded_name",
    "late_from_share",
    "late_from_spread",
    "layered_positions",
    "limits",
    "parse",
    "plain_scenario",
    "plain_scenarios",
    "product_seed",
    "require_runnable",
    "require_scenario",
    "suggestion",
    "term_at",
    "with_positions",
]

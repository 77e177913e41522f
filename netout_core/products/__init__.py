"""A scenario's products, each worked on alone, and what they come to together."""

from .cores import Spread, on_cores
from .merging import with_products
from .outcomes import by_sentence, each_product
from .planning import plan, replaced_goals
from .rows import product_row

__all__ = [
    "Spread",
    "by_sentence",
    "each_product",
    "on_cores",
    "plan",
    "product_row",
    "replaced_goals",
    "with_products",
]

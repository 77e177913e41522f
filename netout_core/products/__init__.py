"""A range of products: the same work is done for each alone, and the results are put together."""

from .cores import Dispatch, on_cores
from .merging import with_products
from .outcomes import by_sentence, each_product
from .planning import plan, replaced_goals
from .rows import product_row

__all__ = [
    "Dispatch",
    "by_sentence",
    "each_product",
    "on_cores",
    "plan",
    "product_row",
    "replaced_goals",
    "with_products",
]

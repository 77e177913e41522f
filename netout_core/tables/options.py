"""What an import is given: files, and the choices that settle what they leave open."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Role = Literal["edges", "nodes", "demand", "stock", "open_orders", "suppliers"]
TableRole = Literal[Role, "settings", "ignore"]
# A table of yes and no that is shaped like a history, named for what its yes means.
StockFlags = Literal["in_stock", "out_of_stock"]
DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]
TimeUnit = Literal["day", "week", "month"]
LeadTimeUnit = Literal["minute", "hour", "day", "working_day", "week", "month", "period"]
MatrixCells = Literal["volumes", "lead_times"]
Distribution = Literal["normal", "poisson", "negative_binomial", "ar1", "uniform", "constant"]

MAX_CELLS = 10_000_000
MAX_ROWS = 2_500_000  # a row takes as much memory as twenty cells
MAX_NETWORK_ROWS = 1_000_000  # of one edge or node table, or the filled cells of a matrix
DAYS = {
    "second": 1 / 86_400,
    "minute": 1 / 1_440,
    "hour": 1 / 24,
    "day": 1.0,
    "working_day": 7 / 5,
    "week": 7.0,
    "month": 365.25 / 12,
    "year": 365.25,
}

_Text = Annotated[str, Field(max_length=200)]


@dataclass(frozen=True)
class Upload:
    """A file, or pasted cells as UTF-8 text. Without a `role`, each table's is recognised.

    A table that is in memory has rows of `cells`, like a workbook's, in place of any content.
    """

    name: str
    content: bytes
    role: Role | None = None
    cells: list[list[str | float]] | None = None


class RowFilter(BaseModel):
    """Keeps the rows whose cell is one of `values`, or all others. A * stands for any text."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    values: Annotated[tuple[_Text, ...], Field(max_length=200)]
    keep: bool = True


class ImportOptions(BaseModel):
    """None leaves a choice to the files: a history is then replayed, in its own periods.

    `roles`, `columns` and `filters` are keyed by a previewed table's key, and the last two then
    by a column's index. `columns` gives one of that table's fields, or None to ignore the column.
    `node` is the node of a table that names none, and `product` the only product to read.
    `append` adds the history to that of the scenario imported into: with "later", if its dates are.
    """

    model_config = ConfigDict(extra="forbid", frozen=True)

    roles: dict[str, TableRole | StockFlags] = {}
    columns: dict[str, dict[int, str | None]] = {}
    filters: dict[str, dict[int, RowFilter]] = {}
    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    encoding: Annotated[str, Field(max_length=40)] | None = None
    period: TimeUnit | None = None
    lead_time_unit: LeadTimeUnit | None = None
    fit: Distribution | None = None
    matrix: MatrixCells | None = None
    node: _Text | None = None
    product: _Text | None = None
    products_across: bool = False
    sum_products: bool = False
    append: bool | Literal["later"] = False
    holding_rate: Annotated[float, Field(gt=0, le=1)] | None = None

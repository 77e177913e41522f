"""What an import is given: files, and the choices that settle what they leave open."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Role = Literal["edges", "nodes", "demand"]
TableRole = Literal["edges", "nodes", "demand", "settings", "ignore"]
DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]
TimeUnit = Literal["day", "week", "month"]
Distribution = Literal["normal", "poisson", "negative_binomial", "ar1", "uniform", "constant"]

MAX_CELLS = 5_000_000
DAYS = {"hour": 1 / 24, "day": 1.0, "week": 7.0, "month": 365.25 / 12, "year": 365.25}


@dataclass(frozen=True)
class Upload:
    """A file, or pasted cells as UTF-8 text. Without a `role`, each table's is recognised."""

    name: str
    content: bytes
    role: Role | None = None


class ImportOptions(BaseModel):
    """None leaves a choice to the files: a history is then replayed, in its own periods.

    `roles` and `columns` are keyed by a previewed table's key. `columns` then maps a column's
    index to one of that table's fields, or to None to ignore it.
    """

    model_config = ConfigDict(extra="forbid", frozen=True)

    roles: dict[str, TableRole] = {}
    columns: dict[str, dict[int, str | None]] = {}
    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    encoding: Annotated[str, Field(max_length=40)] | None = None
    period: TimeUnit | None = None
    lead_time_unit: TimeUnit | None = None
    fit: Distribution | None = None

"""The scenario format, version 1. Whether a scenario can run is for `checks` to say."""

import unicodedata
from typing import Annotated, Any, Literal, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag

from . import limits

VERSION = 1

PolicyName = Literal["networked", "local"]
POLICIES: tuple[PolicyName, ...] = get_args(PolicyName)
Shortage = Literal["linear", "backorder", "lost_sales"]


def clean_name(text: str) -> str:
    """One spelling for names that look the same: composed accents, and no outer spaces."""
    return unicodedata.normalize("NFC", text).strip()


def folded_name(text: str) -> str:
    """The same for names that differ only in letter case, spacing or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _as_name(value: Any) -> Any:
    if type(value) is int:
        return str(value)
    return clean_name(value) if isinstance(value, str) else value


def _as_whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _as_keyword(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _by_kind(default: str | None = None) -> Discriminator:
    def kind(value: Any) -> str | None:
        if isinstance(value, dict):
            found = _as_keyword(value.get("kind", default))
            return None if found is None else str(found)
        return getattr(value, "kind", default)

    return Discriminator(kind)


def _whole(least: int, most: int) -> Any:
    return Field(strict=True, ge=least, le=most)


_Keyword = BeforeValidator(_as_keyword)
_Whole = BeforeValidator(_as_whole)
Name = Annotated[
    str,
    Field(min_length=1, max_length=limits.NAME_LENGTH, pattern=r"^\P{Cc}*$"),
    BeforeValidator(_as_name),
]
Number = Annotated[float, Field(strict=True, ge=-limits.QUANTITY, le=limits.QUANTITY)]
Amount = Annotated[float, Field(strict=True, ge=0, le=limits.QUANTITY)]
Share = Annotated[float, Field(strict=True, gt=0, le=1)]
Period = Annotated[int, _whole(0, limits.PERIODS), _Whole]
Duration = Annotated[int, _whole(1, limits.PERIODS), _Whole]


class Part(BaseModel):
    """Immutable: derive a changed copy with `model_copy(update=...)`."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, serialize_by_alias=True
    )


class Position(Part):
    x: Number
    y: Number


class Event(Part):
    """Multiplies demand by `factor`, for `periods` periods or to the end."""

    start: Period
    periods: Duration | None = None
    factor: Amount


class Season(Part):
    period: Annotated[float, Field(strict=True, ge=2, le=limits.PERIODS)]
    amplitude: Number


class _AnyDemand(Part):
    kind: str
    start: Period = 0
    max: Amount | None = None
    events: tuple[Event, ...] = Field((), max_length=limits.SPANS, fail_fast=True)


class GeneratedDemand(_AnyDemand):
    trend: Number = 0
    season: Season | None = None


class ConstantDemand(GeneratedDemand):
    kind: Annotated[Literal["constant"], _Keyword]
    mean: Amount


class PoissonDemand(GeneratedDemand):
    kind: Annotated[Literal["poisson"], _Keyword]
    mean: Amount


class NormalDemand(GeneratedDemand):
    kind: Annotated[Literal["normal"], _Keyword]
    mean: Amount
    sd: Amount


class NegativeBinomialDemand(GeneratedDemand):
    kind: Annotated[Literal["negative_binomial"], _Keyword]
    mean: Amount
    sd: Amount


class Ar1Demand(GeneratedDemand):
    """`sd` is that of the demand itself, not of its shocks."""

    kind: Annotated[Literal["ar1"], _Keyword]
    mean: Amount
    sd: Amount
    correlation: Annotated[float, Field(strict=True, gt=-1, lt=1)]


class UniformDemand(GeneratedDemand):
    kind: Annotated[Literal["uniform"], _Keyword]
    low: Amount
    high: Amount


class SeriesDemand(_AnyDemand):
    kind: Annotated[Literal["series"], _Keyword]
    values: tuple[Amount, ...] = Field(min_length=1, max_length=limits.PERIODS, fail_fast=True)


Demand = Annotated[
    Annotated[ConstantDemand, Tag("constant")]
    | Annotated[PoissonDemand, Tag("poisson")]
    | Annotated[NormalDemand, Tag("normal")]
    | Annotated[NegativeBinomialDemand, Tag("negative_binomial")]
    | Annotated[Ar1Demand, Tag("ar1")]
    | Annotated[UniformDemand, Tag("uniform")]
    | Annotated[SeriesDemand, Tag("series")],
    _by_kind(),
]


class MovingAverage(Part):
    kind: Annotated[Literal["moving_average"], _Keyword]
    window: Annotated[int, _whole(1, limits.FORECAST_WINDOW), _Whole]


class Exponential(Part):
    kind: Annotated[Literal["exponential"], _Keyword]
    alpha: Share


Forecast = Annotated[
    Annotated[MovingAverage, Tag("moving_average")] | Annotated[Exponential, Tag("exponential")],
    _by_kind(),
]


class Source(Part):
    id: Name
    kind: Annotated[Literal["source"], _Keyword]
    position: Position | None = None


class StockNode(Part):
    """A field that is None takes a default that follows the network: see `network` and `model`."""

    id: Name
    kind: Annotated[Literal["stock"], _Keyword] = "stock"
    position: Position | None = None
    target: Amount | None = None
    local_target: Amount | None = None
    initial_stock: Number | None = None
    processing_time: Annotated[int, _whole(0, limits.LEAD_TIME - 1), _Whole] | None = None
    holding_cost: Amount = 1
    shortage_cost: Amount = 10
    demand: Demand | None = None


Node = Annotated[
    Annotated[StockNode, Tag("stock")] | Annotated[Source, Tag("source")], _by_kind("stock")
]


class Outage(Part):
    start: Period
    periods: Duration


class Edge(Part):
    """Goods flow from `supplier` to `buyer`, which files call `from` and `to`."""

    supplier: Name = Field(alias="from")
    buyer: Name = Field(alias="to")
    fraction: Annotated[float, Field(strict=True, ge=0, le=1)]
    lead_time: Annotated[int, _whole(1, limits.LEAD_TIME), _Whole]
    capacity: Amount | None = None
    outages: tuple[Outage, ...] = Field((), max_length=limits.SPANS, fail_fast=True)


class Scenario(Part):
    """A network, its demand and the run's settings. Make one with `load`."""

    version: Annotated[int, _whole(1, VERSION), _Whole]
    name: Name = "Untitled"
    periods: Duration = 50
    warmup: Period = 0
    seed: Annotated[int, _whole(0, limits.SEED), _Whole] = 1
    shortage: Annotated[Shortage, _Keyword] = "linear"
    negative_orders: Annotated[bool, Field(strict=True)] = False
    forecast: Forecast | None = None
    gain: Share = 1
    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]

    @property
    def stock_nodes(self) -> list[StockNode]:
        return [node for node in self.nodes if isinstance(node, StockNode)]

    def to_dict(self) -> dict[str, Any]:
        """The scenario as a file holds it, with defaults left out."""
        return self.model_dump(mode="json", exclude_defaults=True)

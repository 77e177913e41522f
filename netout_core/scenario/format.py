"""The scenario format, versions 1 and 2. Whether a scenario can run is for `checks` to say."""

import datetime
import unicodedata
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    SerializerFunctionWrapHandler,
    Tag,
    model_serializer,
    model_validator,
)
from typing_extensions import TypedDict

from . import limits

VERSION = 2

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
Chance = Annotated[float, Field(strict=True, ge=0, le=1)]
Correlation = Annotated[float, Field(strict=True, ge=0, lt=1)]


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
    mean: Amount | None = None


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
    target: Number | None = None
    local_target: Number | None = None
    initial_stock: Number | None = None
    processing_time: Annotated[int, _whole(0, limits.LEAD_TIME - 1), _Whole] | None = None
    holding_cost: Amount = 1
    shortage_cost: Amount = 10
    review_period: Annotated[int, _whole(1, limits.LEAD_TIME), _Whole] = 1
    review_start: Annotated[int, _whole(0, limits.LEAD_TIME - 1), _Whole] = 0
    min_order: Amount = 0
    local_min_order: Amount | None = None
    order_multiple: Annotated[float, Field(strict=True, gt=0, le=limits.QUANTITY)] | None = None
    order_cost: Amount = 0
    orders: tuple[Amount, ...] = Field((), max_length=limits.PERIODS, fail_fast=True)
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
    late: tuple[Chance, ...] = Field((), max_length=limits.LEAD_TIME, fail_fast=True)
    in_transit: tuple[Amount, ...] = Field((), max_length=limits.LEAD_TIME, fail_fast=True)
    unit_cost: Amount = 0


class Goal(Part):
    """What the targets were planned for. It never changes a simulation."""

    fill_rate: Annotated[float, Field(strict=True, gt=0, lt=1)]
    scope: Annotated[Literal["node", "network"], _Keyword] = "node"


class Calendar(Part):
    """The length of a period, and the first day of period 0."""

    period: Annotated[Literal["day", "week", "month"], _Keyword]
    start: datetime.date | None = None


# The fields of a stock node that a product replaces. In a dict, "not given" differs from "given
# as the default", which replaces what the node has.
NodeChanges = TypedDict(  # type: ignore[misc]
    "NodeChanges",
    {
        name: field.rebuild_annotation()
        for name, field in StockNode.model_fields.items()
        if name not in ("id", "kind")
    },
    total=False,
)
PRODUCT_SETTINGS = ("forecast", "goal", "unit", "demand_correlation")


class Product(Part):
    """What differs for one product. A setting that is given replaces the scenario's, even null."""

    id: Name
    forecast: Forecast | None = None
    goal: Goal | None = None
    unit: Name | None = None
    demand_correlation: Correlation = 0
    nodes: dict[Name, NodeChanges] = Field({}, fail_fast=True)
    edges: tuple[Edge, ...] | None = Field(None, max_length=limits.EDGES, fail_fast=True)

    @property
    def settings(self) -> dict[str, Any]:
        given = self.model_fields_set
        return {name: getattr(self, name) for name in PRODUCT_SETTINGS if name in given}

    @model_serializer(mode="wrap")
    def _with_given_settings(self, write: SerializerFunctionWrapHandler) -> dict[str, Any]:
        written = write(self)
        settings = {name: written.get(name, value) for name, value in self.settings.items()}
        parts = {name: written[name] for name in ("nodes", "edges") if name in written}
        return {"id": self.id} | settings | parts

    def __eq__(self, other: object) -> bool:
        same = isinstance(other, Product) and self.settings == other.settings
        return same and super().__eq__(other)

    def __hash__(self) -> int:
        return hash(self.id)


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
    start: Annotated[Literal["typed", "running"], _Keyword] = "typed"
    goal: Goal | None = None
    demand_correlation: Correlation = 0
    calendar: Calendar | None = None
    unit: Name | None = None
    currency: Name | None = None
    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]
    products: tuple[Product, ...] = ()

    @model_validator(mode="after")
    def _with_least_version(self) -> Self:
        """What an older release can open is written so that it will."""
        self.__dict__["version"] = 2 if _needs_version_2(self) else 1
        return self

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        copy = super().model_copy(update=update, deep=deep)
        copy.__dict__["version"] = 2 if _needs_version_2(copy) else 1
        return copy

    @property
    def stock_nodes(self) -> list[StockNode]:
        return [node for node in self.nodes if isinstance(node, StockNode)]

    def product(self, product_id: str) -> "Scenario":
        """One product, as a plain scenario with a seed of its own."""
        from .products import find_product, plain_scenario  # here, as it imports this module

        return plain_scenario(self, find_product(self, product_id))

    def to_dict(self) -> dict[str, Any]:
        """The scenario as a file holds it, with defaults left out."""
        return self.model_dump(mode="json", exclude_defaults=True)


_SINCE_VERSION_2: dict[type[Part], set[str]] = {
    Scenario: {"start", "goal", "demand_correlation", "calendar", "unit", "currency", "products"},
    StockNode: {
        "review_period", "review_start", "min_order", "local_min_order", "order_multiple",
        "order_cost", "orders",
    },
    SeriesDemand: {"mean"},
    Edge: {"late", "in_transit", "unit_cost"},
}  # fmt: skip


def _needs_version_2(scenario: Scenario) -> bool:
    nodes = scenario.stock_nodes
    parts = (scenario, *nodes, *scenario.edges, *(node.demand for node in nodes if node.demand))
    return any(min(node.target or 0, node.local_target or 0) < 0 for node in nodes) or any(
        getattr(part, name) != type(part).model_fields[name].default
        for part in parts
        for name in part.model_fields_set.intersection(_SINCE_VERSION_2.get(type(part), ()))
    )

"""The scenario format, versions 1 to 3. Whether a scenario can run is for `checks` to say.

A field is declared once: here, in `network` or in `demand`, with an `About` in its annotation.
"""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, get_args

from pydantic import Field, SerializerFunctionWrapHandler, Tag, model_serializer, model_validator
from typing_extensions import TypedDict

from ..errors import quoted
from ..wording import counted
from . import limits
from .network import Edge, Node, StockNode
from .plain_data import as_file_data
from .today import TODAY_FIELDS
from .values import (
    About,
    Correlation,
    Date,
    Duration,
    Flag,
    Keyword,
    Name,
    Part,
    Period,
    Share,
    Whole,
    by_kind,
    within,
)

if TYPE_CHECKING:
    import networkx

VERSION = 3

PolicyName = Literal["networked", "local"]
POLICIES: tuple[PolicyName, ...] = get_args(PolicyName)
Shortage = Literal["linear", "backorder", "lost_sales"]

_SHARES = (0.05, 1, 0.05)


class MovingAverage(Part):
    kind: Annotated[Literal["moving_average"], Keyword]
    window: Annotated[int, within(1, limits.FORECAST_WINDOW), Whole, About(
        "Window", "p: the periods that the average covers.",
        unit="periods", section="forecast", slider=(1, 30, 1), header="Forecast window",
    )]  # fmt: skip


class Exponential(Part):
    kind: Annotated[Literal["exponential"], Keyword]
    alpha: Annotated[Share, About(
        "Alpha", "α: the weight of the newest period.",
        section="forecast", slider=_SHARES, header="Forecast alpha",
    )]  # fmt: skip


Forecast = Annotated[
    Annotated[MovingAverage, Tag("moving_average")] | Annotated[Exponential, Tag("exponential")],
    by_kind(),
]


class Goal(Part):
    """What the targets were planned for. It never changes a simulation."""

    fill_rate: Annotated[float, Field(strict=True, gt=0, lt=1), About(
        "Goal", "The share of demand that the targets were planned to serve on time.",
        unit="share", since=2,
    )]  # fmt: skip
    scope: Annotated[Literal["node", "network"], Keyword, About(
        "Goal applies to", "Where the goal is to be met.",
        choices={"node": "Each node", "network": "The whole network"}, since=2,
    )] = "node"  # fmt: skip


class Calendar(Part):
    """The length of a period, and the first day of period 0."""

    period: Annotated[Literal["day", "week", "month"], Keyword, About(
        "A period is", "It names the periods, and converts nothing.",
        choices={"day": "A day", "week": "A week", "month": "A month"},
        since=2, header="Period length",
    )]  # fmt: skip
    start: Annotated[
        Date | None, About("First date", "The first day of period 0, as 2024-01-31.", since=2)
    ] = None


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
PRODUCT_SETTINGS = ("forecast", "goal", "unit", "demand_correlation", "anticipate")


class Product(Part):
    """What differs for one product. A setting that is given replaces the scenario's, even null."""

    id: Name
    forecast: Forecast | None = None
    goal: Goal | None = None
    unit: Name | None = None
    demand_correlation: Correlation = 0
    anticipate: Flag = False
    nodes: dict[Name, NodeChanges] = Field({}, fail_fast=True)
    edges: tuple[Edge, ...] | None = Field(None, max_length=limits.EDGES, fail_fast=True)
    # Nodes that the canvas shows for it, though they have no edge or demand. A run leaves them out.
    unconnected: tuple[Name, ...] = Field((), max_length=limits.NODES, fail_fast=True)

    @property
    def settings(self) -> dict[str, Any]:
        given = self.model_fields_set
        return {name: getattr(self, name) for name in PRODUCT_SETTINGS if name in given}

    @model_serializer(mode="wrap")
    def _with_given_settings(self, write: SerializerFunctionWrapHandler) -> dict[str, Any]:
        written = write(self)
        settings = {name: written.get(name, value) for name, value in self.settings.items()}
        parts = {
            name: written[name] for name in ("nodes", "edges", "unconnected") if name in written
        }
        return {"id": self.id} | settings | parts

    def __eq__(self, other: object) -> bool:
        same = isinstance(other, Product) and self.settings == other.settings
        return same and super().__eq__(other)

    def __hash__(self) -> int:
        return hash(self.id)

    def __repr__(self) -> str:
        return f"<Product {quoted(self.id)}>"


class Scenario(Part):
    """A network, its demand and the run's settings. It never changes: `replace` gives a copy.

    Get one from `load`, `example`, `read_tables` or `from_networkx`. Its attributes are the fields
    of a scenario file, except that an edge's ends are its `supplier` and its `buyer`.

    Examples
    --------
    >>> scenario = netout.example("one-shop")
    >>> scenario
    <Scenario "One shop": 2 nodes, 1 edge, 50 periods>
    >>> scenario.stock_nodes[0].demand
    PoissonDemand(mean=10.0)
    """

    version: Annotated[int, within(1, VERSION), Whole]
    name: Annotated[Name, About("Name", "The scenario's name.")] = "Untitled"
    periods: Annotated[Duration, About(
        "Periods", "How many periods to run.", unit="periods", section="run", slider=(10, 200, 5),
    )] = 50  # fmt: skip
    warmup: Annotated[Period, About(
        "Warm-up", "Periods at the start that the measures leave out.",
        unit="periods", section="run",
    )] = 0  # fmt: skip
    seed: Annotated[int, within(0, limits.SEED), Whole, About(
        "Seed", "The same seed gives the same draws.", section="run",
    )] = 1  # fmt: skip
    shortage: Annotated[Shortage, Keyword, About(
        "When goods run out",
        "The paper's linear model lets a node ship what it does not have. The others do not.",
        choices={
            "linear": "Ship anyway (linear)",
            "backorder": "Customers wait",
            "lost_sales": "Sales are lost",
        },
        section="run", header="Shortage",
    )] = "linear"  # fmt: skip
    negative_orders: Annotated[Flag, About(
        "Allow negative orders", "Returns, as in the paper. Linear model only.",
        section="run", header="Negative orders",
    )] = False  # fmt: skip
    forecast: Annotated[Forecast | None, About(
        "Forecast",
        "f: with a forecast, targets follow recent demand. That is where the bullwhip comes from.",
        choices={"moving_average": "Moving average", "exponential": "Exponential smoothing"},
        section="forecast",
    )] = None  # fmt: skip
    anticipate: Annotated[Flag, About(
        "Targets follow what is known",
        "Targets move ahead of a trend, a season, a profile, and events that are known.",
        section="policy", since=3, header="Anticipate",
    )] = False  # fmt: skip
    order_book: Annotated[Flag, About(
        "Local policy counts its order book",
        "A node counts its buyers' orders at once, as company systems do, and not only when they "
        "fall due.",
        section="policy", since=3, header="Order book",
    )] = False  # fmt: skip
    reroute: Annotated[Flag, About(
        "Re-route in an outage",
        "While an edge is out, its buyer orders that share from its other suppliers, or from an "
        "idle backup.",
        section="policy", since=3, header="Reroute",
    )] = False  # fmt: skip
    gain: Annotated[Share, About(
        "Gain", "γ: the share of a gap that one order closes. Below 1, orders are smoother.",
        section="policy", slider=_SHARES,
    )] = 1  # fmt: skip
    start: Annotated[Literal["typed", "running"], Keyword, About(
        "The run starts",
        "Already running, period 0 is an ordinary period: initial stocks and goods in transit "
        "play no part.",
        choices={"typed": "From the initial stocks", "running": "Already running"},
        section="run", since=2, header="Start",
    )] = "typed"  # fmt: skip
    goal: Goal | None = None
    demand_correlation: Annotated[Correlation, About(
        "Move together",
        "ρ: the correlation between the nodes' random demands. At 0 each varies on its own.",
        section="together", slider=(0, 0.95, 0.05), sweep=(0, 0.9), since=2,
        header="Correlation between nodes",
    )] = 0  # fmt: skip
    calendar: Calendar | None = None
    unit: Annotated[Name | None, About(
        "Unit", "What quantities are counted in, such as cases.",
        section="labels", empty="units", since=2,
    )] = None  # fmt: skip
    currency: Annotated[Name | None, About(
        "Currency", "What costs are counted in, such as € or USD.", section="labels", since=2,
    )] = None  # fmt: skip
    holding_rate: Annotated[Share | None, About(
        "Yearly holding rate",
        "What holding stock for a year costs, as a share of its value. It changes no run: the "
        "nodes' holding costs do.",
        unit="share", section="value", since=3,
    )] = None  # fmt: skip
    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]
    products: tuple[Product, ...] = ()

    @model_validator(mode="after")
    def _with_least_version(self) -> Self:
        """What an older release can open is written so that it will."""
        self.__dict__["version"] = max(_versions_needed(self))
        return self

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        copy = super().model_copy(update=update, deep=deep)
        copy.__dict__["version"] = max(_versions_needed(copy))
        return copy

    def __repr__(self) -> str:
        sizes = [counted(len(self.nodes), "node"), counted(len(self.edges), "edge")]
        sizes.append(counted(self.periods, self.calendar.period if self.calendar else "period"))
        sizes += [counted(len(self.products), "product")] if self.products else []
        return f"<Scenario {quoted(self.name)}: {', '.join(sizes)}>"

    @property
    def stock_nodes(self) -> list[StockNode]:
        """The nodes that are not sources, in the order that every result has them."""
        return [node for node in self.nodes if isinstance(node, StockNode)]

    # The methods below import within themselves, as those modules import this one.

    def product(self, product_id: str) -> "Scenario":
        """One product, as a plain scenario with a seed of its own.

        Parameters
        ----------
        product_id : str
            The `id` of one of `products`.

        Returns
        -------
        Scenario

        Examples
        --------
        >>> netout.example("weekly-round").product("Decaf")
        <Scenario "Decaf": 6 nodes, 5 edges, 78 weeks>
        """
        from .products import find_product, plain_scenario

        return plain_scenario(self, find_product(self, product_id))

    def replace(self, **changes: Any) -> "Scenario":
        """A copy with other fields, checked as `load` checks a file.

        To change one node or edge, go by way of `to_networkx`.

        Parameters
        ----------
        **changes
            Fields of the run, or whole lists of `nodes`, `edges` or `products`, as in a file or
            as another scenario has them.

        Returns
        -------
        Scenario

        Examples
        --------
        >>> scenario = netout.example("one-shop")
        >>> scenario.replace(periods=200, forecast={"kind": "exponential", "alpha": 0.3})
        <Scenario "One shop": 2 nodes, 1 edge, 200 periods>
        >>> scenario.replace(perods=200)
        Traceback (most recent call last):
        netout_core.errors.ScenarioError: Unknown field "perods". Did you mean "periods"?
        """
        from .parsing import parse

        return parse(self.to_dict() | as_file_data(changes))

    def to_dict(self) -> dict[str, Any]:
        """The scenario as a file holds it, with defaults left out.

        Returns
        -------
        dict
            `load` reads it back.

        Examples
        --------
        >>> netout.example("one-shop").to_dict()["edges"]
        [{'from': 'Supplier', 'to': 'Shop', 'fraction': 1.0, 'lead_time': 2}]
        """
        return self.model_dump(mode="json", exclude_defaults=True)

    def to_networkx(self) -> "networkx.DiGraph":
        """The network as a graph, whose edges lead from supplier to buyer.

        Returns
        -------
        networkx.DiGraph
            Its attributes are the fields of `to_dict`, and every node has its `kind`.
            `from_networkx` gives the same scenario back.

        Examples
        --------
        >>> graph = netout.example("one-shop").to_networkx()
        >>> graph.edges["Supplier", "Shop"]["lead_time"] = 5
        >>> netout.from_networkx(graph).edges
        (Edge(supplier='Supplier', buyer='Shop', fraction=1.0, lead_time=5),)
        """
        from .graphs import to_networkx

        return to_networkx(self)


@cache
def _newer_fields(part: type[Part]) -> dict[str, tuple[int, Any]]:
    """The fields that version 1 lacks, each with the version that brought it, and its default."""
    return {
        name: (note.since, info.default)
        for name, info in part.model_fields.items()
        for note in info.metadata
        if isinstance(note, About) and note.since > 1
    }


def _versions_needed(scenario: Scenario) -> Iterator[int]:
    """For each thing that the scenario uses, the version that brought it."""
    nodes, products = scenario.stock_nodes, scenario.products
    below_zero = any(min(node.target or 0, node.local_target or 0) < 0 for node in nodes)
    yield 2 if products or below_zero else 1
    edges = (*scenario.edges, *(edge for product in products for edge in product.edges or ()))
    if any(product.unconnected for product in products) or not all(e.fraction for e in edges):
        yield 3
    # A product's setting is written even at its default.
    for name, (since, _) in _newer_fields(Scenario).items():
        if any(name in product.model_fields_set for product in products):
            yield since
    changes: list[Any] = [node for product in products for node in product.nodes.values()]
    if any(node.current_rule for node in nodes) or any(
        name in node for node in changes for name in (*TODAY_FIELDS, "value")
    ):
        yield 3
    replaced = [node.get("demand") for node in changes]
    demands: list[Any] = [*(node.demand for node in nodes), *replaced]
    events = (event for demand in demands if demand for event in demand.events)
    settings = (scenario, scenario.goal, scenario.calendar)
    parts: tuple[Part | None, ...] = (*settings, *nodes, *scenario.edges, *demands, *events)
    for part in parts:
        if part is not None and (newer := _newer_fields(type(part))):
            for name in part.model_fields_set.intersection(newer):
                since, default = newer[name]
                if getattr(part, name) != default:
                    yield since

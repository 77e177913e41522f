"""Whether a well-formed scenario can run, and if not, every reason why."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import NormalDist

import numpy as np

from ..errors import Mend, Problem, ScenarioError, edge_place, in_products, node_place, quoted
from ..wording import counted, number
from . import limits
from .cycles import cycle_groups
from .demand import Ar1Demand, NegativeBinomialDemand, NormalDemand, SeriesDemand, UniformDemand
from .format import Scenario
from .network import StockNode
from .products import plain_scenarios, require_plain
from .today_checks import today_problems

# Thirds written with six decimals still sum to 1. `Network` removes the remainder.
FRACTION_TOLERANCE = 1e-5
# With a mean of fewer standard deviations, the floor at zero adds over 5% to normal demand.
_LEAST_NORMAL_MEAN = 1.19


def find_problems(scenario: Scenario) -> list[Problem]:
    """Every problem, with the warnings, which do not stop a run, last."""
    if scenario.products:
        return sorted(_product_problems(scenario), key=lambda problem: problem.warning)
    problems = [
        *_setting_problems(scenario),
        *_length_problems(scenario),
        *_cut_off_problems(scenario),
        *_edge_problems(scenario),
        *_supply_problems(scenario),
        *today_problems(scenario),
        *(found for node in scenario.stock_nodes for found in _node_problems(node, scenario)),
    ]
    return sorted(problems, key=lambda problem: problem.warning)


def require_runnable(scenario: Scenario) -> list[Problem]:
    """Raise if the scenario cannot run. Otherwise give its warnings."""
    require_plain(scenario)
    problems = find_problems(scenario)
    if errors := [problem for problem in problems if not problem.warning]:
        raise ScenarioError(errors)
    return problems


def _product_problems(scenario: Scenario) -> list[Problem]:
    """A problem that many products share stands once."""
    found: dict[str, tuple[Problem, list[str]]] = {}
    for plain in plain_scenarios(scenario):
        for problem in find_problems(plain):
            found.setdefault(str(problem), (problem, []))[1].append(plain.name)
    return [in_products(problem, ids) for problem, ids in found.values()]


def _set(label: str, field: str, value: object) -> Mend:
    return Mend(label, "setSetting", (field, value))


def _setting_problems(scenario: Scenario) -> Iterator[Problem]:
    periods = scenario.periods
    if not scenario.stock_nodes:
        yield Problem("There is no stock node yet. Add one.", field="nodes")
    if scenario.warmup >= periods:
        yield Problem(
            f"The warmup of {scenario.warmup:,} leaves none of the {periods:,} periods to "
            "measure. Shorten it, or run more periods.",
            field="warmup",
            mend=_set("Drop the warm-up", "warmup", 0),
        )
    for name, count, most in (
        ("nodes", len(scenario.nodes), limits.NODE_PERIODS),
        ("edges", len(scenario.edges), limits.EDGE_PERIODS),
    ):
        if count * periods > most:
            yield Problem(
                f"{count:,} {name} × {periods:,} periods is past the limit of {most:,}. "
                f"Run at most {most // count:,} periods.",
                field="periods",
            )
    capped = any(edge.capacity is not None or edge.outages for edge in scenario.edges)
    if scenario.negative_orders and (
        capped or scenario.shortage != "linear" or any(map(_has_rules, scenario.stock_nodes))
    ):
        yield Problem(
            "Negative orders need the linear model, without capacities, outages or ordering rules. "
            "Turn negative orders off, or remove those.",
            field="negative_orders",
            mend=_set("Turn them off", "negative_orders", False),
        )


def _has_rules(node: StockNode) -> bool:
    lots = node.min_order or node.local_min_order or node.order_multiple
    return bool(lots or node.orders or node.review_period > 1)


def _some_nodes(names: Sequence[str]) -> str:
    if len(names) == 1:
        return node_place(names[0])
    return f"Nodes {', '.join(map(quoted, names[:6]))}" + (" and more" if len(names) > 6 else "")


def _length_problems(scenario: Scenario) -> Iterator[Problem]:
    """Where the run is longer than the recorded demand, or too short to show anything."""
    periods = scenario.periods
    demands = {node.id: node.demand for node in scenario.stock_nodes if node.demand}
    recorded = {n: len(d.values) for n, d in demands.items() if isinstance(d, SeriesDemand)}
    if short := tuple(name for name, count in recorded.items() if count < periods):
        count = min(recorded.values())
        yield Problem(
            f"The recorded demand has only {count:,} values, but the run has {periods:,} periods. "
            "Shorten the run, or add values.",
            _some_nodes(short),
            short,
            field="demand.values",
            mend=_set(f"Run {count:,} periods", "periods", count),
        )
    if late := tuple(name for name, demand in demands.items() if demand.start >= periods):
        note = "The run ends before the demand starts."
        mend = Mend("Start it in period 0", "setNodes", (late, "demand.start", 0))
        yield Problem(note, _some_nodes(late), late, field="demand.start", warning=True, mend=mend)
    if (slowest := max((e.lead_time for e in scenario.edges if e.fraction), default=0)) >= periods:
        longer = min([5 * slowest, *recorded.values()])
        yield Problem(
            f"The run ends before a delivery with a lead time of {slowest:,} can arrive.",
            field="periods",
            warning=True,
            mend=_set(f"Run {longer:,} periods", "periods", longer) if longer > slowest else None,
        )


def _cut_off_problems(scenario: Scenario) -> Iterator[Problem]:
    """Where normal demand is so wide that what is drawn has another mean than was typed."""
    wide = {
        node.id: demand
        for node in scenario.stock_nodes
        if isinstance(demand := node.demand, NormalDemand | Ar1Demand)
        and 0 < demand.mean < _LEAST_NORMAL_MEAN * demand.sd
    }
    if not wide:
        return
    names, first = tuple(wide), next(iter(wide.values()))
    score, normal = first.mean / first.sd, NormalDist()
    drawn = first.mean * normal.cdf(score) + first.sd * normal.pdf(score)
    fit = [name for name, d in wide.items() if d.kind == "normal" and d.sd**2 >= d.mean]
    mend = Mend("Use negative binomial", "setNodes", (fit, "demand.kind", "negative_binomial"))
    yield Problem(
        f"Normal demand is cut off at zero, so a mean of {first.mean:.4g} is drawn as "
        f"{number(drawn)}. {'Negative binomial' if fit else 'Poisson'} demand keeps its mean.",
        _some_nodes(names),
        names,
        field="demand.sd",
        warning=True,
        mend=mend if fit else None,
    )


def _edge_problems(scenario: Scenario) -> Iterator[Problem]:
    stock = {node.id: node for node in scenario.stock_nodes}
    seen: dict[tuple[str, str], float] = {}
    for index, edge in enumerate(scenario.edges):
        ends = (edge.supplier, edge.buyer)
        fault = ""
        if edge.buyer not in stock:
            fault = "A source orders nothing, so no edge may enter it. Remove this edge."
        elif edge.supplier == edge.buyer:
            fault = "A node cannot supply itself. Remove this edge."
        elif ends in seen:
            fault = "It repeats another edge. Remove one of the two."
        if fault:
            mend = Mend("Remove the edge", "remove", ([], [index]))
            yield Problem(fault, edge_place(*ends), edge=index, mend=mend)
        elif edge.fraction and seen.get(ends[::-1]):
            note = "These two nodes supply each other. That runs, but the paper excludes it."
            yield Problem(note, edge_place(*ends), edge=index, warning=True)
        seen[ends] = edge.fraction
        if edge.late and (late := sum(edge.late)) > 1 + 1e-9:
            yield Problem(
                f"Its chances of being late sum to {late:.6g} ({late * 100:.6g}%). Make them sum "
                "to 1 at most: the rest is the share that is on time.",
                edge_place(*ends),
                edge=index,
                field="late",
            )
        processing = stock[edge.supplier].processing_time if edge.supplier in stock else None
        if processing is not None and edge.lead_time <= processing:
            least = processing + 1
            yield Problem(
                f"Its lead time of {edge.lead_time} leaves no time to travel after the supplier's "
                f"processing time of {processing}. Raise it to {least}, or process faster.",
                edge_place(*ends),
                edge=index,
                field="lead_time",
                mend=Mend(f"Raise it to {least}", "setEdge", (index, "lead_time", least)),
            )


def _supply_problems(scenario: Scenario) -> Iterator[Problem]:
    totals: defaultdict[str, float] = defaultdict(float)
    for edge in scenario.edges:
        totals[edge.buyer] += edge.fraction
    stock = [node.id for node in scenario.stock_nodes]
    for name in stock:
        if name not in totals:
            yield Problem(
                "Nothing supplies it. Connect a source or another node to it.",
                node_place(name),
                (name,),
                mend=Mend("Add a source", "addSourceFor", (name,)),
            )
        elif abs(totals[name] - 1) > FRACTION_TOLERANCE:
            yield Problem(
                f"Its suppliers' fractions sum to {totals[name]:.6g} ({totals[name] * 100:.6g}%). "
                "Make them sum to 1.",
                node_place(name),
                (name,),
                field="fraction",
                mend=Mend("Rescale to 100%", "rescaleSuppliers", (name,)),
            )
    for ring in _closed_rings(scenario, stock):
        yield Problem(
            "They form a closed ring: they only supply each other, and no goods from a source can "
            "reach them. Connect a source to one of them, with a fraction above 0.",
            _some_nodes(ring),
            tuple(ring),
            mend=Mend("Add a source", "addSourceFor", (ring[0],)),
        )


def _closed_rings(scenario: Scenario, stock: list[str]) -> list[list[str]]:
    """Groups that nothing outside supplies. Every node cut off from the sources lies below one
    of these or below a node without suppliers, so only those causes are reported."""
    groups = _supply_groups(scenario)
    supplied = {
        groups[edge.buyer]
        for edge in scenario.edges
        if edge.fraction and groups[edge.supplier] != groups[edge.buyer]
    }
    members: defaultdict[int, list[str]] = defaultdict(list)
    for name in stock:
        members[groups[name]].append(name)
    return [ring for group, ring in members.items() if len(ring) > 1 and group not in supplied]


def _supply_groups(scenario: Scenario) -> dict[str, int]:
    """A number for each node, shared by those that supply one another, directly or not."""
    index = {node.id: place for place, node in enumerate(scenario.nodes)}
    stock = {node.id for node in scenario.stock_nodes}
    links = [
        (index[e.supplier], index[e.buyer])
        for e in scenario.edges
        if e.fraction and e.buyer in stock and e.supplier in stock
    ]
    ends = np.array(links, np.intp).reshape(-1, 2).T
    return dict(zip(index, cycle_groups(len(index), ends[0], ends[1]).tolist(), strict=True))


def _node_problems(node: StockNode, scenario: Scenario) -> Iterator[Problem]:
    def problem(message: str, field: str, mend: Mend | None = None) -> Problem:
        return Problem(message, node_place(node.id), (node.id,), field=field, mend=mend)

    demand = node.demand
    if node.review_start >= node.review_period:
        day = node.review_start % node.review_period
        yield problem(
            f"It orders every {counted(node.review_period, 'period')}, so its first order day "
            f"must be below {node.review_period}, and is {node.review_start}. Set it to {day}.",
            "review_start",
            Mend(f"Set it to {day}", "setNodes", ([node.id], "review_start", day)),
        )
    typed_start = scenario.start == "typed"
    if typed_start and scenario.shortage == "lost_sales" and (node.initial_stock or 0) < 0:
        yield problem(
            "Lost sales leave no backlog to start from. Set its initial stock to 0 or more.",
            "initial_stock",
            Mend("Start it empty", "setNodes", ([node.id], "initial_stock", 0)),
        )
    if isinstance(demand, UniformDemand) and demand.low > demand.high:
        yield problem(
            f"Its demand's low, {demand.low:g}, is above its high, {demand.high:g}. Swap them.",
            "demand.low",
        )
    if isinstance(demand, NegativeBinomialDemand) and demand.sd**2 < demand.mean * (1 - 1e-9):
        least = int(demand.mean**0.5 * 10 + 1) / 10
        yield problem(
            f"Negative binomial demand needs an sd of at least the root of its mean. Raise the sd "
            f"to {least:g}, or choose Poisson or normal demand.",
            "demand.sd",
            Mend(f"Raise it to {least:g}", "setNodes", ([node.id], "demand.sd", least)),
        )

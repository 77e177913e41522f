"""Impulse responses: how the linear system answers one extra unit of demand in period 0.

Everything here is a departure from the steady state, by (node, demand node), with negative orders
allowed, and no caps or ordering rules. Late shipments arrive as they do on average.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..budget import checkpoint
from ..errors import ScenarioError
from ..model import Model, smoothing_of
from ..scenario import PolicyName, limits
from ..simulation import Forecaster
from .reach import DelayedOrders, Reach

MOST_PERIODS = 100_000

# An order below this share of its own peak has died out.
_FADED = 1e-9
# Without a cycle any response dies out in the end, though a long chain can amplify it hugely.
_LARGEST_WITH_CYCLE = 1e12
_LARGEST = 1e100
# However small the network, a period takes about as long as this many steps.
_PERIOD_OVERHEAD = 4_000
_NOT_HERE = (
    "The exact analysis of this scenario takes more work than is allowed here. "
    "Save the scenario and run netout analyze on it."
)
_PAST_THE_LIMIT = (
    f"The exact analysis of this scenario is past the limit of {limits.ANALYSIS_STEPS:,} steps: "
    "each node's demand is followed through all the cycles that it reaches. Analyse a part of "
    "the network, or sample the same figures with netout run."
)


class NoSteadyStateError(ScenarioError):
    """A response does not die out, so it has no long-run sum."""


class WorkBudget:
    """How many more node-or-edge-periods may be worked through. None sets no limit."""

    def __init__(self, steps: float | None) -> None:
        self._left = self._left_for_part = np.inf if steps is None else steps
        self._message = _PAST_THE_LIMIT if steps == limits.ANALYSIS_STEPS else _NOT_HERE

    def begin_one_of(self, count: int) -> None:
        """Hold the next of `count` similar parts near its share, so that a refusal comes early."""
        self._left_for_part = min(self._left, 1.5 * self._left / count)

    def spend(self, steps: int) -> None:
        checkpoint()
        self._left -= steps
        self._left_for_part -= steps
        if self._left_for_part < 0:
            raise ScenarioError(self._message)


class Response:
    """The responses to each column of a reach's extra demand, at its `nodes`."""

    def __init__(self, model: Model, policy: PolicyName, reach: Reach) -> None:
        network, reached, place = model.network, reach.reached, reach.place
        self._model, self._policy, self._reach = model, policy, reach
        self.nodes, self._unit = reach.nodes, reach.extra
        size = len(self.nodes)

        used = np.flatnonzero(network.linking & reached[network.buyer] & reached[network.supplier])
        buyer, lead_time, fraction = network.deliveries
        kept = np.flatnonzero(reached[buyer])
        self._lead_time = lead_time[kept]
        # Rows for what falls due at each node, and then for what arrives there.
        self._links = (
            np.concatenate([place[network.supplier[used]], size + place[buyer[kept]]]),
            place[np.concatenate([network.buyer[used], buyer[kept]])],
            np.concatenate([network.edge_processing[used], self._lead_time]),
            np.concatenate([network.fraction[used], fraction[kept]]),
        )
        self._steps = (size + len(used)) * self._unit.shape[1] + _PERIOD_OVERHEAD

    @cached_property
    def _per_forecast(self) -> Floats:
        network, reach, gain = self._model.network, self._reach, self._model.scenario.gain
        if self._policy == "local":
            return 1 + gain * network.mean_lead_time[self.nodes, None]
        # The networked policy forecasts demand alone. Multiplied by B⁻¹, its equations are those
        # of lone nodes that each face the demand they carry.
        own, carried = (each[self.nodes, None] for each in network.cover_weights("networked"))
        cover = own * reach.extra + carried * reach.carried
        return (1 - gain) * reach.carried + gain * reach.carry(cover)

    def periods(self) -> Iterator[tuple[Floats, Floats]]:
        """u(k) and x(k+1) for k = 0, 1, … without end."""
        scenario, shape = self._model.scenario, self._unit.shape
        networked = self._policy == "networked"
        forecaster = scenario.forecast and Forecaster(
            scenario.forecast, MOST_PERIODS, (1,) if networked else shape
        )
        delayed = DelayedOrders((shape[0], shape[1]), 2 * shape[0], *self._links)
        position, stock = np.zeros(shape), -self._unit
        by_order_book = scenario.order_book and not networked
        shares = self._model.network.shares[self.nodes][:, self.nodes] if by_order_book else None
        period = 0
        while True:
            orders = -scenario.gain * position
            if forecaster:
                orders += self._per_forecast * forecaster.departure
            fell_due, arrived = delayed.pass_on(period, orders).reshape(2, *shape)
            stock = stock + arrived
            stock -= fell_due
            position += orders
            if networked:
                signal = np.full(1, float(period == 0))
                if period == 0:
                    position -= self._reach.carried
            else:
                signal = fell_due if period else self._unit
                position -= shares @ orders if shares is not None and period else signal
            if forecaster:
                forecaster.observe(period, signal)
            yield orders, stock
            period += 1

    def until_faded(self, budget: WorkBudget) -> Iterator[tuple[Floats, Floats]]:
        """`periods`, until orders have stood at 0 for a whole lead time and forecast window."""
        forecast = self._model.scenario.forecast
        window = smoothing_of(forecast).window if forecast else 0
        memory = max(int(self._lead_time.max()), window) + 1
        largest = _LARGEST if self._model.network.tiers else _LARGEST_WITH_CYCLE
        peak, still = np.zeros(self._unit.shape), 0
        for _, (orders, stock) in zip(range(MOST_PERIODS), self.periods(), strict=False):
            budget.spend(self._steps)
            size = np.abs(orders)
            np.maximum(peak, size, out=peak)
            if (highest := peak.max()) > largest:
                raise NoSteadyStateError(
                    f"The {self._policy} policy is unstable here: one extra unit of demand makes "
                    "its orders grow without bound, so it has no long-run figures. "
                    "Use a longer window, a smaller alpha or a lower gain."
                )
            yield orders, stock
            still = 0 if (size > _FADED * peak + 1e-15 * min(highest, 1)).any() else still + 1
            if still > memory:
                return
        raise NoSteadyStateError(
            f"Under the {self._policy} policy, one extra unit of demand still moves the orders "
            f"after {MOST_PERIODS:,} periods, so there are no long-run figures. Check for a gain "
            "or alpha near 0, or a ring that gets little from outside."
        )


def _to_one_unit(model: Model, policy: PolicyName, node: int) -> Response:
    return Response(model, policy, Reach(model.network, np.array([node]), np.ones((1, 1))))


def impulse_response(
    model: Model, policy: PolicyName, demand_node: int, periods: int
) -> tuple[Floats, Floats]:
    """Orders u(k), and stock x(k+1) at the period's end, by (period, node).

    `demand_node` is an index into the stock nodes. An unstable response is given as it is.
    """
    response = _to_one_unit(model, policy, demand_node)
    series = np.zeros((2, periods, model.network.size))
    with np.errstate(over="ignore", invalid="ignore"):
        for period, (orders, stock) in zip(range(periods), response.periods(), strict=False):
            series[:, period, response.nodes] = orders[:, 0], stock[:, 0]
    return series[0], series[1]


def frequency_response(
    model: Model,
    policy: PolicyName,
    demand_node: int,
    frequencies: Floats,
    work_limit: float | None = 1e8,
) -> tuple[Floats, Floats]:
    """The swing of orders and of stock for a unit swing of demand, by (frequency, node).

    `frequencies` are in radians per period, from 0 to π. Raises ScenarioError if the response
    does not die out, or not within `work_limit`.
    """
    response = _to_one_unit(model, policy, demand_node)
    turns = -1j * np.asarray(frequencies, float)[:, None]
    spectrum = np.zeros((2, len(turns), len(response.nodes)), complex)
    budget = WorkBudget(work_limit)
    for period, series in enumerate(response.until_faded(budget)):
        budget.spend(spectrum.size)
        spectrum += np.exp(turns * period) * np.array(series).swapaxes(1, 2)
    gains = np.zeros((2, len(turns), model.network.size))
    gains[..., response.nodes] = np.abs(spectrum)
    return gains[0], gains[1]

"""How the linear system answers one extra unit of demand in period 0.

Everything here is a departure from the steady state, by (node, demand node), with negative orders
allowed, and no caps or ordering rules. Late shipments arrive as they do on average.
"""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats, Ints
from ..budget import checkpoint
from ..errors import ScenarioError
from ..model import Model, matrix_of
from ..scenario import MovingAverage, PolicyName
from ..simulation import DelayLine, Forecaster

MOST_PERIODS = 100_000

# An order below this share of its own peak has died out.
_FADED = 1e-9
# Without a cycle any response dies out in the end, though a long chain can amplify it hugely.
_LARGEST_WITH_CYCLE = 1e12
_LARGEST = 1e100
# However small the network, a period takes about as long as this many steps.
_PERIOD_OVERHEAD = 4_000


class NoSteadyStateError(ScenarioError):
    """A response does not die out, so it has no long-run sum."""


class Allowance:
    """How many more node-or-edge-periods may be worked through. None sets no limit."""

    def __init__(self, steps: float | None) -> None:
        self._left = np.inf if steps is None else steps

    def spend(self, steps: int) -> None:
        checkpoint()
        self._left -= steps
        if self._left < 0:
            raise ScenarioError(
                "The exact analysis of this scenario takes more work than is allowed here. "
                "Save the scenario and run netout analyze on it."
            )


class Response:
    """The responses to each column of `extra` demand, at `nodes`: all those that it can reach."""

    def __init__(self, model: Model, policy: PolicyName, extra: Floats) -> None:
        network = model.network
        self._model, self._policy = model, policy
        reaches = network.carried((extra != 0) * 1.0) >= 1e-14
        carried = network.carried(extra) * reaches
        reached = np.asarray(reaches.any(axis=1))
        self.nodes: Ints = np.flatnonzero(reached)
        self.carried: Floats = carried[reached]
        self._unit = extra[reached]
        size, place = len(self.nodes), np.cumsum(reached) - 1

        used = network.internal & reached[network.buyer] & reached[network.supplier]
        ends = place[network.supplier[used]], place[network.buyer[used]]
        self._shares = matrix_of(network.fraction[used], *ends, (size, size))
        self._processing_time = (network.processing_time * network.supplies)[reached]
        buyer, lead_time, fraction = network.deliveries
        kept = reached[buyer]
        buyer, lead_time, fraction = buyer[kept], lead_time[kept], fraction[kept]
        self._receivers, self._lead_time = place[buyer], lead_time
        deliveries = np.arange(len(buyer))
        self._received = matrix_of(fraction, self._receivers, deliveries, (size, len(buyer)))
        self._steps = (size + int(used.sum())) * extra.shape[1] + _PERIOD_OVERHEAD

        # The networked policy forecasts demand alone. Multiplied by B⁻¹, its equations are those
        # of lone nodes that each face the demand they carry.
        gain = model.scenario.gain
        if policy == "networked":
            cover = network.carried(network.cover(policy, extra))[reached] * reaches[reached]
            self._per_forecast = (1 - gain) * self.carried + gain * cover
        else:
            self._per_forecast = 1 + gain * network.mean_lead_time[reached, None]

    def periods(self) -> Iterator[tuple[Floats, Floats]]:
        """u(k) and x(k+1) for k = 0, 1, … without end."""
        scenario, shape = self._model.scenario, self._unit.shape
        networked = self._policy == "networked"
        forecaster = scenario.forecast and Forecaster(
            scenario.forecast, MOST_PERIODS, (1,) if networked else shape
        )
        processing = DelayLine(self._processing_time, MOST_PERIODS, shape[1])
        travel = DelayLine(self._lead_time, MOST_PERIODS, shape[1])
        position, stock = np.zeros(shape), -self._unit
        period = 0
        while True:
            orders = -scenario.gain * position
            if forecaster:
                orders += self._per_forecast * forecaster.departure
            fell_due = processing.pass_on(self._shares @ orders)
            arrived = self._received @ travel.pass_on(orders.take(self._receivers, axis=0))
            stock = stock + arrived - fell_due
            position += orders
            if networked:
                signal = np.full(1, float(period == 0))
                if period == 0:
                    position -= self.carried
            else:
                signal = fell_due if period else self._unit
                position -= signal
            if forecaster:
                forecaster.observe(period, signal)
            yield orders, stock
            period += 1

    def until_faded(self, allowance: Allowance) -> Iterator[tuple[Floats, Floats]]:
        """`periods`, until the orders have been still for longer than the system remembers."""
        forecast = self._model.scenario.forecast
        window = forecast.window if isinstance(forecast, MovingAverage) else 0
        memory = max(int(self._lead_time.max()), window) + 1
        largest = _LARGEST if self._model.network.tiers else _LARGEST_WITH_CYCLE
        peak, still = np.zeros(self._unit.shape), 0
        for _, (orders, stock) in zip(range(MOST_PERIODS), self.periods(), strict=False):
            allowance.spend(self._steps)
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


def impulse_response(
    model: Model, policy: PolicyName, demand_node: int, periods: int
) -> tuple[Floats, Floats]:
    """Orders u(k), and stock x(k+1) at the period's end, by (period, node).

    `demand_node` is an index into the stock nodes. An unstable response is given as it is.
    """
    response = Response(model, policy, model.network.unit_demand([demand_node]))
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
    response = Response(model, policy, model.network.unit_demand([demand_node]))
    turns = -1j * np.asarray(frequencies, float)[:, None]
    spectrum = np.zeros((2, len(turns), len(response.nodes)), complex)
    allowance = Allowance(work_limit)
    for period, series in enumerate(response.until_faded(allowance)):
        allowance.spend(spectrum.size)
        spectrum += np.exp(turns * period) * np.array(series).swapaxes(1, 2)
    gains = np.zeros((2, len(turns), model.network.size))
    gains[..., response.nodes] = np.abs(spectrum)
    return gains[0], gains[1]

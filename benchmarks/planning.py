"""How long a plan takes for both policies, at best in a few tries, and how well it holds."""

import time
from collections.abc import Iterator

import netout_core as netout
from netout_core.budget import cores
from netout_core.examples import lesson_scenario
from netout_core.model.streams import kept_uniforms
from netout_core.scenario import POLICIES
from netout_core.simulation import kernel
from netout_core.tables import Upload, import_tables
from tests.support import ROOT
from tests.tuning.networks import long_run, random_network
from tests.tuning.sales import KNOWN_PERIODS, means_afterwards

DATA = ROOT.parent / "shared" / "data"


def rows() -> Iterator[tuple[str, str]]:
    kernel.compile_now()
    for shape in ("tree", "mesh", "ring"):
        small = random_network(1, shape, "plain", 10)
        yield f"Plan a {shape} of 10 nodes", _timed(small, 10)
        with cores(1):
            yield "The same on one core, as in a request", f"{_best_ms(small, 10)[0]:,.0f} ms"
    yield "Plan a mesh of 100 nodes", _timed(lesson_scenario("generated"), 3)
    if not DATA.exists():
        yield "Plan willems-38 and the public sales", "skipped: ../shared/data is not here"
        return
    tables = [Upload(n, (DATA / "willems-38" / n).read_bytes()) for n in ("edges.csv", "nodes.csv")]
    yield "Plan willems-38 (2,025 nodes, 17,045 edges)", _timed(import_tables(tables)[0], 1, 64)
    grocery = netout.load(DATA / "grocery" / "scenario.json")
    yield "Plan the grocery chain, with its backtest", f"{_best_ms(grocery, 5)[0]:,.0f} ms"
    for name, known in KNOWN_PERIODS.items():
        yield (
            f"{name}, planned for 98% on {known} periods: means over products on the rest",
            "; ".join(
                f"{policy} serves {rate:.2%} with {stock:,.0f} ({periods:.2f} periods of sales)"
                for policy, (rate, stock, periods) in means_afterwards(DATA, name).items()
            ),
        )


def _best_ms(scenario: netout.Scenario, calls: int) -> tuple[float, netout.Scenario]:
    times = []
    for _ in range(calls):
        kept_uniforms.cache_clear()  # as for the first plan of a process
        began = time.perf_counter()
        planned = netout.plan(scenario)
        times.append(1000 * (time.perf_counter() - began))
    return min(times), planned


def _timed(scenario: netout.Scenario, calls: int, runs: int = 128) -> str:
    milliseconds, planned = _best_ms(scenario, calls)
    lowest = min(long_run(planned, policy, runs)[0].min() for policy in POLICIES)
    return f"{milliseconds:,.0f} ms; the worst node serves {lowest:.1%} on fresh draws"

"""Work shared among processes."""

import os
import time
from collections import deque

import psutil
import pytest

import netout_core as netout
from netout_core.products import cores, each_product
from tests.ranges import hardware


@pytest.mark.slow
def test_long_work_moves_to_other_processes_and_short_work_stays(monkeypatch):
    items, shares = ["__import__('os').getpid()"] * 5, []
    monkeypatch.setattr(cores, "usable_cores", lambda: 2)
    monkeypatch.setattr(cores, "monotonic", lambda: 0)
    here = os.getpid()
    found = dict(cores.on_cores(eval, items, shares.append))
    assert found == dict.fromkeys(range(5), here)

    monkeypatch.setattr(cores, "monotonic", iter([0, 100]).__next__)
    shares.clear()
    found = dict(cores.on_cores(eval, items, shares.append))
    assert [found[index] == here for index in range(5)] == [True, False, False, False, False]
    assert shares == sorted(shares)
    assert shares[-1] == 1


@pytest.mark.slow
def test_only_the_item_that_kills_its_process_is_lost():
    items = ["1 + 1", "__import__('os')._exit(1)", "2 + 2"]
    found = cores.in_processes(eval, items, deque(range(3)), 1, lambda: None)
    assert dict(found) == {0: 2, 2: 4}


@pytest.mark.slow
def test_stopping_ends_the_processes_at_once():
    def stop():
        started.extend(set(psutil.Process().children()) - before)
        raise netout.ScenarioError("Out of time.")

    before, started = set(psutil.Process().children()), []
    with pytest.raises(netout.ScenarioError):
        list(cores.in_processes(time.sleep, [3600], deque([0]), 1, stop))
    workers = [process for process in started if process.is_running()]
    assert started
    assert all("resource_tracker" in " ".join(process.cmdline()) for process in workers)


def test_a_lost_product_is_named():
    def losing_the_first(work, items, _):
        return [(1, work(items[1]))]

    outcomes = each_product(netout.load(hardware()), lambda p: p.name, None, losing_the_first)
    assert outcomes.answers == {"Pumps": "Pumps"}
    assert "was lost twice" in outcomes.faults["Bolts"][0]


def test_a_time_limit_keeps_what_was_done():
    def limit(share):
        if share:
            raise netout.ScenarioError("Out of time.")

    outcomes = each_product(netout.load(hardware()), lambda plain: plain.name, limit)
    assert (outcomes.answers, outcomes.faults) == ({"Bolts": "Bolts"}, {"Pumps": ["Out of time."]})

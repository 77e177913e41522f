"""Scenarios and paths that many tests use."""

import contextlib
import io
import json
import subprocess
import sys
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

import netout_core as netout
from netout_core import cli

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"


def case(name):
    """A reference case as plain data, ready to change and pass to `netout.load`."""
    return json.loads((CASES / f"{name}.json").read_text())


def public_data(name):
    """A path in the public data beside the checkout. The test skips where that is absent."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"the public data ../shared/data/{name} is not here")
    return path


def command(*arguments):
    """`netout` as a user meets it, but in this process: starting another takes a second."""
    stdout, stderr = io.StringIO(), io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["netout", *map(str, arguments)]),
        contextlib.redirect_stdout(stdout),
        contextlib.redirect_stderr(stderr),
        warnings.catch_warnings(action="default"),
        pytest.raises(SystemExit) as ended,
    ):
        cli.main()
    return subprocess.CompletedProcess(
        arguments, ended.value.code, stdout.getvalue(), stderr.getvalue()
    )


def random_mesh_data(seed, *, cyclic=False, size=None, periods=40, **settings):
    """A runnable mesh with recorded demand, default targets and processing times of 0 to 2."""
    rng = np.random.default_rng(seed)
    size = size or int(rng.integers(2, 9))
    names = [f"n{index}" for index in range(size)]
    processing = {name: int(rng.integers(0, 3)) for name in names} | {"s0": 0, "s1": 0}
    nodes, edges = [], []
    for index, name in enumerate(names):
        node = {"id": name, "processing_time": processing[name]}
        if index == size - 1 or rng.random() < 0.6:
            node["demand"] = {"kind": "series", "values": rng.integers(0, 31, periods).tolist()}
        nodes.append(node)
        upstream = ["s0", "s1", *names[:index]]
        others = upstream + names[index + 1 :] if cyclic else upstream
        suppliers = sorted({str(rng.choice(upstream)), *map(str, rng.choice(others, 2))})
        weights = rng.random(len(suppliers)) + 0.1
        for supplier, fraction in zip(suppliers, (weights / weights.sum()).tolist(), strict=True):
            lead_time = processing[supplier] + int(rng.integers(1, 5))
            edges.append(
                {"from": supplier, "to": name, "fraction": fraction, "lead_time": lead_time}
            )
    nodes += [{"id": "s0", "kind": "source"}, {"id": "s1", "kind": "source"}]
    return {"version": 1, "periods": periods, "nodes": nodes, "edges": edges, **settings}


def random_mesh(seed, **options):
    return netout.load(random_mesh_data(seed, **options))


def with_every_rule(data, rng):
    """Scenario data with ordering rules, deliveries, caps and costs strewn over it."""

    def strewn(part, **fields):
        return part | {name: value for name, value in fields.items() if rng.random() < 0.35}

    def stocked(node):
        every = int(rng.integers(2, 5))
        node = strewn(
            node,
            min_order=rng.uniform(5, 60),
            local_min_order=rng.uniform(0, 60),
            order_multiple=float(rng.choice([1, 6, 12.5])),
            order_cost=rng.uniform(1, 50),
            orders=rng.integers(0, 40, 7).tolist(),
            review_period=every,
        )
        return node | {"review_start": int(rng.integers(node.get("review_period", 1)))}

    nodes = [node if node.get("kind") == "source" else stocked(node) for node in data["nodes"]]
    edges = [
        strewn(
            edge,
            late=rng.dirichlet(np.ones(4))[1:].tolist(),
            in_transit=rng.integers(0, 30, rng.integers(1, 9)).tolist(),
            unit_cost=rng.uniform(0, 3),
            capacity=rng.uniform(40, 90),
            outages=[{"start": int(rng.integers(20)), "periods": 4} for _ in range(2)],
        )
        for edge in data["edges"]
    ]
    return data | {"nodes": nodes, "edges": edges}


def with_what_is_known(data, rng):
    """Scenario data with profiles, known events and periods set aside strewn over its series."""

    def spans(**fields):
        return [{"start": int(rng.integers(30)), "periods": int(rng.integers(1, 8)), **fields}]

    def known(demand):
        fields = {
            "mean": float(rng.choice([0, 12, 12])),
            "profile": (rng.uniform(0, 2, 7) * (rng.random(7) < 0.7)).tolist(),
            "profile_period": rng.uniform(4, 30),
            "events": spans(factor=3, known=True) + spans(factor=0, known=True),
            "set_aside": spans(reason="freak") + spans(reason="out_of_stock"),
        }
        return demand | {name: value for name, value in fields.items() if rng.random() < 0.7}

    nodes = [n | {"demand": known(n["demand"])} if "demand" in n else n for n in data["nodes"]]
    return data | {"nodes": nodes, "anticipate": bool(rng.random() < 0.85)}

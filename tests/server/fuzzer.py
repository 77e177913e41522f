"""Sends seeded nonsense to the readers and the callbacks, under caps on memory and time.

Usage: python -m tests.server.fuzzer SEED ROUNDS. It prints how the attempts ended.
"""

import base64
import copy
import faulthandler
import itertools
import json
import random
import resource
import signal
import sys
import tempfile
import warnings
import zlib
from collections import Counter
from types import SimpleNamespace

from netout_ui.application import create_app
from netout_ui.channels import Job
from netout_ui.page import CHANNELS
from netout_ui.server.guards import FAULT
from netout_ui.server.settings import Settings

from netout_core import ScenarioError, budget, files, game
from netout_core.files import links
from netout_core.simulation import kernel
from tests.callbacks import callback_body, reply_in
from tests.support import ROOT

SCENARIOS = [
    json.loads((ROOT / f"tests/fixtures/{name}.json").read_text(encoding="utf-8"))
    for name in ("v1/scenario", "v2/scenario", "v2/products", "v3/today")
]
SEAT = {"seat": "Depot", "policy": "networked", "view": "downstream", "player": "Zoë"}
CPU_SECONDS_EACH = 60
ODD = [
    None, True, 0, 1, 2, -1, 0.5, 0.999999, 1e-300, 999, 1e12, -1e12, 1e308, 10**30,
    float("nan"), float("inf"), "", " ", "Depot", "Port", "source", "series", "linear", "backorder",
    "\x00", "\ud800", "x" * 500, "{0}", [], [[]], [None], {}, {"kind": []},
    {"kind": "moving_average", "window": 1}, {"kind": "poisson", "mean": 1e12},
]  # fmt: skip


def places(value):
    keys = (
        value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    )
    for key in keys:
        yield value, key
        yield from places(value[key])


def mutated(chance, value):
    value = copy.deepcopy(value)
    for _ in range(chance.choice([1, 1, 1, 2, 4])):
        found = list(places(value))
        if not found:
            break
        owner, key = chance.choice(found)
        move = chance.random()
        if move < 0.12:
            del owner[key]
        elif move < 0.2:
            other, other_key = chance.choice(found)
            owner[key] = copy.deepcopy(other[other_key])
        elif move < 0.6 and isinstance(owner[key], int | float):
            owner[key] = chance.choice(ODD[2:12])
        else:
            owner[key] = copy.deepcopy(chance.choice(ODD))
    return value


def strained(chance, value):
    """Extreme numbers, mostly within the format's ranges, so that the work behind it is reached."""
    value = copy.deepcopy(value)
    numbers = [(owner, key) for owner, key in places(value) if isinstance(owner[key], int | float)]
    for owner, key in chance.sample(numbers, chance.choice([1, 2, 4])):
        whole = key in (
            "version",
            "periods",
            "start",
            "warmup",
            "seed",
            "lead_time",
            "processing_time",
            "review_period",
            "review_start",
        )
        owner[key] = chance.choice(
            [1, 2, 11, 999] if whole else [0, 1e-300, 1e-7, 0.999999, 1, 1e12]
        )
    return value


def damaged(chance, raw):
    at = chance.randrange(len(raw))
    junk = chance.choice([b"", chance.randbytes(3), b"[" * 5000, b'"', b"9" * 5000, b"\\"])
    return raw[:at] + junk + raw[at + chance.choice([0, 1, 20, len(raw)]) :]


def game_link(text, seat=SEAT):
    content = f"{json.dumps(seat)}\n{text}".encode()
    return "g1." + base64.urlsafe_b64encode(zlib.compress(content)).decode()


def game_requests(text):
    """A game's link holds the scenario without its warm-up, and a result the seat's orders too."""
    start = json.dumps(json.loads(text) | {"warmup": 0})
    orders = [0, 24, 0, 0, 1.2e9, 0, 0, 12, 0, 0, 0, 0]
    result = start.replace('"id": "Depot"', f'"id": "Depot", "orders": {orders}')
    seat = {name: SEAT[name] for name in ("seat", "policy", "view")}
    return [
        ("seat", {"scenario": text, "periods": 9, **seat}),
        ("turn", {"link": game_link(start), "orders": orders[:5]}),
        ("turn", {"link": game_link(start), "orders": orders, "player": "Sam"}),
        ("class", {"link": game_link(start), "address": "https://netout.example/#"}),
        ("mark", {"link": game_link(result)}),
    ]


def requests_for(text):
    encoded = base64.b64encode(text.encode()).decode()
    table = base64.b64encode(b"from,to,lead_time\nPort,Depot,2\n").decode()
    view = {"targets": True, "demand": True, "revision": 1}
    pair = {"demand_node": "007", "response_node": "Depot", "first_delay": 0, "selection": ["NA"]}
    return [
        ("live", {"scenario": text, "baseline": text, "selection": ["Depot"], "view": view}),
        ("live", {"scenario": text, "safety": [["Depot", [1.5, 2]]], "view": {"whole": True}}),
        *(
            (name, {"scenario": json.dumps(json.loads(text) | {"goal": {"fill_rate": 0.9}})})
            for name in ("plan", "long-plan")
        ),
        ("summary", {"scenario": text, "baseline": text, "plan": {"failure": None}}),
        ("plan-view", {"scenario": text, "selection": ["Depot"], "plan": {"pattern": "Level."}}),
        *game_requests(text),
        ("layout", {"scenario": text}),
        ("table", {"scenario": text}),
        ("frames", {"scenario": text, "nodes": ["Depot"], "edges": [0], "explain": "Depot"}),
        ("open", {"file": encoded}),
        ("gallery", {"lesson": "6-outage"}),
        (
            "import",
            {
                "files": [{"name": "a.csv", "content": table}],
                "options": {"roles": {}, "columns": {"x": {"0": "from"}}},
                "into": text,
            },
        ),
        ("risk", {"scenario": text, "replications": 3, "selection": ["NA"]}),
        ("sweep", {"scenario": text, "kind": "fraction", "edge": 1, "values": [0.2, 1]}),
        ("sweep", {"scenario": text, "kind": "min_order", "values": [9], "replan": True}),
        ("stress", {"scenario": text, "periods": 3}),
        ("split", {"scenario": text, "locked": [], "max_share": 0.9}),
        ("lateness", {"stated": {"on_time": 0.8, "late_by": 1.5}}),
        ("lateness", {"stated": {"mean": 4, "sd": 1.5, "least": 2}}),
        ("products", {"scenario": text}),
        ("few-orders", {"scenario": text}),
        ("orders", {"scenario": text, "policy": "local"}),
        ("export", {"scenario": text, "kind": "link", "product": "Pumps"}),
        ("tuning", {"scenario": text, "fill_rate": 0.9}),
        *(
            ("maths", {"scenario": text, "section": part, **pair})
            for part in ("bullwhip", "policies", "matrices", "responses")
        ),
        *(
            ("export", {"scenario": text, "kind": kind})
            for kind in ("link", "workbook", "targets", "csv", "network", "report")
        ),
    ]


def read(chance):
    raw = json.dumps(mutated(chance, chance.choice(SCENARIOS))).encode()
    raw = damaged(chance, raw) if chance.random() < 0.3 else raw
    link = b"s1." + base64.urlsafe_b64encode(zlib.compress(raw))
    try:
        if (reader := chance.random()) < 0.4:
            files.loads(raw)
        elif reader < 0.6:
            seat = mutated(chance, SEAT) if chance.random() < 0.5 else SEAT
            link = game_link(raw.decode("latin-1"), seat).encode()
            game.from_link(
                (damaged(chance, link) if chance.random() < 0.3 else link).decode("latin-1")
            )
        else:
            links.from_fragment(
                (damaged(chance, link) if chance.random() < 0.5 else link).decode("latin-1")
            )
    except ScenarioError as error:
        assert str(error).encode()
        return "refused"
    return "answered"


def call(chance, client, settings):
    layer = chance.choice(["scenario", "numbers", "numbers", "request", "envelope"])
    change = {"scenario": mutated, "numbers": strained}.get(layer)
    scenario = chance.choice(SCENARIOS)
    text = json.dumps(change(chance, scenario) if change else scenario)
    name, body = chance.choice(requests_for(text))
    body = mutated(chance, body) if layer == "request" else body
    (channel,) = (found for found in CHANNELS if found.name == name)
    if isinstance(channel, Job):  # in this process, where the caps hold
        # Most tunings meet the time limit, and a few run to their end.
        patient = settings.model_copy(update={"max_job_seconds": 8})
        settings = patient if chance.random() < 0.25 else settings
        reply = channel.run({"body": body}, settings, lambda _: None)
    else:
        content = callback_body(name, body)
        raw = json.dumps(mutated(chance, content) if layer == "envelope" else content).encode()
        raw = damaged(chance, raw) if layer == "envelope" and chance.random() < 0.3 else raw
        response = client.post("/_dash-update-component", data=raw, content_type="application/json")
        assert response.status_code in (200, 400), (name, body, response.text)
        reply = (
            reply_in(response.json, name)
            if response.status_code == 200
            else {"error": response.json["message"]}
        )
    assert reply.get("error") != FAULT, (name, body)
    assert "fault of its own" not in str(reply.get("products")), body
    return "refused" if reply.get("error") else "answered"


def main(seed, rounds):
    kernel.compile_now()
    # Each checkpoint counts as a millisecond, so the same work meets its deadline on any machine.
    ticks = itertools.count(step=0.001)
    budget.time = SimpleNamespace(monotonic=lambda: next(ticks))
    faulthandler.register(signal.SIGPROF, chain=True)  # a hang shows its place and ends the process
    resource.setrlimit(resource.RLIMIT_AS, (2 * 2**30, 2 * 2**30))
    warnings.simplefilter("error", RuntimeWarning)
    chance, outcomes = random.Random(seed), Counter()
    with tempfile.TemporaryDirectory() as folder, budget.cores(1):
        settings = Settings(job_dir=folder, max_job_seconds=0.2, max_live_work=1_000_000)
        client = create_app(settings).server.test_client()
        for _ in range(rounds):
            signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS_EACH)
            outcomes.update(f"reader {read(chance)}" for _ in range(3))
            outcomes[f"callback {call(chance, client, settings)}"] += 1
    print(json.dumps(outcomes))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

"""Planning all products on real Celery workers."""

import contextlib
import json

import pytest
import redis

import netout_core as netout
from netout_core.tables import Upload, import_tables
from tests.callbacks import Visitor
from tests.servers import Redis, Web, Worker, wait_for
from tests.support import public_data


@pytest.mark.slow
def test_two_workers_share_the_job_and_it_finishes_when_the_first_is_killed():
    paths = [public_data("grocery/edges.csv"), public_data("grocery-range/sales.csv")]
    scenario, _ = import_tables([Upload(path.name, path.read_bytes()) for path in paths])
    data = scenario.to_dict() | {"goal": {"fill_rate": 0.98, "scope": "network"}}
    with contextlib.ExitStack() as stack:
        queue = stack.enter_context(Redis())
        settings = {"redis_url": queue.url, "secret_key": "for the tests"}
        workers = [stack.enter_context(Worker(**settings)) for _ in range(2)]
        visitor = Visitor(stack.enter_context(Web(**settings)).url)
        started = visitor.start("products", scenario=json.dumps(data))
        client = stack.enter_context(redis.Redis.from_url(queue.url))
        (record,) = client.keys("netout:job:*")

        def is_planning(worker):
            copies = {int(copy) for key, copy in client.hgetall(record).items() if b"claim " in key}
            return any(f"-{copy}] received" in worker.log() for copy in copies)

        wait_for(lambda: all(map(is_planning, workers)))
        next(worker for worker in workers if "-0] received" in worker.log()).stop()
        assert int(client.hget(record, "done") or 0) < 24
        answers = visitor.finish("products", started)["products"]
    assert [answer.get("failure") for answer in answers] == [None] * 24
    for place in (0, 23):
        alone = netout.plan(scenario.product(scenario.products[place].id), 0.98, "network")
        targets = {name: fields["target"] for name, fields in answers[place]["changes"]["nodes"]}
        assert targets == {node.id: node.target for node in alone.stock_nodes}

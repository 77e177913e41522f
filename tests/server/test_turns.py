"""Plans and figures for a whole class: the queue, the kept replies, and outdated requests."""

import socket

import flask
import pytest
from netout_ui.channels import ScenarioRequest
from netout_ui.server import turns
from netout_ui.server.settings import Settings

from netout_core.budget import checkpoint

BUSY = {"busy": True}


def asker(work):
    """Asks a handler that does `work`. Also gives the requests that reached it."""
    worked = []

    @turns.one_at_a_time
    def handler(request, settings):
        worked.append(request.scenario)
        return work(request.scenario)

    return lambda text, **given: handler(ScenarioRequest(scenario=text), Settings(**given)), worked


def test_a_request_is_put_off_if_its_turn_does_not_come(monkeypatch):
    monkeypatch.setattr(turns, "_WAIT_SECONDS", 0.01)
    ask, _ = asker(lambda text: {"inner": ask("second") if text == "first" else None})
    assert (ask("first"), ask("second")) == ({"inner": BUSY}, {"inner": None})


def test_only_the_very_same_request_shares_a_reply():
    ask, worked = asker(lambda text: {"names": [text]})
    ask("mine")["names"].append("changed by the caller")
    assert (ask("mine"), ask("mine ")) == ({"names": ["mine"]}, {"names": ["mine "]})
    ask("mine", max_live_work=5)
    assert worked == ["mine", "mine ", "mine"]


def test_the_kept_replies_are_bounded_in_number_and_size(monkeypatch):
    monkeypatch.setattr(turns, "_MOST_REPLIES", 2)
    ask, worked = asker(lambda text: {"long" if text == "slow" else "text": text})
    large = "x" * 40_000
    for text in ("a", "b", "a", "c", "a", "b", large, large, "slow", "slow"):
        ask(text)
    assert worked == ["a", "b", "c", "b", large, large, "slow", "slow"]


@pytest.mark.parametrize("hangs_up", ["before", "during", "never"])
def test_work_stops_once_the_page_has_hung_up(hangs_up):
    def work(_):
        if hangs_up == "during":
            page.close()
        checkpoint(0.5)
        return {"done": True}

    ask, worked = asker(work)
    page, server = socket.socketpair()
    environ = {"gunicorn.socket": server}
    with page, server, flask.Flask("test").test_request_context(environ_base=environ):
        if hangs_up == "before":
            page.close()
        assert ask("edit") == ({"done": True} if hangs_up == "never" else BUSY)
    assert len(worked) == (hangs_up != "before")

"""Keeps a process's threads free for the charts while a whole class asks for slower answers."""

from collections.abc import Callable
from functools import wraps
from threading import Lock
from typing import Any, ParamSpec

_Arguments = ParamSpec("_Arguments")
_Reply = dict[str, Any]
_WAIT_SECONDS = 0.02


def one_at_a_time(handler: Callable[_Arguments, _Reply]) -> Callable[_Arguments, _Reply]:
    """Others are told that it is busy, and ask again: by then perhaps a newer question."""
    turn = Lock()

    @wraps(handler)
    def in_turn(*arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Reply:
        if not turn.acquire(timeout=_WAIT_SECONDS):
            return {"busy": True}
        try:
            return handler(*arguments, **named)
        finally:
            turn.release()

    return in_turn

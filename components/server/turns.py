"""How a process answers a whole class that asks for plans and figures at once.

It works on one such request at a time, with a short queue, so that threads stay free for the
charts. It drops a request whose page has moved on, and does not work out the same reply twice.
"""

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from threading import Lock, Semaphore
from typing import Any, TypeVar

from pydantic import BaseModel

from netout_core.budget import reporting_to

from .disconnects import has_disconnected
from .settings import Settings

_Request = TypeVar("_Request", bound=BaseModel)
_Reply = dict[str, Any]
_Handler = Callable[[_Request, Settings], _Reply]

# One request at work and one waiting. A longer queue would only bring answers after the next edit.
# Plans and figures have a queue each, and the server's other threads stay free.
_LONGEST_QUEUE = 2
_WAIT_SECONDS = 0.5
_MOST_REPLIES, _MOST_REPLY_LENGTH = 128, 32_000


class _NotNowError(Exception):
    """The page is told that the server is busy, and asks again, or asks a newer question."""


def one_at_a_time(handler: _Handler[_Request]) -> _Handler[_Request]:
    """For a handler whose reply is plain data, and follows from the request and settings alone."""
    queue, replies = _Queue(), _RecentReplies()

    @wraps(handler)
    def in_turn(request: _Request, settings: Settings) -> _Reply:
        # Only a request that is the same in every byte can get a reply that was kept.
        key = hashlib.sha256(repr((request.model_dump(), settings)).encode()).digest()
        if known := replies.get(key):
            return known
        try:
            with queue.turn(), reporting_to(_stop_if_outdated):
                _stop_if_outdated()
                return replies.get(key) or replies.keep(key, handler(request, settings))
        except _NotNowError:
            return {"busy": True}

    return in_turn


def _stop_if_outdated(_share: float = 0) -> None:
    """After another edit, the page hangs up on its earlier questions."""
    if has_disconnected():
        raise _NotNowError


class _Queue:
    def __init__(self) -> None:
        self._places, self._at_work = Semaphore(_LONGEST_QUEUE), Semaphore()

    @contextmanager
    def turn(self) -> Iterator[None]:
        with _within(self._places, 0), _within(self._at_work, _WAIT_SECONDS):
            yield


@contextmanager
def _within(semaphore: Semaphore, seconds: float) -> Iterator[None]:
    if not semaphore.acquire(timeout=seconds):
        raise _NotNowError
    try:
        yield
    finally:
        semaphore.release()


class _RecentReplies:
    """As JSON, with the least recently used first."""

    def __init__(self) -> None:
        self._texts: dict[bytes, str] = {}
        self._lock = Lock()

    def get(self, key: bytes) -> _Reply | None:
        with self._lock:
            if key not in self._texts:
                return None
            text = self._texts[key] = self._texts.pop(key)
        return dict(json.loads(text))

    def keep(self, key: bytes, reply: _Reply) -> _Reply:
        # That a plan is too long for a request may be due to a busy moment.
        if "long" not in reply and len(text := json.dumps(reply)) <= _MOST_REPLY_LENGTH:
            with self._lock:
                self._texts[key] = text
                if len(self._texts) > _MOST_REPLIES:
                    del self._texts[next(iter(self._texts))]
        return reply

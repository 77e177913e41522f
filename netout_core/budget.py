"""How much of the machine a piece of work may take: a deadline, and the cores to spread over."""

import os
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar, copy_context
from typing import TypeVar

from .errors import ScenarioError

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_CORES = 8
_TOO_LONG = (
    "This scenario takes longer than is allowed here, and was stopped. Run fewer periods or a part "
    "of the network, or save it and use the netout command."
)
_ending: ContextVar[tuple[float, str]] = ContextVar("ending", default=(float("inf"), ""))
_listener: ContextVar[Callable[[float], None] | None] = ContextVar("listener", default=None)
_cores: ContextVar[int | None] = ContextVar("cores", default=None)


class OutOfTimeError(ScenarioError):
    """The work passed its `deadline`."""


def deadline(seconds: float, message: str = _TOO_LONG) -> AbstractContextManager[None]:
    """Within it, `checkpoint` raises once the time is up. An inner one cannot extend an outer."""
    return _set(_ending, min(_ending.get(), (time.monotonic() + seconds, message)))


def reporting_to(listener: Callable[[float], None]) -> AbstractContextManager[None]:
    """Within it, a run tells `listener` which share of its periods is done."""
    return _set(_listener, listener)


def checkpoint(share: float | None = None) -> None:
    """Long loops call this many times a second."""
    ends_at, message = _ending.get()
    if time.monotonic() > ends_at:
        raise OutOfTimeError(message)
    if share is not None and (listener := _listener.get()):
        listener(share)


def cores(count: int) -> AbstractContextManager[None]:
    """Within it, `in_parallel` takes this many cores. Work that shares a machine asks for one."""
    return _set(_cores, count)


@contextmanager
def _set(variable: ContextVar[Item], value: Item) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def usable_cores() -> int:
    granted = getattr(os, "sched_getaffinity", None)
    return _cores.get() or min(len(granted(0)) if granted else os.cpu_count() or 1, _MOST_CORES)


def in_parallel(work: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """`map`, on threads and in order, holding few results at a time.

    Plain threads work in every kind of process, which numba's own threading layers do not.
    """
    count = min(usable_cores(), len(items))
    if count < 2:
        yield from map(work, items)
        return

    def alone(item: Item) -> Result:
        with cores(1):
            return work(item)

    pool, pending = ThreadPoolExecutor(count), deque[Future[Result]]()
    try:
        for item in items:
            pending.append(pool.submit(copy_context().run, alone, item))
            if len(pending) > count:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)

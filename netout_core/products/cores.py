"""Shares the work on many items among processes, since Python runs one thread at a time."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from time import monotonic
from typing import Any, TypeVar

from ..budget import cores, usable_cores
from ..risk import Progress

Item = TypeVar("Item")
Result = TypeVar("Result")

# A way to get work done: here, on several cores, or on workers. It gives each item's index and
# `work(item)`, in any order, and leaves out an item whose process died.
Dispatch = Callable[[Callable[[Any], Any], Sequence[Any], Progress], Iterator[tuple[int, Any]]]

# Starting a process takes a second or two, which less work than this does not win back.
_WORTH_SHARING_SECONDS = 6
_REPORT_SECONDS = 0.5


def in_turn(
    work: Callable[[Item], Result], items: Sequence[Item], progress: Progress
) -> Iterator[tuple[int, Result]]:
    for index, item in enumerate(items):
        progress(index / len(items))
        yield index, work(item)


def on_cores(
    work: Callable[[Item], Result], items: Sequence[Item], progress: Progress
) -> Iterator[tuple[int, Result]]:
    """Starts in this process, and hands the rest to others once it looks long.

    So `work`, the items and the results must be picklable.
    """
    started, count = monotonic(), usable_cores()
    waiting = deque(range(len(items)))
    for index, result in in_turn(work, items, progress):
        yield waiting.popleft(), result
        spent = monotonic() - started
        ahead = spent / (index + 1) * len(waiting)
        if min(count, len(waiting)) > 1 and spent > 1 and ahead > _WORTH_SHARING_SECONDS:
            break
    done = len(items) - len(waiting)
    for found in in_processes(work, items, waiting, count, lambda: progress(done / len(items))):  # noqa: B023
        done += 1
        yield found


def in_processes(
    work: Callable[[Item], Result],
    items: Sequence[Item],
    waiting: deque[int],
    count: int,
    report: Callable[[], None],
) -> Iterator[tuple[int, Result]]:
    """When a process dies, each item under way is tried again alone, so only its cause is lost."""
    suspects: list[int] = []
    while waiting:
        yield from _until_one_dies(work, items, waiting, count, report, suspects)
    for index in suspects:
        yield from _until_one_dies(work, items, deque([index]), 1, report, [])


def _until_one_dies(
    work: Callable[[Item], Result],
    items: Sequence[Item],
    waiting: deque[int],
    count: int,
    report: Callable[[], None],
    lost: list[int],
) -> Iterator[tuple[int, Result]]:
    # A fork would copy locks that other threads hold.
    context = multiprocessing.get_context("spawn")
    wanted, still_wanted = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(count, context, _serve_while, (wanted,))
    running: dict[Future[Result], int] = {}
    try:
        while waiting or running:
            while waiting and len(running) < 2 * count:
                with interrupts_held():
                    future = pool.submit(_on_one_core, work, items[waiting[0]])
                running[future] = waiting.popleft()
            for future in wait(running, _REPORT_SECONDS, FIRST_COMPLETED).done:
                result = future.result()
                yield running.pop(future), result
            report()
    except BrokenProcessPool:
        lost += running.values()
    finally:
        still_wanted.close()
        pool.shutdown(cancel_futures=True)


@contextmanager
def interrupts_held() -> Iterator[None]:
    """A process that starts within it does not see Ctrl+C, and so prints no traceback."""
    mask = getattr(signal, "pthread_sigmask", None)  # Windows has none
    before = mask and mask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        if mask:
            mask(signal.SIG_SETMASK, before)


def _on_one_core(work: Callable[[Item], Result], item: Item) -> Result:
    with cores(1):
        return work(item)


def _serve_while(wanted: Any) -> None:
    """End this process when its parent closes the pipe, as it also does by dying."""

    def watch() -> None:
        wanted.poll(None)
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent to answer
    threading.Thread(target=watch, daemon=True).start()

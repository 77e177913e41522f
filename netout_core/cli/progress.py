"""Progress on standard error: a bar in a terminal, and a few plain lines in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ..risk import Progress

_BAR_WIDTH = 30
_LOG_SECONDS = 2
_QUIET_SECONDS = 2


def when_slow(progress: Progress) -> Progress:
    """For work that is mostly over at once, and then says nothing."""
    speaks_from = time.monotonic() + _QUIET_SECONDS
    return lambda share: progress(share) if time.monotonic() >= speaks_from else None


def over_runs(progress: Progress, runs: int) -> Progress:
    """For about so many runs in a row, each of which reports its own share."""
    begun, last = 0, 1.0

    def report(share: float) -> None:
        nonlocal begun, last
        begun, last = begun + (share <= last), share
        progress(min((begun - 1 + share) / runs, 0.99))

    return report


@contextmanager
def progress_on_stderr(label: str) -> Iterator[Progress]:
    """Nothing is written before the first report, so a refusal stands alone."""
    in_terminal = sys.stderr.isatty()
    shown, last_written = -1, 0.0

    def report(share: float) -> None:
        nonlocal shown, last_written
        percent = int(100 * share)
        if percent <= shown:
            return
        if in_terminal:
            bar = "#" * (percent * _BAR_WIDTH // 100)
            print(f"\r{label} [{bar:<{_BAR_WIDTH}}] {percent}%", end="", file=sys.stderr)
        elif shown < 0 or percent == 100 or time.monotonic() - last_written >= _LOG_SECONDS:
            print(f"{label}: {percent}%", file=sys.stderr)
        else:
            return
        sys.stderr.flush()
        shown, last_written = percent, time.monotonic()

    try:
        yield report
    finally:
        if in_terminal and shown >= 0:
            print(file=sys.stderr)

"""The `netout` command. Each of its commands has a module here."""

import contextlib
import gc
import importlib
import io
import os
import signal
import sys
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import typer


# Each command's module and function.
_COMMANDS = {
    "run": ("run", "run"),
    "analyze": ("analyze", "analyze"),
    "compare": ("compare", "compare"),
    "plan": ("plan", "plan"),
    "tune": ("tune", "tune"),
    "stress": ("stress", "stress"),
    "fractions": ("fractions", "fractions"),
    "orders": ("orders", "orders"),
    "import": ("import_tables", "import_files"),
    "export": ("export", "export"),
    "samples": ("samples", "samples"),
}


def build(asked: str | None = None) -> "typer.Typer":
    """With only the command `asked`, if there is such a one: the others are slow to import."""
    # Imported this late so that `main` can first make Ctrl+C quiet.
    import typer

    from .repeated_flags import NotingRepeats

    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

    @app.callback()
    def overview() -> None:
        """Compare the networked and the local order-up-to policy on a distribution network."""

    for name, (module, function) in _COMMANDS.items():
        if name == asked or asked not in _COMMANDS:
            command = getattr(importlib.import_module(f".{module}", __name__), function)
            app.command(name, cls=NotingRepeats)(command)
    return app


@contextlib.contextmanager
def starting_up() -> Iterator[None]:
    """Ctrl+C ends the process at once. Within an import, it would show as any error at all."""
    usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if usual:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Imports leave no garbage, and looking through all that they made takes a tenth of a second.
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
        if usual:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def main() -> None:
    with starting_up():
        from ..errors import ScenarioError
        from .console import print_notices

        app = build(sys.argv[1] if len(sys.argv) > 1 else None)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows pipe defaults to a code page, which cannot hold every name.
            stream.reconfigure(encoding="utf-8", errors="replace")
    warnings.showwarning = lambda message, *_, **__: print_notices([message])
    try:
        try:
            app(prog_name="netout")
        finally:
            print(end="", flush=True)  # a full device may only show now
    except ScenarioError as error:
        _stop(2, str(error))
    except MemoryError:
        _stop(2, "There is not enough memory for this. Use fewer nodes, periods or runs.")
    except KeyboardInterrupt:
        _stop(130)
    except BrokenPipeError:
        _stop(1)
    except OSError as error:
        _stop(1, f"Cannot finish the output: {error.strerror or error}.")


def _stop(code: int, message: str = "") -> None:
    with contextlib.suppress(OSError):
        print(message, end=message and "\n", file=sys.stderr, flush=True)
    # Python flushes both streams again as it exits, and would report the same fault.
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    sys.exit(code)

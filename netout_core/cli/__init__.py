"""The `netout` command. Each module here adds its commands with `register(app)`."""

import importlib
import io
import os
import pkgutil
import sys
import warnings

import typer

from ..errors import ScenarioError
from .console import print_notices


def build() -> typer.Typer:
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

    @app.callback()
    def overview() -> None:
        """Compare the networked and the local order-up-to policy on a distribution network."""

    for found in pkgutil.iter_modules(__path__):
        module = importlib.import_module(f"{__name__}.{found.name}")
        if hasattr(module, "register"):
            module.register(app)
    return app


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows pipe defaults to a code page, which cannot hold every name.
            stream.reconfigure(encoding="utf-8", errors="replace")
    warnings.showwarning = lambda message, *_, **__: print_notices([message])
    try:
        build()(prog_name="netout")
    except ScenarioError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)

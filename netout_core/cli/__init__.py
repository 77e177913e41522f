"""The `netout` command. Each of its commands has a module here."""

import io
import os
import sys
import warnings

import typer

from ..errors import ScenarioError
from . import analyze, compare, export, import_tables, plan, run, tune
from .console import print_notices


def build() -> typer.Typer:
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

    @app.callback()
    def overview() -> None:
        """Compare the networked and the local order-up-to policy on a distribution network."""

    for command in (run.run, analyze.analyze, compare.compare, plan.plan, tune.tune):
        app.command()(command)
    app.command("import")(import_tables.import_files)
    app.command()(export.export)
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

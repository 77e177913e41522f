"""`netout-dashboard`, and `python app.py`."""

import sys
from pathlib import Path
from typing import Annotated

import typer
from waitress.server import create_server

from netout_core import ScenarioError, load

from .application import create_app
from .server.settings import read_settings


def dashboard(
    file: Annotated[Path | None, typer.Argument(help="A scenario to open, as JSON.")] = None,
    host: Annotated[
        str | None, typer.Option(help="Address to listen on.", show_default="127.0.0.1")
    ] = None,
    port: Annotated[
        int | None, typer.Option(help="Port.", min=0, max=65535, show_default="8050")
    ] = None,
) -> None:
    """Start the NetOUT dashboard."""
    settings = read_settings()
    host, port = host or settings.host, settings.port if port is None else port
    try:
        app = create_app(settings, opening=load(file) if file else None)
    except ScenarioError as error:
        print(error, file=sys.stderr)
        raise typer.Exit(2) from None
    try:
        server = create_server(
            app.server,
            host=host,
            port=port,
            threads=8,
            max_request_body_size=2 * settings.max_request_bytes,
        )
    except (OSError, ValueError) as error:
        print(f"Cannot listen on {host}:{port}: {error}. Try another --port.", file=sys.stderr)
        raise typer.Exit(2) from None
    port = getattr(server, "effective_port", port)
    print(f"NetOUT is at http://{host}:{port}{settings.url_prefix} (Ctrl+C stops it)", flush=True)
    server.run()


def main() -> None:
    command = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    command.command()(dashboard)
    command()

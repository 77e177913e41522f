"""`netout-dashboard`, and `python app.py`. Slow imports wait until Ctrl+C can end them quietly."""

import signal
import sys
from pathlib import Path
from typing import Annotated, Any, NoReturn

from netout_core.cli import starting_up


def main() -> None:
    with starting_up():
        import typer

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
        with starting_up():
            server = _listen(file, host, port)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # so that temporary files are removed
        server.run()

    command = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    command.command()(dashboard)
    command()


def _listen(file: Path | None, host: str | None, port: int | None) -> Any:
    import waitress.server

    from netout_core import ScenarioError, load

    from .application import create_server
    from .server.settings import read_settings

    settings = read_settings()
    host, port = host or settings.host, settings.port if port is None else port
    try:
        application = create_server(settings, load(file) if file else None)
    except ScenarioError as error:
        _refuse(str(error))
    try:
        server = waitress.server.create_server(
            application,
            host=host,
            port=port,
            threads=8,
            channel_request_lookahead=1,  # or it would not notice a page that hangs up
            max_request_body_size=2 * settings.max_request_bytes,
        )
    except (OSError, ValueError) as error:
        _refuse(f"Cannot listen on {host}:{port}: {error}. Try another --port.")
    port = getattr(server, "effective_port", port)
    print(f"NetOUT is at http://{host}:{port}{settings.url_prefix} (Ctrl+C stops it)", flush=True)
    return server


def _refuse(message: str) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(2)

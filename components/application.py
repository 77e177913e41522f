"""Builds the Dash application from the page, its channels and the server's guards."""

import gc
import hashlib
import logging
import re
from pathlib import Path
from typing import Any

import plotly
from dash import Dash
from dash.fingerprint import build_fingerprint

from netout_core import Scenario
from netout_core.simulation import kernel

from .page import CHANNELS, build_page
from .server.guards import install_guards
from .server.jobs import LocalJobs
from .server.responses import install_response_rules
from .server.settings import Settings, SettingsError, read_settings

# Inside the package once installed, and beside it in a checkout.
_HERE = Path(__file__).resolve().parent
ASSETS = _HERE / "assets" if (_HERE / "assets").is_dir() else _HERE.parent / "assets"

# Warming up waits this long, so as not to slow the page that is opened at the start.
_FIRST_PAGE_SECONDS = 3

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>
<link rel="icon" href="ASSETS/logo.svg"><script src="ASSETS/js/theme.js"></script>{%css%}</head>
<body><div id="not-started" role="alert"><b>NetOUT has not started.</b> Reload the page: your saved
work stays. It needs JavaScript, and Chrome or Edge 120, Firefox 121, Safari 16.4, or a later one.
<br><small></small></div>{%app_entry%}{%config%}{%scripts%}MODULES{%renderer%}</body>
</html>"""
# In the page itself, so that it runs even when no script can be loaded.
_STARTER = """{
  const note = document.getElementById("not-started");
  ([].with ? import("ASSETS/js/main.js") : Promise.reject("This browser is too old."))
    .then((page) => page.start(() => new DashRenderer()))
    .then(() => note.remove(), (error) => {
      note.dataset.failed = "true";
      note.querySelector("small").textContent = error;
      console.error(error);
    });
}"""


class _LeanDash(Dash):
    """Leaves out Dash's polyfills for old browsers: they replace built-ins that plotly leans on,
    and make every edit about a fifth slower. The one part that Dash needs is in assets/vendor."""

    def interpolate_index(self, *args: Any, **parts: Any) -> Any:
        parts["scripts"] = re.sub(
            r'<script src="[^"]*/polyfill@[^"]*"></script>', "", parts["scripts"]
        )
        return super().interpolate_index(*args, **parts)  # type: ignore[no-untyped-call]


def create_app(
    settings: Settings | None = None, opening: Scenario | None = None, jobs: Any = None
) -> Dash:
    """`opening` is the scenario that a new tab shows, in place of its last work."""
    settings = settings or read_settings()
    jobs = jobs or job_manager(settings)
    _log_to_stderr()
    # The content's hash is in the path, so browsers keep the files until a release changes them.
    assets_path = f"assets-{_fingerprint(ASSETS)}"
    assets_url = settings.url_prefix + assets_path
    # Dash would load plotly.js late, and from an address that browsers cannot keep.
    plotly_js = build_fingerprint("package_data/plotly.min.js", plotly.__version__, 0)
    plotly_script = {
        "src": f"{settings.url_prefix}_dash-component-suites/plotly/{plotly_js}",
        "async": "async",
    }
    app = _LeanDash(
        __name__,
        title="NetOUT",
        update_title=None,
        index_string=_INDEX.replace("MODULES", _preloads()).replace("ASSETS", assets_url),
        url_base_pathname=settings.url_prefix,
        assets_folder=str(ASSETS),
        assets_url_path=assets_path,
        assets_path_ignore=["js"],  # ES modules, which main.js imports
        external_scripts=[plotly_script],
        background_callback_manager=jobs,
        add_log_handler=False,
        enable_mcp=False,
    )
    app.renderer = _STARTER.replace("ASSETS", assets_url)
    app.server.secret_key = settings.secret_key
    app.layout = build_page(settings, opening)
    for channel in CHANNELS:
        channel.register(app, settings)
    install_response_rules(app, assets_url)
    install_guards(app, settings)
    jobs.serve(app.server)
    return app


def create_server(settings: Settings | None = None, opening: Scenario | None = None) -> Any:
    """The WSGI application, which goes on to get the kernel and the jobs ready."""
    settings = settings or read_settings()
    jobs = job_manager(settings)
    server = create_app(settings, opening, jobs).server

    def once_loaded() -> None:
        # The libraries' objects stay for good. Searching them for garbage would stall a request.
        gc.freeze()
        jobs.warm_up()

    kernel.warm_up(_FIRST_PAGE_SECONDS, then=once_loaded)
    return server


def job_manager(settings: Settings) -> Any:
    if not settings.redis_url:
        return LocalJobs(settings)
    try:
        from .server.celery_jobs import CeleryJobs
    except ImportError:
        raise SettingsError('NETOUT_REDIS_URL needs Celery: pip install "celery[redis]"') from None
    return CeleryJobs(settings)


def _preloads() -> str:
    """The modules arrive while plotly.js is being read, and not after it, one import at a time."""
    paths = (path.relative_to(ASSETS) for path in sorted(ASSETS.glob("js/**/*.js")))
    return "".join(
        f'<link rel="modulepreload" href="ASSETS/{path.as_posix()}">'
        for path in paths
        if path.name != "theme.js"
    )


def _fingerprint(folder: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(folder.rglob("*.*")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:10]


def _log_to_stderr() -> None:
    log = logging.getLogger("netout")
    if not log.handlers:
        handler = logging.StreamHandler()
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        log.addHandler(handler)
        log.setLevel(logging.INFO)
        log.propagate = False

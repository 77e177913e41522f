"""What every response gets: security headers, cache rules, compression and a log line."""

import base64
import gzip
import hashlib
import logging
import time

from dash import Dash
from flask import Response, g, request

_log = logging.getLogger("netout")
_COMPRESSIBLE = ("text/", "application/json", "image/svg")
_YEAR = 365 * 24 * 3600
# Python asks the system for these, and some Windows PCs answer text/plain, which browsers refuse.
_TYPES = {"js": "text/javascript", "css": "text/css", "svg": "image/svg+xml", "woff2": "font/woff2"}


def install_response_rules(app: Dash, assets_url: str) -> None:
    starter = base64.b64encode(hashlib.sha256(app.renderer.encode()).digest()).decode()
    headers = {
        # Plotly, Cytoscape and AG Grid style their elements inline.
        "Content-Security-Policy": (
            f"default-src 'self'; script-src 'self' 'sha256-{starter}'; "
            "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; font-src 'self' data:; "
            "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'self'"
        ),
        "X-Content-Type-Options": "nosniff",
        "X-Frame-Options": "SAMEORIGIN",
        "Referrer-Policy": "no-referrer",
    }
    # By content, so it holds each bundled file once, whatever URLs are asked for.
    packed_files: dict[bytes, bytes] = {}

    def start_clock() -> None:
        g.started = time.perf_counter()

    def finish(response: Response) -> Response:
        response.headers.update(headers)
        bundled = response.status_code in (200, 304) and (
            request.path.startswith(assets_url) or "/_dash-component-suites/" in request.path
        )
        if bundled and (kind := _TYPES.get(request.path.rpartition(".")[2])):
            response.mimetype = kind
        if not bundled:
            response.headers["Cache-Control"] = "no-store"
        elif request.path.startswith(assets_url) or response.cache_control.max_age:
            response.headers["Cache-Control"] = f"private, max-age={_YEAR}, immutable"
        _compress(response, packed_files if bundled else None)
        if request.method == "POST" or response.status_code >= 400:
            spent = (time.perf_counter() - g.get("started", time.perf_counter())) * 1000
            _log.info(
                "%s %r %d %.0f ms", request.method, request.path[:80], response.status_code, spent
            )
        return response

    app.server.before_request(start_clock)
    app.server.after_request(finish)


def _compress(response: Response, packed_files: dict[bytes, bytes] | None) -> None:
    if response.status_code != 200 or not (response.mimetype or "").startswith(_COMPRESSIBLE):
        return
    response.vary.add("Accept-Encoding")
    if not request.accept_encodings["gzip"]:
        return
    response.direct_passthrough = False
    content = response.get_data()
    if packed_files is None:
        response.set_data(gzip.compress(content, 1))
    else:
        key = hashlib.sha256(content).digest()
        if key not in packed_files:
            packed_files[key] = gzip.compress(content, 6)
        response.set_data(packed_files[key])
    response.headers["Content-Encoding"] = "gzip"

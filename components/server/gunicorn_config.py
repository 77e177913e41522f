"""Gunicorn's settings: `gunicorn --config python:netout_ui.server.gunicorn_config`."""

import os

from .settings import read_settings

# Requests already run side by side, and BLAS threads would only fight them for the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

_settings = read_settings()
bind = (
    f"[{_settings.host}]:{_settings.port}"
    if ":" in _settings.host
    else f"{_settings.host}:{_settings.port}"
)
wsgi_app = "netout_ui.application:create_server()"
workers = _settings.workers
worker_class = "gthread"
threads = 6  # plans and figures may hold four of them: see turns.py
keepalive = 5
graceful_timeout = 10
control_socket_disable = True

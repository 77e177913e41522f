"""Checks on every request, whatever the page has checked, and answers for those that fail."""

import hmac
import logging
import traceback
from typing import Any

from dash import Dash
from dash.exceptions import DependencyException
from flask import Response, jsonify, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from .settings import Settings

_log = logging.getLogger("netout")
_CALLBACK_FIELDS = {"output", "outputs", "inputs", "changedPropIds", "parsedChangedPropsIds"}

FAULT = "NetOUT hit a fault of its own. Your work is safe: undo the last step, or try again."


def refusal(status: int, message: str) -> Response:
    response = jsonify(message=message)
    response.status_code = status
    return response


def log_fault(error: BaseException) -> None:
    """Log where it happened but not its message, which may quote a user's scenario."""
    frames = "".join(traceback.format_tb(error.__traceback__))
    _log.error("Unexpected %s at\n%s", type(error).__name__, frames)


def install_guards(app: Dash, settings: Settings) -> None:
    server = app.server
    server.config["MAX_CONTENT_LENGTH"] = settings.max_request_bytes
    health_paths = {"/healthz", f"{settings.url_prefix}healthz"}
    for path in health_paths:
        server.add_url_rule(path, path, lambda: Response("ok\n", mimetype="text/plain"))

    def check_request() -> Response | None:
        if request.path in health_paths:
            return None
        if settings.password and not _knows(settings.password):
            response = refusal(401, "This NetOUT needs its password. Reload the page to enter it.")
            response.headers["WWW-Authenticate"] = 'Basic realm="NetOUT", charset="UTF-8"'
            return response
        if request.method == "POST" and not _is_callback(app):
            return refusal(400, "This is not a request that the page makes. Reload the page.")
        return None

    def explain(error: Exception) -> Response:
        if isinstance(error, RequestEntityTooLarge):
            return refusal(413, too_large(settings))
        if isinstance(error, HTTPException):
            return refusal(error.code or 400, error.description or error.name)
        if isinstance(error, DependencyException):
            return refusal(404, "There is no such file.")
        log_fault(error)
        return refusal(500, FAULT)

    server.before_request(check_request)
    server.register_error_handler(Exception, explain)


def too_large(settings: Settings) -> str:
    return (
        f"That is more than the {settings.max_request_mb} MB that this server takes at once. "
        "Use the netout command, or ask for a higher NETOUT_MAX_REQUEST_MB."
    )


def _knows(password: str) -> bool:
    given = request.authorization.password if request.authorization else None
    return hmac.compare_digest((given or "").encode(), password.encode())


def _is_callback(app: Dash) -> bool:
    """Dash trusts the shape of a callback's body. Here each has one input and one output."""
    if "Content-Encoding" in request.headers:
        return False
    try:
        body: Any = request.get_json(silent=True)
        declared = app.callback_map[body["output"]]
        (given,), (expected,) = body["inputs"], declared["inputs"]
        return bool(
            body.keys() <= _CALLBACK_FIELDS
            and {name: value for name, value in given.items() if name != "value"} == expected
            and body["outputs"] == declared["output"].to_dict()
            and body["changedPropIds"] == [f"{expected['id']}.{expected['property']}"]
        )
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError):
        return False

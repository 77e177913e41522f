"""Whether anyone still waits for the request in hand. WSGI does not say, but servers have ways."""

import selectors
import socket

from flask import has_request_context, request


def has_disconnected() -> bool:
    """False under a server other than gunicorn or waitress, or where gunicorn itself does TLS."""
    environ = request.environ if has_request_context() else {}
    if ask := environ.get("waitress.client_disconnected"):
        return bool(ask())
    connection = environ.get("gunicorn.socket")
    if type(connection) is not socket.socket:
        return False
    with selectors.DefaultSelector() as selector:
        selector.register(connection, selectors.EVENT_READ)
        try:
            # A closed connection is readable, and has nothing to read.
            return bool(selector.select(0)) and not connection.recv(1, socket.MSG_PEEK)
        except ConnectionError:
            return True

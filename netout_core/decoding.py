"""From a file's bytes to its text."""

import json

from charset_normalizer import from_bytes

from .errors import ScenarioError


def decode(raw: bytes) -> str:
    try:
        return raw.decode(json.detect_encoding(raw))
    except UnicodeDecodeError:
        guess = from_bytes(raw).best()
    if guess is None:
        raise ScenarioError("This is not a text file. Save it as UTF-8.")
    return str(guess)

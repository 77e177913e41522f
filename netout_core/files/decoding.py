"""From a file's bytes to its text."""

import codecs
import json
import re
from typing import NamedTuple

from charset_normalizer import from_bytes

from ..errors import ScenarioError, quoted
from .code_pages import accented_words, likely_code_pages

_SAMPLE_BYTES = 2**20
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_ACCENT_IN_WORD = re.compile("[A-Za-z][À-ž]|[À-ž][a-z]")
_AS_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


class Decoded(NamedTuple):
    """`guess` names the encoding where the bytes did not settle it."""

    text: str
    guess: str | None = None


def decode(raw: bytes, encoding: str | None = None) -> str:
    return decode_or_guess(raw, encoding).text


def decode_or_guess(raw: bytes, encoding: str | None = None) -> Decoded:
    """Unicode is known by its bytes, so `encoding` only applies to files that are not."""
    text, guess = _as_unicode(raw), None
    if text is None and encoding:
        text = _as_told(raw, encoding)
    elif text is None:
        text, guess = _guessed(raw)
    start = text[:4096]
    if len(_BINARY.findall(start)) > 2 + len(start) // 20:
        raise ScenarioError("This is not a text file. Save it as UTF-8.")
    return Decoded(text.lstrip("\ufeff"), guess)


def _as_unicode(raw: bytes) -> str | None:
    encoding = json.detect_encoding(raw)
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError:
        if encoding.startswith("utf-8"):
            return None
        message = f"This is not a text file, or it is damaged {encoding.upper()}. Save it as UTF-8."
        raise ScenarioError(message) from None


def _as_told(raw: bytes, encoding: str) -> str:
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        message = f"Line {line:,} is not {encoding} text. Choose another encoding."
        raise ScenarioError(message) from None
    except (LookupError, ValueError):
        message = f"Unknown encoding {quoted(encoding)}. Use a name such as cp1252 or cp1250."
        raise ScenarioError(message) from None


def _guessed(raw: bytes) -> tuple[str, str]:
    sample = raw[:_SAMPLE_BYTES].decode("utf-8", "surrogateescape")
    stray = len(_STRAY_BYTE.findall(sample))
    sound = len(sample) - len(sample.encode("ascii", "ignore")) - stray
    accents = len(_ACCENT_IN_WORD.findall(sample))
    guesses = likely_code_pages(raw)
    mostly_sound = 8 * accents >= stray > 0 or (sound >= stray > 0 and not guesses)
    if raw.startswith(codecs.BOM_UTF8) or mostly_sound:
        # UTF-8 to which another program added a line or a letter in its own code page.
        return raw.decode("utf-8", "surrogateescape").translate(_AS_WESTERN), "UTF-8 and cp1252"
    encoding = guesses[0].encoding if guesses else _detected(raw)
    return raw.decode(encoding, "replace"), encoding


def _detected(raw: bytes) -> str:
    words = b" ".join(accented_words(raw))
    best = from_bytes(words, cp_exclusion=["utf_16_le", "utf_16_be"]).best()
    return best.encoding if best else "cp1252"

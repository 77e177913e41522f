"""Share links: a scenario, compressed into a URL's fragment as `s1.<base64url of zlib>`."""

import base64
import binascii
import json
import re
import urllib.parse
import zlib

from ..errors import ScenarioError
from ..scenario import Scenario
from .scenario_files import loads

FORMAT = 1
MOST_CHARACTERS = 60_000
MOST_UNPACKED_BYTES = 4 * 2**20

_CUT_OFF = "This link is cut off or damaged. Ask for the whole link again, or for the saved file."
_USE_A_FILE = "Share the saved file instead."


def to_fragment(scenario: Scenario) -> str:
    content = json.dumps(scenario.to_dict(), ensure_ascii=False, separators=(",", ":")).encode()
    payload = base64.urlsafe_b64encode(zlib.compress(content, 9)).decode().rstrip("=")
    fragment = f"s{FORMAT}.{payload}"
    if len(fragment) > MOST_CHARACTERS or len(content) > MOST_UNPACKED_BYTES:
        raise ScenarioError(
            f"This scenario is too large for a link, which holds at most {MOST_CHARACTERS:,} "
            f"characters. {_USE_A_FILE}"
        )
    return fragment


def from_fragment(fragment: str) -> Scenario:
    if len(fragment) > MOST_CHARACTERS:
        raise ScenarioError(
            f"This link is longer than the limit of {MOST_CHARACTERS:,} characters. {_USE_A_FILE}"
        )
    # Mail programs wrap long links, and a sentence's last mark often comes along.
    cleaned = re.sub(r"\s", "", urllib.parse.unquote(fragment)).rstrip(".,;)>=")
    parts = re.fullmatch(r"s([0-9]{1,4})\.([A-Za-z0-9_-]+)", cleaned)
    if not parts:
        raise ScenarioError(_CUT_OFF)
    if int(parts[1]) > FORMAT:
        raise ScenarioError("This link was made by a newer release of NetOUT. Upgrade to open it.")
    unpacker = zlib.decompressobj()
    try:
        content = unpacker.decompress(
            base64.urlsafe_b64decode(parts[2] + "=="), MOST_UNPACKED_BYTES + 1
        )
    except (binascii.Error, zlib.error):
        raise ScenarioError(_CUT_OFF) from None
    if len(content) > MOST_UNPACKED_BYTES:
        most = MOST_UNPACKED_BYTES // 2**20
        raise ScenarioError(f"This link unpacks to more than the limit of {most} MB. {_USE_A_FILE}")
    if not unpacker.eof:
        raise ScenarioError(_CUT_OFF)
    return loads(content)

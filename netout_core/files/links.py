"""Content compressed into a URL's fragment, such as a scenario as `s1.<base64url of zlib>`."""

import base64
import binascii
import json
import re
import urllib.parse
import zlib
from dataclasses import dataclass

from ..errors import ScenarioError
from ..scenario import Scenario
from .scenario_files import loads

FORMAT = 1
MOST_CHARACTERS = 60_000
MOST_UNPACKED_BYTES = 4 * 2**20


@dataclass(frozen=True)
class LinkFormat:
    """A kind of link. `damaged` is the error for an unreadable one, and `instead` the advice for
    one that is too large."""

    letter: str
    version: int
    most_characters: int
    damaged: str
    instead: str

    def pack(self, content: bytes, spare: int = 0) -> str:
        """The fragment, which is refused unless it leaves `spare` under both limits."""
        payload = base64.urlsafe_b64encode(zlib.compress(content, 9)).decode().rstrip("=")
        fragment = f"{self.letter}{self.version}.{payload}"
        if spare > min(self.most_characters - len(fragment), MOST_UNPACKED_BYTES - len(content)):
            raise ScenarioError(
                "This scenario is too large for a link, which holds at most "
                f"{self.most_characters:,} characters. {self.instead}"
            )
        return fragment

    def unpack(self, fragment: str) -> bytes:
        if len(fragment) > self.most_characters:
            raise ScenarioError(
                f"This link is longer than the limit of {self.most_characters:,} characters. "
                f"{self.instead}"
            )
        # Mail programs wrap long links, and a sentence's last mark often comes along.
        cleaned = re.sub(r"\s", "", urllib.parse.unquote(fragment)).rstrip(".,;)>=")
        parts = re.fullmatch(self.letter + r"([0-9]{1,4})\.([A-Za-z0-9_-]+)", cleaned)
        if not parts:
            raise ScenarioError(self.damaged)
        if int(parts[1]) > self.version:
            raise ScenarioError(
                "This link was made by a newer release of NetOUT. Upgrade to open it."
            )
        unpacker = zlib.decompressobj()
        try:
            content = unpacker.decompress(
                base64.urlsafe_b64decode(parts[2] + "=="), MOST_UNPACKED_BYTES + 1
            )
        except (binascii.Error, zlib.error):
            raise ScenarioError(self.damaged) from None
        if len(content) > MOST_UNPACKED_BYTES:
            most = MOST_UNPACKED_BYTES // 2**20
            raise ScenarioError(
                f"This link unpacks to more than the limit of {most} MB. {self.instead}"
            )
        if not unpacker.eof:
            raise ScenarioError(self.damaged)
        return content


_SCENARIO_LINKS = LinkFormat(
    letter="s",
    version=FORMAT,
    most_characters=MOST_CHARACTERS,
    damaged="This link is cut off or damaged. Ask for the whole link again, or for the saved file.",
    instead="Share the saved file instead.",
)


def compact(scenario: Scenario) -> bytes:
    return json.dumps(scenario.to_dict(), ensure_ascii=False, separators=(",", ":")).encode()


def to_fragment(scenario: Scenario) -> str:
    return _SCENARIO_LINKS.pack(compact(scenario))


def from_fragment(fragment: str) -> Scenario:
    return loads(_SCENARIO_LINKS.unpack(fragment))

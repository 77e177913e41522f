"""Node names across tables, where one node is often spelled in several ways."""

import re
from collections.abc import Iterable

from ...scenario import NAME_LENGTH, clean_name, folded_name

_INVISIBLE = re.compile("[\x00-\x1f\x7f-\x9f\xad\u200b\u200e\u200f\u2060\ufeff]")
_MEASURE = re.compile(r"^(demand|sales)[ _:-]+|[ _-](demand|sales)$| ?[(\[](units|pcs|qty)[)\]]$")
_POINT_ZERO = re.compile(r"(\d+)\.0+")


def tidy(text: str) -> str:
    """A name without doubled spaces, line breaks or characters that do not show."""
    return clean_name(_INVISIBLE.sub("", " ".join(text.split())))


def _folded(text: str) -> str:
    name = folded_name(tidy(text))
    whole = _POINT_ZERO.fullmatch(name)
    return whole[1] if whole else name


class Names:
    """The nodes or products known so far, in the order in which they came."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.all: dict[str, None] = {}
        self._by_folded: dict[str, list[str]] = {}
        self._by_digits: dict[str, list[str]] = {}
        for name in names:
            self.add(name)

    def add(self, name: str) -> None:
        if name not in self.all:
            self.all[name] = None
            self._by_folded.setdefault(folded := _folded(name), []).append(name)
            if folded.isdecimal():
                self._by_digits.setdefault(folded.lstrip("0"), []).append(name)

    def find(self, text: str) -> str | None:
        """The node of this spelling, or the only one that differs just in case or spacing."""
        if text in self.all:
            return text
        if (name := clean_name(text)) in self.all:
            return name
        return _only(self._by_folded.get(_folded(text), []))

    def find_loosely(self, text: str) -> str | None:
        """As `find`, but also "A" for "A (units)", and "007" for a "7" that lost its zeros."""
        if name := self.find(text):
            return name
        if (folded := _folded(text)).isdecimal():
            return _only(self._by_digits.get(folded.lstrip("0"), []))
        return _only(self._by_folded.get(_MEASURE.sub("", folded[: 2 * NAME_LENGTH]), []))


def _only(names: list[str]) -> str | None:
    return names[0] if len(names) == 1 else None

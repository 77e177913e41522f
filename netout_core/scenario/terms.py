"""The table of fields, read off the format. The page, the import, the workbook, the report and
the lessons take what they know of a field from here."""

import datetime
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from .format import Scenario
from .network import Edge, StockNode
from .values import About, Part

Owner = Literal["setting", "node", "edge"]
# "numbers" is a list of them, and "spans" a list of parts, such as outages or open orders.
Kind = Literal["number", "whole", "text", "flag", "choice", "date", "numbers", "spans"]

_SCALARS: dict[Any, Kind] = {
    float: "number", int: "whole", str: "text", bool: "flag", datetime.date: "date",
}  # fmt: skip
# How near a form lets a number come to a bound that it must not reach.
_NEAREST = 0.001
# These hold nodes and edges, which have tables of their own.
_COLLECTIONS = ("nodes", "edges", "products")


@dataclass(frozen=True)
class Term:
    """A field at a dotted `path` from its owner. One that is `listed` belongs to each entry of a
    list, and its path leaves the index out."""

    path: str
    about: About
    kind: Kind
    default: Any
    optional: bool
    least: float | None
    most: float | None
    listed: bool

    @property
    def header(self) -> str:
        return self.about.header or self.about.label

    def value(self, owner: Part) -> Any:
        """None where a part on the way is missing, as the demand of a depot is."""
        found: Any = owner
        for name in self.path.split("."):
            found = getattr(found, {"from": "supplier", "to": "buyer"}.get(name, name), None)
        return found

    def is_used(self, owner: Part) -> bool:
        return self.value(owner) not in (None, (), self.default)


def _ingredients(annotation: Any) -> Iterator[Any]:
    """An annotation, and every type, constraint and note inside it, from the outside in."""
    yield annotation
    inner = annotation.metadata if isinstance(annotation, FieldInfo) else get_args(annotation)
    for part in inner:
        yield from _ingredients(part)


def _kind(found: list[Any], about: About, has_parts: bool) -> Kind:
    if about.choices:
        return "choice"
    if any(get_origin(part) is tuple for part in found):
        return "spans" if has_parts else "numbers"
    return next(kind for scalar, kind in _SCALARS.items() if scalar in found)


def _bound(found: list[Any], closed: str, opened: str, inwards: float) -> float | None:
    for part in found:
        for name, shift in ((closed, 0), (opened, inwards)):
            if isinstance(bound := getattr(part, name, None), int | float):
                return bound + shift
    return None


def _terms(part: type[Part], prefix: str = "", listed: bool = False) -> Iterator[tuple[str, Term]]:
    for name, info in part.model_fields.items():
        if name in _COLLECTIONS:
            continue
        found = [*_ingredients(info), *_ingredients(info.annotation)]
        parts = [inner for inner in found if isinstance(inner, type) and issubclass(inner, Part)]
        path, kind = prefix + (info.alias or name), None
        if about := next((note for note in found if isinstance(note, About)), None):
            kind = _kind(found, about, bool(parts))
            # The choice of a kind of part, such as of demand, is stored inside that part.
            own_path = f"{path}.kind" if parts and kind == "choice" else path
            term = Term(
                own_path,
                about,
                kind,
                default=None if info.is_required() or info.default == () else info.default,
                optional=info.default in (None, ()),
                least=_bound(found, "ge", "gt", _NEAREST),
                most=_bound(found, "le", "lt", -_NEAREST),
                listed=listed,
            )
            yield prefix + about.alias if about.alias else own_path, term
        for inner in parts:
            yield from _terms(inner, f"{path}.", listed or kind == "spans")


TERMS: Mapping[Owner, Mapping[str, Term]] = {
    "setting": dict(_terms(Scenario)),
    "node": dict(_terms(StockNode)),
    "edge": dict(_terms(Edge)),
}


def term_at(owner: Owner, path: str) -> Term | None:
    """A list's index in `path` is passed over."""
    return TERMS[owner].get(re.sub(r"\.\d+", "", path))


def columns(owner: Owner) -> dict[str, Term]:
    """The fields that a table holds in one cell, those that every table has first."""
    cells = (
        term
        for term in TERMS[owner].values()
        if not (term.listed or term.about.alias or term.path == "demand.values")
    )
    return {term.path: term for term in sorted(cells, key=lambda term: not term.about.always)}

"""What the format's fields are made of: kinds of value, and how people see a field."""

import contextlib
import datetime
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Discriminator, Field
from pydantic_core import PydanticCustomError

from ..errors import ScenarioError, quoted
from . import limits

# "periods" is a length of time, and "moment" the number of a period.
Unit = Literal["goods", "money", "periods", "moment", "share"]
Section = Literal[
    "run", "policy", "forecast", "labels", "together",
    "stock", "ordering", "demand", "modifiers", "events", "today", "current_rule", "value",
    "edge", "limits", "outages", "deliveries",
]  # fmt: skip
_MOST_SHOWN = 7


@dataclass(frozen=True, eq=False)
class About:
    """Stands in a field's annotation, beside its range and its default. `terms` collects these."""

    label: str
    help: str = ""
    _: KW_ONLY
    unit: Unit | None = None
    section: Section | None = None  # its place in the inspector
    slider: tuple[float, ...] | None = None  # the usual least and most, and perhaps a step
    sweep: tuple[float, float] | None = None  # the usual range of a sweep, if it is worth one
    empty: str = "none"  # what it means to leave the field out
    choices: Mapping[str, str] = field(default_factory=dict)  # a label for each keyword
    header: str | None = None  # its title in a workbook, if that is not the label
    words: str = ""  # other headers: lower case, without accents or spaces, the surest first
    always: bool = False  # tables have its column even where nothing uses it
    rate: float = 0  # the power of a period's length that it grows with, if it is per period
    since: int = 1  # the version of the format that brought it
    alias: str | None = None  # tells it from a field of the same name in another kind of part


class Part(BaseModel):
    """Immutable: derive a changed copy with `model_copy(update=...)`."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, serialize_by_alias=True
    )

    def __repr__(self) -> str:
        """Without the defaults, the kind that the class names, or the whole of a long list."""
        shown = (
            f"{name}={_abridged(getattr(self, name))}"
            for name, declared in type(self).model_fields.items()
            if name != "kind" and getattr(self, name) != declared.default
        )
        return f"{type(self).__name__}({', '.join(shown)})"

    def __str__(self) -> str:
        return repr(self)

    def __setattr__(self, name: str, value: Any) -> None:
        raise ScenarioError(
            f"A scenario never changes, so {quoted(name)} cannot be set. Make a copy with "
            "scenario.replace(), or edit scenario.to_networkx() and read that back."
        )


def _abridged(value: object) -> str:
    if isinstance(value, tuple) and len(value) > _MOST_SHOWN:
        return f"({value[0]!r}, {value[1]!r}, … {len(value):,} in all)"
    return repr(value)


def clean_name(text: str) -> str:
    """One spelling for names that look the same: composed accents, and no outer spaces."""
    return unicodedata.normalize("NFC", text).strip()


def folded_name(text: str) -> str:
    """The same for names that differ only in letter case, spacing or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _as_name(value: Any) -> Any:
    if type(value) is int:
        return str(value)
    return clean_name(value) if isinstance(value, str) else value


def _as_whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _as_keyword(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _as_date(value: Any) -> datetime.date:
    """Pydantic alone would take a number for a count of seconds."""
    if type(value) is datetime.date:
        return value
    if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value.strip()):
        with contextlib.suppress(ValueError):
            return datetime.date.fromisoformat(value.strip())
    raise PydanticCustomError("date_type", "not a date")


def by_kind(default: str | None = None) -> Discriminator:
    def kind(value: Any) -> str | None:
        if isinstance(value, dict):
            found = _as_keyword(value.get("kind", default))
            return None if found is None else str(found)
        return getattr(value, "kind", default)

    return Discriminator(kind)


def within(least: float, most: float) -> Any:
    return Field(strict=True, ge=least, le=most)


def at_most(entries: int) -> Any:
    return Field(max_length=entries, fail_fast=True)


Keyword = BeforeValidator(_as_keyword)
Whole = BeforeValidator(_as_whole)
Name = Annotated[
    str,
    Field(min_length=1, max_length=limits.NAME_LENGTH, pattern=r"^\P{Cc}*$"),
    BeforeValidator(_as_name),
]
Date = Annotated[datetime.date, BeforeValidator(_as_date)]
Flag = Annotated[bool, Field(strict=True)]
Number = Annotated[float, within(-limits.QUANTITY, limits.QUANTITY)]
Amount = Annotated[float, within(0, limits.QUANTITY)]
Size = Annotated[float, Field(strict=True, gt=0, le=limits.QUANTITY)]
Share = Annotated[float, Field(strict=True, gt=0, le=1)]
Chance = Annotated[float, within(0, 1)]
Correlation = Annotated[float, Field(strict=True, ge=0, lt=1)]
Period = Annotated[int, within(0, limits.PERIODS), Whole]
Duration = Annotated[int, within(1, limits.PERIODS), Whole]
Wait = Annotated[int, within(0, limits.LEAD_TIME - 1), Whole]
Interval = Annotated[int, within(1, limits.LEAD_TIME), Whole]

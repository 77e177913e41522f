"""Recognises what a header, a title or a label means, however it is spelled."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache

from . import vocabulary
from .options import DAYS, TableRole

_LONGEST_HEADER = 80
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_CAPTION = re.compile(
    r"^(sum of|summe von|somme de|suma de|somma di|soma de|som van|suma z) ", re.IGNORECASE
)
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z][a-zD]|ID)")
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "œ": "oe", "%": " percent "})
_TIME_UNITS = {
    word: unit for unit, words in vocabulary.TIME_UNITS.items() for word in words.split()
}
_UNITS = {*_TIME_UNITS, *vocabulary.OTHER_UNITS.split(), *vocabulary.WORKING.split()}
_FILLERS = {*_TIME_UNITS, *vocabulary.FILLERS.split()}
_TELLING = set(vocabulary.TELLING.split())
_SPREADS = set(vocabulary.SPREADS.split())
_TOTALS = set(vocabulary.TOTALS.split())
_EXTREMES = f"{vocabulary.LEAST} {vocabulary.MOST}"
_QUANTITIES = "quantity qty menge quantite qte cantidad quantita quantidade aantal ilosc"
_NOT_SOLD = (
    f"{vocabulary.CANCELLED} {vocabulary.CAME_BACK} {vocabulary.RETURNS} {vocabulary.NOT_SALES} "
    "stock inventory hand open pack min max"
)
_PRODUCT_RANKS = {word: rank for rank, word in enumerate(vocabulary.PRODUCTS.split())}
_BESIDE_PRODUCT = "|".join(f"{vocabulary.PRODUCT_CODES} {vocabulary.PRODUCT_NAMES}".split())
_PRODUCT = re.compile(
    rf"(?:(?:{_BESIDE_PRODUCT}) )*({'|'.join(_PRODUCT_RANKS)})(?:s|e|en|y)?"
    rf"(?: ?(?:{_BESIDE_PRODUCT}|sku))*"
)


def words_of(text: str) -> list[str]:
    """The words of a short text, in lower case and without accents."""
    text = _CAMEL_HUMP.sub(" ", text[:_LONGEST_HEADER]).casefold().translate(_PLAIN_LETTERS)
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+", text)


def squashed(text: str) -> str:
    """The text as one word in lower case, which is how the vocabulary spells its entries."""
    return "".join(words_of(text))


@cache
def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


def has_word(text: str, words: str) -> bool:
    """Whether one of the vocabulary's `words` stands in `text`, or is all of it."""
    found = words_of(text)
    return not word_set(words).isdisjoint([*found, "".join(found)])


@cache
def _meanings(role: TableRole) -> dict[str, list[tuple[int, str]]]:
    """For each word, the fields that it may mean and how far down their lists it stands."""
    meanings: dict[str, list[tuple[int, str]]] = {}
    for name, field in vocabulary.FIELDS[role].items():
        for rank, word in enumerate([squashed(field.label), *field.words.split()]):
            meanings.setdefault(word, []).append((rank, name))
    return meanings


def _variants(header: str) -> list[str]:
    """What to look a header up as: whole, without its brackets, and with ever fewer qualifiers."""
    words = words_of(_BRACKETS.sub(" ", header[:_LONGEST_HEADER]))
    variants = [squashed(header)]
    if len(words) <= 6:
        spans = [
            words[start:end]
            for start in range(len(words))
            for end in range(len(words), start, -1)
            if _FILLERS.issuperset(words[:start] + words[end:])
        ]
        spans.sort(key=lambda span: (_FILLERS.issuperset(span), -len(span)))
        variants += map("".join, spans)
    leading = ("from", "to", "origin", "source", "destination", "date")
    if len(words) > 1 and words[0] in leading and words[1] != "be":
        variants.append(words[0])
    if _SPREADS.isdisjoint(words):
        runs = ("".join(words[at : at + size]) for size in (2, 1) for at in range(len(words)))
        variants += (run for run in runs if run in _TELLING)
    return variants


def _without_qualifiers(header: str) -> list[str]:
    words = words_of(_BRACKETS.sub(" ", header[:_LONGEST_HEADER]))
    kept = [word for word in words if word not in word_set(vocabulary.QUALIFIERS)]
    return _variants(" ".join(kept)) if kept and kept != words else []


def has_currency(text: str) -> bool:
    return has_word(text, vocabulary.CURRENCIES) or any(sign in text for sign in "$€£")


def is_length(header: str) -> bool:
    """Whether a header gives its figures in days, weeks or the like."""
    return has_word(header, vocabulary.LENGTHS)


def unit_fits(header: str, name: str, role: TableRole) -> bool:
    """Whether the unit that a header names is that of the field, or can be converted to it."""
    unit = vocabulary.FIELDS[role][name].unit
    if has_word(header, vocabulary.PERCENT):
        return unit in (None, "share") or name == "holding_cost"
    priced = has_currency(header)
    if unit == "goods":
        return not priced and (not is_length(header) or is_cover(name, role))
    if unit == "periods":
        return not priced and not has_word(header, f"{_QUANTITIES} pcs kg km miles cost price")
    if name == "value":
        return not has_word(header, "total sales sold order delivery shipping transport per") or (
            has_word(header, "unit")
        )
    return unit != "share" or not is_length(header)


def is_cover(name: str, role: TableRole) -> bool:
    """Whether a field is an amount at a site, which may be given as days of its demand."""
    fields = vocabulary.FIELDS[role]
    at_site = name in vocabulary.NODE_FIELDS and role in ("nodes", "stock")
    return at_site and fields[name].unit == "goods" and not name.startswith(("demand.", "orders"))


def match_fields(header: Sequence[str], role: TableRole) -> dict[int, str]:
    """The field of each recognised column. Each field goes to the column that suits it best."""
    meanings, order = _meanings(role), list(vocabulary.FIELDS[role])
    candidates = []
    for column, text in enumerate(header):
        variants = _variants(text) if text else []
        if role not in ("edges", "demand"):
            variants += _without_qualifiers(text)
        guess = _guess(text, role)
        for known in [variant for variant in (*variants, guess) if variant in meanings]:
            whole = known == variants[0]
            meant = [
                (r, name) for r, name in meanings[known] if whole or unit_fits(text, name, role)
            ]
            for rank, name in meant:
                # "Month" is the time itself unless a finer column takes that place.
                later = name == "month" or (name == "lead_time" and has_word(text, _EXTREMES))
                later = later or (is_cover(name, role) and is_length(text))
                # A list of open orders has a bare "Quantity" for what was first ordered.
                loose = not whole and role not in ("stock", "open_orders")
                if name != "product" and (name != "supplier" or role not in ("nodes", "stock")):
                    rank += 99 * (known not in (*variants, "open"))
                    candidates.append((later, loose, rank, name, column))
            if meant:
                break
    matched: dict[int, str] = {}
    for *_, name, column in sorted(candidates, key=lambda c: (*c[:3], order.index(c[3]), c[4])):
        if column not in matched and name not in matched.values():
            matched[column] = name
    return matched


def _guess(header: str, role: TableRole) -> str:
    """The word for a header that no list has, such as "Line item quantity" or "Days to deliver"."""
    if role == "demand":
        return "quantity" * (has_word(header, _QUANTITIES) and not has_word(header, _NOT_SOLD))
    timed = is_length(header) or has_word(header, "time duration")
    if role in ("suppliers", "open_orders") and has_word(header, vocabulary.VENDORS) and not timed:
        return "supplier" * (len(words_of(header)) < 3 and not has_word(header, "sku item price"))
    if role == "stock" and says_stock(header):
        return "stock"
    if role == "open_orders":
        if has_word(header, _QUANTITIES):
            received = has_word(header, vocabulary.RECEIVED)
            return "open" if says_open(header) else "received" if received else "ordered"
        return "delivery" * (has_word(header, vocabulary.DUE) and has_word(header, "date"))
    other = has_word(header, f"{vocabulary.SPREADS} late on every period cycle interval of")
    return "leadtime" * (timed and has_word(header, vocabulary.DELIVERING) and not other)


def says_open(header: str) -> bool:
    """Whether a quantity is what is still to come, such as "To be delivered" or "Not received"."""
    awaited = has_word(header, vocabulary.RECEIVED) and has_word(header, "be not")
    return awaited or has_word(header, f"{vocabulary.UNDER_WAY} due")


def says_stock(header: str) -> bool:
    """Whether a header clearly means stock on hand. A bare "Quantity" does not."""
    if "initial_stock" in match_fields([header], "nodes").values():
        return True
    return has_word(header, vocabulary.COUNTED) and not has_word(header, vocabulary.NOT_ON_HAND)


def is_count(header: str) -> bool:
    """Whether a header clearly means units sold. A bare "Sales" may be money."""
    counted = has_word(header, f"{_QUANTITIES} units")
    return counted and not has_word(header, f"{_NOT_SOLD} per price cost value amount")


def product_rank(header: str) -> tuple[bool, int] | None:
    """A sort key for headers that name the product, the surest first. None for "Item group"."""
    words = words_of(_BRACKETS.sub(" ", header[:_LONGEST_HEADER]))
    named = _PRODUCT.fullmatch(" ".join(words)) or _PRODUCT.fullmatch("".join(words))
    if not named or words in (["art"], ["prod"], ["line", "item"]):
        return None
    described = "".join(words).endswith(tuple(vocabulary.PRODUCT_NAMES.split()))
    return described or has_word(header, vocabulary.PRODUCT_NAMES), _PRODUCT_RANKS[named[1]]


def is_header_word(text: str) -> bool:
    word = squashed(_BRACKETS.sub(" ", text[:_LONGEST_HEADER]))
    known = any(word in _meanings(role) for role in vocabulary.FIELDS)
    return len(word) > 1 and (known or bool(product_rank(text)) or is_row_labels(text))


def without_caption(text: str) -> str:
    """Without the "Sum of" that a pivot table puts before the name of its figures."""
    return _CAPTION.sub("", text)


def is_caption_row(texts: Iterable[str]) -> bool:
    """Whether this is the row above a pivot table's header, which starts with "Sum of"."""
    return bool(_CAPTION.match(next(filter(None, texts), "")))


def is_row_labels(text: str) -> bool:
    """Whether this is "Row Labels", the corner cell of a pivot table in compact form."""
    return squashed(text) in word_set(vocabulary.ROW_LABELS)


def role_in_title(title: str) -> TableRole | None:
    words = set(words_of(title))
    roles = [role for role, titles in vocabulary.TITLES.items() if words & set(titles.split())]
    return roles[0] if len(roles) == 1 else None


def time_unit(text: str) -> str | None:
    """The unit of time that a header names, such as "week" for "Lead time (wks)"."""
    words = words_of(text)
    # A lone letter is a unit only at the end: in "délai d'envoi" it is not.
    named = [word for word in words[:-1] if len(word) > 1] + words[-1:]
    units = [_TIME_UNITS[word] for word in named if word in _TIME_UNITS]
    unit = min(units, key=DAYS.__getitem__, default=None)
    working = "working_day" in units or has_word(text, vocabulary.WORKING)
    return "working_day" if unit == "day" and working else unit


def duration_unit(text: str) -> str | None:
    """As `time_unit`, for a length of time: there "min" at the end stands for minutes."""
    return time_unit(text) or ("minute" if words_of(text)[-1:] == ["min"] else None)


def unknown_unit(header: str) -> str | None:
    """A unit in a header that is not understood, such as "shifts" in "Lead time (shifts)"."""
    bracket = _BRACKETS.search(header)
    words = words_of(bracket[0] if bracket else header)
    if not bracket:
        follows = len(words) > 1 and words[-2] in ("in", "en", "em", "w", "time", "leadtime", "lt")
        words = words[-1:] if follows else []
    known = word_set(f"{vocabulary.NO_UNITS} {vocabulary.PERIODS} {_EXTREMES} time")
    known |= _FILLERS | _SPREADS
    odd = [word for word in words if word.isalpha() and word not in known]
    return " ".join(words) if odd and words[0] != "l" else None


def is_unit(text: str) -> bool:
    """Whether a cell holds only a unit or a ruled line, as in a second header row."""
    return _UNITS.issuperset(words_of(text)) or bool(_BRACKETS.fullmatch(text))


def is_total(text: str) -> bool:
    words = words_of(text)
    return bool(words) and not _TOTALS.isdisjoint(("".join(words), words[0], words[-1]))


def totalled(text: str) -> str | None:
    """What a label is the total of: "north" for "North Total", and "" for "Grand Total"."""
    words = words_of(text)
    if "".join(words) in _TOTALS:
        return ""
    return "".join(words[1:] if words[0] in _TOTALS else words[:-1]) if is_total(text) else None

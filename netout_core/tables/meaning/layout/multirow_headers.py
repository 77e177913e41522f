"""A history's header of several rows, such as years above months or stores above products."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ...headers import is_caption_row, is_header_word, is_total, is_unit, time_unit, totalled
from ...reading.cells import Row, text_of
from ..dates import grain
from ..names import Names
from ..numerals import has_no_value, is_number

_MOST_LEVELS = 5
_SAMPLED = 200


class MultirowHeader(NamedTuple):
    """The header takes the rows from `top` to `bottom`, and the figures start at column `left`.

    Each of `levels` has a label for every column of figures, which is empty for a subtotal.
    """

    top: int
    bottom: int
    left: int
    header: list[str]
    levels: list[list[str]]


def find_multirow_header(rows: Sequence[Row], start: int, names: Names) -> MultirowHeader | None:
    """The header around the row at `start`, if it has several rows."""
    texts = [list(map(text_of, row.cells)) for row in rows[: start + _MOST_LEVELS + 1]]
    top = bottom = start
    while bottom + 2 < len(texts) and _continues_header(texts[bottom + 1], texts[bottom], names):
        bottom += 1
    lefts = [_first_figure(row, names) for row in texts[start : bottom + 1]]
    if bottom > start and not texts[start][0] and texts[bottom][0]:
        lefts.append(next(at for at, text in enumerate(texts[start]) if text))
    if (left := min((at for at in lefts if at is not None), default=None)) is None:
        return None
    while top > 0 and bottom - top < _MOST_LEVELS:
        above = texts[top - 1]
        if is_caption_row(above):
            break
        if not _is_level(above[left:], _levels(texts[top : bottom + 1], left, names), names):
            break
        top -= 1
    stacked = texts[top : bottom + 1]
    levels = _levels(stacked, left, names)
    if top == bottom or not levels:
        return None
    header = [
        next(filter(None, parts[::-1]), "")
        if at < left
        else " ".join(dict.fromkeys(filter(None, parts)))
        for at, parts in enumerate(zip(*stacked, strict=True))
    ]
    for at in range(left, len(header)):
        header[at] = " ".join(level[at] for level in levels if level[at]) or header[at]
    _name_bare_numbers(levels, texts[max(top - 1, 0) : bottom + 1], left)
    return MultirowHeader(top, bottom, left, header, levels)


def _are_consecutive(texts: Sequence[str]) -> bool:
    """Whether these are the numbers of weeks or months, which may start again."""
    numbers = [int(text) for text in texts if text.isdecimal() and len(text) < 3]
    steps = [two - one == 1 or two == 1 < one for one, two in pairwise(numbers)]
    return len(numbers) > len(texts) / 2 and bool(steps) and sum(steps) >= 0.8 * len(steps)


def _continues_header(row: list[str], above: list[str], names: Names) -> bool:
    """Whether the row below a row of the header is no data yet."""
    label, filled = row[0], [text for text in row[1:_SAMPLED] if text]
    if row == above or (label and (names.find(label) or not is_header_word(label))):
        return False
    if label and (not above[0] or above[0] == label):
        return True
    if filled and all(map(is_unit, filled)):
        return False
    numbers = [text for text in filled if is_number(text) or has_no_value(text)]
    if all(names.find(text) or grain(text) == "year" for text in numbers):
        return bool(label) or "" in above[1:] or len(set(above)) < len(above)
    return _are_consecutive(filled) and any(grain(text) for text in above[:_SAMPLED])


def _first_figure(row: list[str], names: Names) -> int | None:
    repeated = Counter(row)
    for at, text in enumerate(row[:_SAMPLED]):
        if at and text and (repeated[text] > 1 or grain(text) or names.find(text)):
            return at
    return None


def _is_level(cells: list[str], below: list[list[str]], names: Names) -> bool:
    """Whether a row above the header belongs to it, and is no title."""
    labels = [text for text in cells if text and totalled(text) is None]
    if not below or not cells[0]:
        return False
    columns = [parts for parts in zip(*below, strict=True) if any(parts)]
    repeats = len(set(columns)) < len(columns)
    timed = all(grain(text) for text in [*filter(None, below[0])][:3])
    longer = all(grain(text) in ("year", "quarter", "month") for text in labels[:_SAMPLED])
    nodes = all(map(names.find, labels)) and not any(map(names.find, below[0]))
    if labels and (nodes or (longer and timed)):
        return True
    return repeats and sum(totalled(text) != "" for text in cells if text) > 1


def _levels(rows: list[list[str]], left: int, names: Names) -> list[list[str]]:
    """The header's rows, with each label repeated to the right until the next one."""
    rows = [row for row in rows if any(row[left:])]
    levels = [[""] * len(row) for row in rows]
    carried = [""] * len(rows)
    for at in range(left, len(rows[0]) if rows else 0):
        parts = [row[at] for row in rows]
        for depth, text in enumerate(parts):
            if text and text != carried[depth]:
                carried[depth:] = [text, *[""] * (len(rows) - depth - 1)]
        total = any(_is_subtotal(text, levels, at, names) for text in parts)
        if parts[-1] and all(carried) and not total:
            for level, text in zip(levels, carried, strict=True):
                level[at] = text
    return levels


def _is_subtotal(text: str, levels: list[list[str]], at: int, names: Names) -> bool:
    """Whether a column is a total. "Colgate Total" is a product, unless it follows "Colgate"."""
    if not is_total(text) or names.find(text):
        return False
    of = totalled(text)
    return not of or any(totalled(f"{level[at - 1]} total") == of for level in levels)


def _name_bare_numbers(levels: list[list[str]], rows: list[list[str]], left: int) -> None:
    """Turn 5 into W5, in place, where a caption nearby says that the numbers are weeks."""
    captions = [text for row in rows for text in row[: left + _MOST_LEVELS] if not grain(text)]
    if any(time_unit(text) == "week" for text in captions):
        for level in levels:
            level[:] = [
                f"W{text}" if text.isdecimal() and len(text) < 3 else text for text in level
            ]

"""Scenario files in and out."""

import json
import os
import re
import warnings
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import ScenarioError, quoted
from ..scenario import Scenario, limits, parse, require_scenario
from .decoding import decode_or_guess
from .writing import write_bytes

_MOST_FIELDS = 100
# Past this many fields in all, listing a fault for each could take minutes and gigabytes.
_MOST_FIELDS_LISTED = 150_000
_JSON_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_NOT_BRACKETS = bytes(byte for byte in range(256) if byte not in b"[]{}")


def load(source: str | os.PathLike[str] | dict[str, Any]) -> Scenario:
    """Read a scenario from a JSON file, or from the dict that such a file holds.

    A well-formed scenario loads even if it cannot run yet: `simulate` then says why.

    Parameters
    ----------
    source : path or dict

    Returns
    -------
    Scenario

    Raises
    ------
    ScenarioError
        It lists every field that is unknown, missing or wrong.

    Examples
    --------
    >>> nodes = [{"id": "Mill", "kind": "source"}, {"id": "Shop"}]
    >>> edges = [{"from": "Mill", "to": "Shop", "fraction": 1, "lead_time": 2}]
    >>> netout.load({"version": 1, "nodes": nodes, "edges": edges})
    <Scenario "Untitled": 2 nodes, 1 edge, 50 periods>
    """
    if not isinstance(source, str | os.PathLike):
        return parse(source)
    scenario, notice = read_scenario(read_bytes(source))
    if notice:
        warnings.warn(notice, UnicodeWarning, stacklevel=2)
    return scenario


def read_scenario(raw: bytes) -> tuple[Scenario, str | None]:
    """A file's scenario, and a notice if its encoding had to be guessed."""
    _check_size(len(raw), "The scenario")
    if raw.startswith(b"PK\x03\x04"):
        raise ScenarioError(
            "This is a workbook or an archive, not JSON. Import it to get a scenario."
        )
    text, guess = decode_or_guess(raw)
    notice = f"The file was read as {guess}. If names look wrong, save it as UTF-8."
    return loads(text), guess and notice


def loads(content: str | bytes) -> Scenario:
    if isinstance(content, bytes):
        return read_scenario(content)[0]
    _check_size(len(content), "The scenario")
    return parse(parse_json(content), list_all=content.count(":") <= _MOST_FIELDS_LISTED)


def save(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write a scenario as a JSON file, which `load`, the command and the dashboard all open.

    Parameters
    ----------
    scenario : Scenario
    path : path
        A file that is there already is replaced.

    Examples
    --------
    >>> scenario = netout.example("one-shop")
    >>> netout.save(scenario, "shop.json")
    >>> netout.load("shop.json") == scenario
    True
    """
    require_scenario(scenario)
    write_bytes(path, dumps(scenario).encode())


def dumps(scenario: Scenario) -> str:
    """JSON with a line for each node and edge, which reads and diffs well."""

    def written(value: Any) -> str:
        if isinstance(value, list) and value:
            return "[\n" + ",\n".join(f"    {written(item)}" for item in value) + "\n  ]"
        return json.dumps(_without_point_zero(value), ensure_ascii=False)

    fields = (f'  "{name}": {written(value)}' for name, value in scenario.to_dict().items())
    return "{\n" + ",\n".join(fields) + "\n}\n"


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """A file's content, refused before it is read if it is past the size limit."""
    try:
        with Path(path).open("rb") as file:
            _check_size(os.fstat(file.fileno()).st_size, str(path))
            raw = file.read(limits.FILE_BYTES + 1)  # a pipe does not tell its size
    except OSError as error:
        raise ScenarioError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    _check_size(len(raw), str(path))
    return raw


def parse_json(text: str) -> Any:
    text = text.lstrip("\ufeff")
    if not text.strip():
        raise ScenarioError("The file is empty. Choose a scenario saved as JSON.")
    _check_brackets(text)
    wide: list[dict[str, Any]] = []
    try:
        data = json.loads(text, object_pairs_hook=lambda pairs: _without_repeats(pairs, wide))
    except json.JSONDecodeError as error:
        raise ScenarioError(
            f"Line {error.lineno}, column {error.colno}: this is not valid JSON ({error.msg}). "
            "Mend the file there, or import it if it is a table."
        ) from None
    except ScenarioError:
        raise
    except ValueError:
        raise ScenarioError("A number in the file has thousands of digits. Shorten it.") from None
    _check_widths(wide, data)
    return data


def _check_size(size: int, subject: str) -> None:
    if size > limits.FILE_BYTES:
        most = limits.FILE_BYTES // 2**20
        raise ScenarioError(
            f"{subject} is larger than the limit of {most} MB. Split or shorten it."
        )


def _check_brackets(text: str) -> None:
    outside_strings = _JSON_STRING.sub("", text).encode("ascii", "ignore")
    brackets = np.frombuffer(outside_strings.translate(None, _NOT_BRACKETS), np.uint8)
    steps = np.where((brackets == ord("[")) | (brackets == ord("{")), np.int8(1), np.int8(-1))
    # A depth moves by one, so it passes the limit long before an int8 could wrap.
    if np.cumsum(steps, dtype=np.int8).max(initial=0) > limits.NESTING:
        raise ScenarioError(f"The JSON nests deeper than {limits.NESTING} levels: not a scenario.")
    if len(brackets) > 2 * limits.CONTAINERS:
        raise ScenarioError(
            f"The JSON has more than {limits.CONTAINERS:,} objects and lists. Split the network."
        )


def _check_widths(wide: list[dict[str, Any]], data: Any) -> None:
    """Only a product's "nodes", which has a field for each node, may be a wide object."""
    products = data.get("products") if isinstance(data, dict) else None
    listed = products if wide and isinstance(products, list) else []
    allowed = {id(product.get("nodes")) for product in listed if isinstance(product, dict)}
    for fields in wide:
        if id(fields) not in allowed:
            raise _too_wide(len(fields), next(iter(fields)))


def _too_wide(count: int, first: str) -> ScenarioError:
    return ScenarioError(
        f"An object has {count:,} fields, from {quoted(first)} on: this is not a "
        'scenario. Give "nodes" and "edges" as lists, in [ ].'
    )


def _without_repeats(pairs: list[tuple[str, Any]], wide: list[dict[str, Any]]) -> dict[str, Any]:
    if len(pairs) > limits.NODES:
        raise _too_wide(len(pairs), pairs[0][0])
    fields = dict(pairs)
    if len(pairs) > _MOST_FIELDS:
        wide.append(fields)
    if len(fields) < len(pairs):
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        owner = f" of node {quoted(fields['id'])}" if "id" in fields else ""
        raise ScenarioError(f"The field {quoted(name)}{owner} is given twice. Keep one.")
    return fields


def _without_point_zero(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _without_point_zero(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_without_point_zero(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value

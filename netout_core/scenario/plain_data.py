"""From the values that a Python program has at hand to those of a scenario file."""

import datetime
from collections.abc import Mapping
from typing import Any

from .values import Part


def as_file_data(value: Any) -> Any:
    """Parts become dicts, and numpy's and pandas' numbers and arrays Python's own.

    Anything else is left for `parse` to accept or to refuse.
    """
    if isinstance(value, Part):
        return value.model_dump(mode="json", exclude_defaults=True)
    if isinstance(value, Mapping):
        return {as_file_data(key): as_file_data(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple | range):
        return [as_file_data(entry) for entry in value]
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    return value.tolist() if hasattr(value, "tolist") else value

"""Scenarios as bytes: JSON files, text decoding and share links."""

from .code_pages import likely_code_pages
from .decoding import decode, decode_or_guess
from .links import LinkFormat, compact, from_fragment, to_fragment
from .scenario_files import dumps, load, loads, read_bytes, read_scenario, save
from .writing import refuse_to_overwrite, write_bytes

__all__ = [
    "LinkFormat",
    "compact",
    "decode",
    "decode_or_guess",
    "dumps",
    "from_fragment",
    "likely_code_pages",
    "load",
    "loads",
    "read_bytes",
    "read_scenario",
    "refuse_to_overwrite",
    "save",
    "to_fragment",
    "write_bytes",
]

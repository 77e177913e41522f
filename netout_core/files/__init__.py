"""Scenarios as bytes: JSON files, text decoding and share links."""

from .code_pages import likely_readings
from .decoding import decode, decode_or_guess
from .links import from_fragment, to_fragment
from .scenario_files import dumps, load, loads, read_bytes, read_scenario, save, write_bytes

__all__ = [
    "decode",
    "decode_or_guess",
    "dumps",
    "from_fragment",
    "likely_readings",
    "load",
    "loads",
    "read_bytes",
    "read_scenario",
    "save",
    "to_fragment",
    "write_bytes",
]

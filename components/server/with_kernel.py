"""Loads the kernel on import, since a fork server can be told only which modules to import."""

from netout_core.simulation import kernel

kernel.load_if_compiled()

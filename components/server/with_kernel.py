"""Importing this loads the kernel: the one way to have a fork server do so."""

from netout_core.simulation import kernel

kernel.load_if_compiled()

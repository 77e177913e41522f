"""The uniform numbers behind every draw. Stored scenarios depend on them: never change them."""

import hashlib
from functools import lru_cache

import numpy as np

from ..arrays import Floats

# Each replication reads its own stretch of a random stream, longer than any run. The length is
# odd and irregular because PCG's states a power of two apart share their low bits.
_STRETCH = 0x9E3779B97F4A7C15
# Many short runs spend their time on jumping to each stretch, and edit after edit asks for the same
# ones. So the latest such blocks are kept, in at most 39 MB.
_KEPT_BLOCKS, _MOST_KEPT_NUMBERS, _LONGEST_KEPT_RUN, _LEAST_KEPT_RUNS = 48, 100_000, 500, 32


def uniforms(seed: int, name: str, replications: range, periods: range) -> Floats:
    """By (replication, period). A period has the same number whichever others are drawn with it.

    A node's stream has its name. Other streams' names hold a NUL, which no node's can.
    """
    key = hashlib.blake2b(f"{seed}:{name}".encode(), digest_size=16).digest()
    runs, length = len(replications), len(periods)
    if length <= _LONGEST_KEPT_RUN and _LEAST_KEPT_RUNS <= runs <= _MOST_KEPT_NUMBERS / (
        length or 1
    ):
        return kept_uniforms(key, replications, periods).copy()
    return _from_stream(key, replications, periods)


def _from_stream(key: bytes, replications: range, periods: range) -> Floats:
    stream = np.random.PCG64(int.from_bytes(key))
    advance, fill = stream.advance, np.random.Generator(stream).random
    chance = np.empty((len(replications), len(periods)))
    position = 0
    for row, replication in zip(chance, replications, strict=True):
        first = replication * _STRETCH + periods.start
        advance((first - position) % 2**128)
        fill(out=row)
        position = first + len(row)
    return np.maximum(chance, 1e-17, out=chance)


kept_uniforms = lru_cache(maxsize=_KEPT_BLOCKS)(_from_stream)

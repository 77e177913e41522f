"""The uniform numbers behind every draw. Stored scenarios depend on them: never change them."""

import hashlib

import numpy as np

from ..arrays import Floats

# Each replication reads its own stretch of a random stream, longer than any run. The length is
# odd and irregular because PCG's states a power of two apart share their low bits.
_STRETCH = 0x9E3779B97F4A7C15


def uniforms(seed: int, name: str, replications: range, periods: range) -> Floats:
    """By (replication, period). A period has the same number whichever others are drawn with it.

    A node's stream has its name. Other streams' names hold a NUL, which no node's can.
    """
    key = hashlib.blake2b(f"{seed}:{name}".encode(), digest_size=16).digest()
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

"""Nodes that a search moves together, where there are too many to move one by one.

That is past 16 suppliers in a plan, 40 stock nodes in a tuning, or 8 nodes with an order cost when
lot sizes are chosen. Shops are still fitted to a goal one by one.
"""

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...model import Model


def groups_of(model: Model, chosen: Flags, most: int = 16) -> Ints:
    """A number for each `chosen` node, and −1 elsewhere.

    Past `most`, nodes share one if they have a like role, and a like lead time from the sources.
    """
    network = model.network
    groups, places = np.full(network.size, -1), np.flatnonzero(chosen)
    if len(places) <= most:
        groups[places] = np.arange(len(places))
        return groups
    feeds_supplier = network.passed_up(network.supplies.astype(float)) > 0
    roles = np.select([~network.supplies, model.has_demand, feeds_supplier], [0, 1, 2], 3)[places]
    depths, bands = network.depth[places].round(6), np.zeros(len(places), np.intp)
    for role in np.unique(roles):
        alike = depths[roles == role]
        bands[roles == role] = np.searchsorted(np.quantile(alike, [0.15, 0.4, 0.7]), alike)
    groups[places] = np.unique(4 * bands + roles, return_inverse=True)[1]
    return groups


def members_of(groups: Ints) -> Floats:
    """1 where a node is in a group, by (node, group)."""
    return np.asarray(groups[:, None] == np.arange(groups.max() + 1), float)

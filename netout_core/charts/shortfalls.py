"""What a node lacks in a run: goods that its customers wait for, or that it owes to other nodes."""

import numpy as np

from ..arrays import NEGLIGIBLE, Flags, Floats
from ..model import Model
from ..simulation import Run


def owed(run: Run) -> Floats:
    """To customers and to other nodes together, with the rows of `run.stock`."""
    backlog = run.on_hand - run.stock
    return np.where(backlog > NEGLIGIBLE, backlog, 0)


def unmet(run: Run) -> Floats:
    """The demand that was not served in the period it came."""
    return np.maximum(run.demand - run.served, 0)


def fails_customers(model: Model, run: Run) -> Flags:
    """Where customers wait or have just left, with the rows of `run.stock`. This alone is red.

    A shop that also supplies others serves its customers first, so its backlog need not be theirs.
    """
    failing: Flags = (owed(run) > 0) & model.has_demand & ~model.network.supplies
    failing[1:] |= unmet(run) > NEGLIGIBLE
    return failing

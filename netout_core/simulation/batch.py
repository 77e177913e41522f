"""Runs that are made together: what either engine is given."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints
from ..errors import ScenarioError
from ..model import Draws, Model
from ..scenario import PolicyName
from .outlook import Outlook, outlook_of


@dataclass(frozen=True)
class Batch:
    """`targets` and `min_orders` are by (node, set).

    Run number i takes the set `set_of[i]`, and the replication `draw_of[i]` of `draws`.
    """

    model: Model
    policy: PolicyName
    draws: Draws
    targets: Floats
    min_orders: Floats
    set_of: Ints
    draw_of: Ints

    @classmethod
    def of(
        cls,
        model: Model,
        policy: PolicyName,
        draws: Draws,
        targets: Floats | None = None,
        min_orders: Floats | None = None,
    ) -> "Batch":
        """Each set on every replication, set after set. The scenario gives what is left out."""
        size, replications = model.network.size, draws.replications
        given = (
            model.targets(policy) if targets is None else targets,
            model.min_orders(policy) if min_orders is None else min_orders,
        )
        columns = [part.reshape(size, -1) for part in given]
        both = np.empty((2, size, max(part.shape[1] for part in columns)))
        both[0], both[1] = columns
        if len(draws.delays) != len(model.network.late_edges):
            raise ValueError("The draws are those of another network.")
        runs = np.divmod(np.arange(both.shape[2] * replications), replications)
        return cls(model, policy, draws, both[0], both[1], *runs)

    def __len__(self) -> int:
        return len(self.set_of)

    def part(self, runs: range) -> "Batch":
        if runs.start == 0 and runs.stop >= len(self):
            return self
        chosen = slice(runs.start, runs.stop)
        return replace(self, set_of=self.set_of[chosen], draw_of=self.draw_of[chosen])

    @property
    def periods(self) -> int:
        return len(self.draws.demand)

    @property
    def outlook(self) -> Outlook | None:
        return outlook_of(self.model, self.policy, range(-self.draws.run_in, self.periods))

    @property
    def initial_stock(self) -> Floats:
        """By (node, set). A node that starts at its target starts at the first period's."""
        if outlook := self.outlook:
            return self.model.initial_stock(self.targets + outlook.move[0, :, None])
        return self.model.initial_stock(self.targets)

    def runaway(self) -> ScenarioError:
        return ScenarioError(
            f"Orders grow without bound under the {self.policy} policy: the forecast feeds on "
            "itself. Use a longer window, a smaller alpha or a lower gain."
        )

"""A choice that is added to the format stops both engines until they know what it means."""

import pytest

from netout_core.model import Model, draw
from netout_core.scenario import GeneratedDemand, Part
from netout_core.simulation import Batch, kernel
from netout_core.simulation.stepping import step_through
from tests.builders import poisson, shop

SHOP = shop(poisson(9))


class Damped(Part):
    kind: str = "damped"
    window: int = 3


class Gamma(GeneratedDemand):
    mean: float = 9
    sd: float = 4


def with_demand(demand):
    return {"nodes": (SHOP.nodes[0].model_copy(update={"demand": demand}), SHOP.nodes[1])}


@pytest.mark.parametrize("engine", [kernel.run_paths, step_through])
@pytest.mark.parametrize(
    ("change", "policy"),
    [
        ({"forecast": Damped()}, "local"),
        ({"shortage": "half_lost"}, "local"),
        ({"start": "empty"}, "local"),
        (with_demand(Gamma(kind="gamma")), "local"),
        ({}, "central"),
    ],
    ids=["forecast", "shortage", "start", "demand", "policy"],
)
def test_an_unknown_choice_is_not_taken_for_another(change, policy, engine):
    with pytest.raises(AssertionError, match="unreachable"):
        model = Model(SHOP.model_copy(update=change))
        engine(Batch.of(model, policy, draw(model), model.targets("local")))

import json

import numpy as np
import pytest

import netout_core as netout
from tests.support import CASES

NAMES = sorted(path.name.removesuffix(".expected.json") for path in CASES.glob("*.expected.json"))


@pytest.mark.parametrize("policy", ["networked", "local"])
@pytest.mark.parametrize("name", NAMES)
def test_series_match_the_reference_implementation(name, policy, either_engine):
    run = netout.simulate(netout.load(CASES / f"{name}.json"), policy)
    expected = json.loads((CASES / f"{name}.expected.json").read_text())[policy]
    for series in ("stock", "orders", "served", "on_hand"):
        wanted = np.array([expected[series][node] for node in run.nodes]).T
        np.testing.assert_allclose(getattr(run, series), wanted, rtol=0, atol=1e-6, err_msg=series)
    for measure, value in expected.get("metrics", {}).items():
        assert run.metrics[measure] == pytest.approx(value, rel=0, abs=1e-6)

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netout_core as netout
from netout_core.scenario import late_from_share, late_from_spread
from tests.strategies import seeded


@pytest.mark.parametrize(
    ("on_time", "late_by", "late"),
    [
        (0.8, 2, [0, 0.2]),
        (0.5, 1.4, [0.3, 0.2]),
        (0.9, 0.3, [0.1]),
        (0, 1, [1]),
        (1, 5, []),
    ],
)
def test_the_share_that_is_not_on_time_is_late_by_that_much(on_time, late_by, late):
    assert late_from_share(on_time, late_by) == late


@pytest.mark.parametrize(
    ("mean", "sd", "wanted"),
    [(4, 0, (4, [])), (4.5, 0.5, (4, [0.5])), (4.1, 0.2, (4, [0.1])), (4, 0.4, (3, [0.84, 0.08]))],
)
def test_narrow_lead_times_stay_beside_their_mean(mean, sd, wanted):
    assert late_from_spread(mean, sd) == wanted


@seeded(300)
@given(st.floats(0, 60), st.floats(0, 2), st.integers(1, 3))
def test_the_chances_have_the_stated_mean_and_spread(room, ratio, least):
    mean, sd = least + room, min(room * ratio, 20)
    lead_time, late = late_from_spread(mean, sd, least)
    chances = np.array([1 - sum(late), *late])
    times = lead_time + np.arange(len(chances))
    assert lead_time >= least
    assert chances[0] > 0
    assert chances.min() >= 0
    assert chances @ times == pytest.approx(mean, rel=2e-3)
    smallest = (mean % 1 * (1 - mean % 1)) ** 0.5
    spread = (chances @ (times - mean) ** 2) ** 0.5
    assert spread == pytest.approx(max(sd, smallest), rel=0.01, abs=0.01)


@pytest.mark.parametrize(
    ("work_out", "stated", "words"),
    [
        (late_from_share, (1.2, 1), "between 0 and 100%"),
        (late_from_share, (0.5, 1e9), "0 to 1,000 periods"),
        (late_from_spread, (1, 0.5), "cannot vary"),
        (late_from_spread, (0.5, 0), "between 1 and"),
        (late_from_spread, (3, -1), "negative"),
        (late_from_spread, (900, 500), "over 1,000 periods late"),
    ],
)
def test_what_no_chances_can_give_is_refused(work_out, stated, words):
    with pytest.raises(netout.ScenarioError, match=words):
        work_out(*stated)

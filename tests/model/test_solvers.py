import numpy as np
import pytest
from scipy import sparse

from netout_core import ScenarioError
from netout_core.model import for_any_network, solve_once, solvers


def tangle(size, reach, kept):
    """Each node passes the share `kept` of its orders to three suppliers in its own stretch of
    `reach` nodes. With no reach, they are its neighbours on one long ring."""
    buyers = np.arange(size).repeat(3)
    if reach:
        suppliers = buyers // reach * reach + np.random.default_rng(1).integers(0, reach, 3 * size)
    else:
        suppliers = (buyers + np.tile([-1, 1, 2], size)) % size
    return sparse.csr_array((np.full(3 * size, kept / 3), (suppliers, buyers)), shape=(size, size))


@pytest.mark.parametrize(
    ("size", "reach", "kept"),
    [(700, 700, 0.6), (700, 700, 0.999), (700, 10, 0.9), (9000, 9000, 0.999), (9000, 0, 0.999)],
)
def test_every_way_of_solving_inverts_b(size, reach, kept):
    shares = tangle(size, reach, kept)
    demand = np.random.default_rng(1).normal(size=(size, 4)) * [1, 1e6, 0, 0]
    demand[5, 3] = 1
    solve = for_any_network(shares)
    for carried in (solve(demand), solve_once(shares, demand)):
        error = (carried - shares @ carried - demand) / [1, 1e6, 1, 1]
        np.testing.assert_allclose(error, 0, atol=1e-9)
    np.testing.assert_allclose(solve(demand[:, 0]), solve(demand)[:, 0], atol=1e-9)


def test_a_wide_tangle_is_never_factorised(monkeypatch):
    """Its factors would fill in, and take minutes in which nothing could stop them."""
    monkeypatch.delattr("scipy.sparse.linalg.splu")
    # All orders are passed on until they reach a source: 1 / (1 − 0.95) times on average.
    assert for_any_network(tangle(20_000, 20_000, 0.95))(np.ones(20_000)).mean() == pytest.approx(
        20
    )

    monkeypatch.setattr(solvers, "_MOST_ROUNDS", 2)
    both = sparse.block_diag([tangle(9000, 9000, 0.95), tangle(3000, 0, 0.9999)], "csr")
    with pytest.raises(ScenarioError, match="do not settle within the limit"):
        for_any_network(sparse.csr_array(both))(np.arange(12_000.0))

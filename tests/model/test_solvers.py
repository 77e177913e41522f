import numpy as np
import pytest
from scipy import sparse

from netout_core.model.solvers import for_any_network

SIZE = 700


def tangle(suppliers, kept):
    """Each node passes the share `kept` of its orders to three suppliers."""
    buyers = np.arange(SIZE).repeat(3)
    return sparse.csr_array((np.full(3 * SIZE, kept / 3), (suppliers, buyers)), shape=(SIZE, SIZE))


@pytest.mark.parametrize(("reach", "kept"), [(SIZE, 0.6), (SIZE, 0.999), (10, 0.9)])
def test_every_way_of_solving_inverts_b(reach, kept):
    rng = np.random.default_rng(1)
    shares = tangle(
        np.arange(SIZE).repeat(3) // reach * reach + rng.integers(0, reach, 3 * SIZE), kept
    )
    demand = rng.normal(size=(SIZE, 2))
    solve = for_any_network(shares)
    np.testing.assert_allclose(solve(demand) - shares @ solve(demand), demand, atol=1e-9)
    np.testing.assert_allclose(solve(demand[:, 0]), solve(demand)[:, 0])

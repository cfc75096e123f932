import pytest

from interp.experiments.studies import bench


def test_the_benchmark_fits_exponents_and_compares_with_every_peer():
    assert bench.growth_exponent({30: 1, 100: 1e-4, 1000: 1e-2}) == pytest.approx(2)
    text = bench.solve_tables([8], 0) + bench.reuse_table(8, 0)
    for name in ("LAPACK", "chebfit", "compensated", "remove, then add", "lu_solve, 1000 columns"):
        assert name in text

import pytest

from interp.experiments.studies.bench import methods, races


def test_the_benchmark_fits_exponents_and_compares_with_every_peer():
    assert methods.growth_exponent({30: 1, 100: 1e-4, 1000: 1e-2}) == pytest.approx(2)
    text = methods.solve_tables([3], 0) + races.race_table(3, 0)
    for name in ("LAPACK", "chebfit", "then add", "lu_solve", "deriv", "dct", "script", "mpmath"):
        assert name in text

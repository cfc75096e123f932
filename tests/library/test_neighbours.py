"""The library leaves mpmath's precision alone, and can be called from several threads."""

from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest

import interp

pytestmark = pytest.mark.filterwarnings("ignore::interp.ConditioningWarning")


def work(n):
    x = np.geomspace(1e-6, 1, n)
    results = []
    for f in (x, [mpmath.mpf(t) for t in x]):
        for basis in ("legendre-orthonormal", f"jacobi:{n % 3}:1/7"):
            p = interp.Interpolant(x, f, basis=basis, domain=(0, 2))
            p.add(1.5, 1.5)
            p.remove(x[0])
            results += [*p.coef, p.norm(), p(0.3), *p.convert(basis="hermite").coef]
    return results


@pytest.mark.slow
def test_mpmaths_precision_is_never_set(monkeypatch):
    for name in ("prec", "dps"):
        original = getattr(type(mpmath.mp), name)

        def guarded(context, value, original=original):
            assert context is not mpmath.mp
            original.fset(context, value)

        monkeypatch.setattr(type(mpmath.mp), name, property(original.fget, guarded))
    assert len(work(24)) == 200


@pytest.mark.slow
def test_threads_get_the_same_results():
    sizes = range(8, 24, 2)
    with mpmath.workdps(30), ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, sizes)) == list(map(work, sizes))
        assert mpmath.mp.dps == 30

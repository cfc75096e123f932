"""Any nodes, values, shape and route give the documented type, and are right or else warn."""

import random
import warnings
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest

import interp
from truth import chebyshev_nodes, exact_lagrange, relative_error, to_mpf

DIGITS, SPAN, BIG = 30, 2048, 2**70 + 1


def each(convert, dtype=object):
    return lambda v: np.frompyfunc(convert, 1, 1)(np.array(v, object)).astype(dtype)


def table(v):
    frame = pd.DataFrame(each(float, "f4")(v).reshape(len(v), -1))
    return frame[0] if v.ndim == 1 else frame.astype({0: "Float32"})


# Each takes the integers 0 … SPAN, and holds them exactly.
NODES = {
    "float16": lambda k: k.astype("f2"),
    "float32": lambda k: k.astype("f4"),
    "float64": lambda k: k.astype("f8"),
    "big integers": lambda k: [BIG + int(i) for i in k],
    "fractions": lambda k: [Fraction(int(i), 3) for i in k],
    "decimals": lambda k: tuple(Decimal(int(i)) / 10 for i in k),
    "mpmath": lambda k: [mpmath.mpf(int(i)) for i in k],
    "pandas": lambda k: pd.Series(k, dtype="Int64"),
    "dates": lambda k: np.datetime64("2020-01-01", "ms") + 7 * k,
    "durations": lambda k: pd.to_timedelta(k, "min"),
}
# Each takes fractions. With it go the bits that it rounds them to, and the factor that it applies.
VALUES = {
    "float16": (each(float, "f2"), 11, 1),
    "float32": (each(float, "f4"), 24, 1),
    "float64": (each(float, "f8"), 53, 1),
    "complex64": (lambda v: each(float, "c8")(v) * 1j, 24, 1j),
    "complex128": (lambda v: each(float, "c16")(v) * 1j, 53, 1j),
    "big integers": (each(lambda v: int(v * BIG * 10**60)), None, BIG * 10**60),
    "fractions": (each(Fraction), None, 1),
    "decimals": (each(lambda v: Decimal(f"{v * 10**60 // 1}e-60")), None, 1),
    "mpmath": (each(to_mpf), 103, 1),
    "complex mpmath": (each(lambda v: 1j * to_mpf(v)), 103, 1j),
    "list": (lambda v: each(float)(v).tolist(), 53, 1),
    "list of float32": (lambda v: list(each(float, "f4")(v)), 24, 1),
    "pandas": (table, 24, 1),
}
SHAPES = [(), (), (1,), (15,), (16,), (31,), (32,), (33,), (2, 3), (4, 8)]


def by_updates(x, f, domain):
    def rows(v, places):
        return v.iloc[places] if hasattr(v, "iloc") else v[places]

    p = interp.Interpolant(rows(x, slice(2, None)), rows(f, slice(2, None)), domain=domain)
    with warnings.catch_warnings(action="ignore"):
        p.add(rows(x, slice(2)), rows(f, slice(2)))
        p.remove(rows(x, slice(3, 4)))
    p.add(rows(x, slice(3, 4)), rows(f, slice(3, 4)))
    return p.coef


def by_derivatives(x, f, domain):
    is_vector, dtype = np.ndim(f) == 1, "f4" if isinstance(f, pd.DataFrame) else None
    return interp.from_derivatives(
        x, f if is_vector else [[v] for v in np.asarray(f, dtype)], domain=domain
    ).coef


# With each route goes its bound on the error, for n + 1 nodes.
ROUTES = {
    "solve": (interp.solve, lambda count, eps: eps),
    "Interpolant": (
        lambda x, f, domain: interp.Interpolant(x, f, domain=domain).coef,
        lambda count, eps: eps,
    ),
    "updates": (by_updates, lambda count, eps: 10 * count**2 * eps),
    "from_derivatives": (by_derivatives, lambda count, eps: eps),
    "plan": (lambda x, f, domain: interp.factor(x, domain=domain).solve(f), None),
    "bph": (lambda x, f, domain: interp.solve(x, f, method="bph", domain=domain), None),
}


def exactly(value):
    value = value.item() if isinstance(value, np.generic) else value
    return (
        Fraction(*mpmath.libmp.to_rational(value._mpf_))
        if hasattr(value, "_mpf_")
        else Fraction(value)
    )


def draw(seed):
    choose = random.Random(seed).choice
    names = list(VALUES)[seed % 13], list(NODES)[seed // 13 % 10], choose(list(ROUTES))
    shape = choose(SHAPES[:-2] if names[0] == "pandas" else SHAPES)
    # Evenly spaced nodes amplify errors 30 times at 11 nodes, 2e5 times at 26, and 2e10 at 43.
    count = choose(
        [5, 11, 26, 43] if len(shape) == 0 or "mpmath" not in "".join(names) else [5, 11]
    )
    return *names, shape, count, choose([chebyshev_nodes, lambda n: np.linspace(-1, 1, n + 1)])


@pytest.mark.slow
@pytest.mark.parametrize("batch", range(10))
def test_right_or_it_says_so(batch):
    for seed in range(batch, 390, 10):
        with mpmath.workdps(DIGITS):
            check(*draw(seed))


def check(values, nodes, route, shape, count, family):
    what = values, nodes, route, shape, count
    (convert, bits, factor), (solve, bound) = VALUES[values], ROUTES[route]
    k = np.round((family(count - 1) + 1) * SPAN / 2).astype(int)
    t = np.array([Fraction(int(i), SPAN // 2) - 1 for i in k])
    scales = 1 + np.arange(np.prod(shape, dtype=int)).reshape(shape).astype(object) % 2
    f, x = convert(np.multiply.outer(t * t / 3 + 1, scales)), NODES[nodes](k)
    with warnings.catch_warnings(record=True, action="always") as caught:
        c = solve(x, f, domain=NODES[nodes](np.array([0, SPAN])))
    assert {w.category for w in caught} <= {interp.ConditioningWarning}

    is_multi = "mpmath" in values + nodes
    is_single = nodes in ("float16", "float32") and bits in (11, 24)
    eps = +mpmath.eps if is_multi else 2.0**-23 if is_single else 2.0**-52
    code = "O" if is_multi else "dD"[factor == 1j] if not is_single else "fF"[factor == 1j]
    assert (c.dtype.char, c.shape) == (code, (count, *shape)), what
    if is_multi:
        assert set(map(type, c.flat)) == {mpmath.mpc if factor == 1j else mpmath.mpf}, what
    if family is chebyshev_nodes and bound:
        assert not caught, what

    c, f = c.reshape(count, -1)[:, -1], np.array(f, object).reshape(count, -1)[:, -1]
    if factor == 1j:
        assert not any(v.real for v in c), what
        c, f, factor = [v.imag for v in c], [v.imag for v in f], 1
    if bound or (family is chebyshev_nodes and not caught):
        allowed = bound(count, eps) if bound else eps**0.5
        assert relative_error(c, exact_lagrange(t, list(map(exactly, f)))) <= allowed, what
    if bound and not caught:  # then the rounding in the values has done little harm
        scale = factor * int(np.ravel(scales)[-1])
        truth = [Fraction(7, 6) * scale, 0, Fraction(scale, 6)] + [0] * (count - 3)
        assert relative_error(c, truth) <= max(eps, 2.0 ** (1 - bits) if bits else 0) ** 0.5, what

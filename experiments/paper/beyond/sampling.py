"""Compares the FFT with `solve` on sin(ωx), sampled at exact and at rounded Chebyshev nodes."""

from collections.abc import Callable, Sequence

import mpmath
import numpy as np
from matplotlib.figure import Figure

import interp

from ...output.figures.style import style_of
from ...problems.families import NODE_FAMILIES
from ...problems.precision import Array
from ...scoring.methods import cosine_transform
from ...scoring.target import norm
from .charts import Curve, chart, label

# The kinds of data, each named by the title of its panel.
TYPICAL = "Typical: sampled by a program"
EXACT_PRODUCT = "The same, if ωx is exact"
AT_COSINES = "At the exact cosines"
KINDS = (TYPICAL, EXACT_PRODUCT, AT_COSINES)

_SOLVERS: dict[str, Callable[[Array, Array], Array]] = {
    "fft": cosine_transform,
    "compensated": interp.solve,
}
_U = 2.0**-52  # the unit of ERR
_BITS = 120  # the precision of the samples and the exact coefficients, before they are rounded
_EXTRA_ORDERS = 40  # how far above n Miller's recurrence starts, for its starting error to die out

Errors = dict[tuple[str, str], dict[int, float]]  # by kind and method, and then by n


def frequency(kind: str, n: int) -> int:
    """The ω for degree n. With ten nodes a wave, the interpolant equals the Chebyshev series."""
    if kind == EXACT_PRODUCT:
        # For n = 25·2^k this is a power of two, by which x is multiplied exactly.
        return 8 * n // 25
    return 5 * n // 16


def sine_series(omega: int, n: int) -> Array:
    """The Chebyshev coefficients 2·(−1)^j·J_{2j+1}(ω) of sin(ωx), by Miller's recurrence."""
    with mpmath.workprec(_BITS):
        # Run downwards from an arbitrary start, the recurrence gives a multiple of the J_k(ω).
        start = n + _EXTRA_ORDERS
        bessel = [mpmath.mpf(0)] * (start + 2)
        bessel[start] = mpmath.mpf(1)
        for k in range(start, 0, -1):
            bessel[k - 1] = 2 * k * bessel[k] / omega - bessel[k + 1]

        # The identity J_0 + 2·J_2 + 2·J_4 + … = 1 tells which multiple it is.
        multiple = 2 * mpmath.fsum(bessel[::2]) - bessel[0]
        scale = 2 / multiple

        # The sine is odd, so its coefficients of even degree are 0.
        c = np.zeros(n + 1)
        for k in range(1, n + 1, 2):
            sign = (-1) ** (k // 2)
            c[k] = float(sign * bessel[k] * scale)
    return c


def _samples(kind: str, omega: int, x: Array) -> Array:
    """The correctly rounded sines, at the nodes x of A1 or at the cosines that they stand for."""
    n = len(x) - 1
    with mpmath.workprec(_BITS):
        if kind == AT_COSINES:
            angles = [omega * NODE_FAMILIES["A1"](i, n) for i in range(n + 1)]
        else:
            # The product ω·x is rounded to a float, as it is in a program.
            angles = (omega * x).tolist()
        return np.array([float(mpmath.sin(angle)) for angle in angles])


def _errors(kind: str, n: int) -> dict[str, float]:
    """Each method's ERR on the nodes A1."""
    x = np.array([float(NODE_FAMILIES["A1"](i, n)) for i in range(n + 1)])
    omega = frequency(kind, n)
    f = _samples(kind, omega, x)
    exact = sine_series(omega, n)

    errors = {}
    for method, solve in _SOLVERS.items():
        relative_error = norm(solve(x, f) - exact) / norm(exact)
        errors[method] = float(relative_error / _U)
    return errors


def measure(sizes: Sequence[int]) -> Errors:
    """ERR for each kind of data, at each size n."""
    errors: Errors = {}
    for kind in KINDS:
        for n in sizes:
            for method, error in _errors(kind, n).items():
                curve = errors.setdefault((kind, method), {})
                curve[n] = error
    return errors


def figure(errors: Errors) -> Figure:
    """A panel for each kind of data."""
    panels = {}
    for kind in KINDS:
        panels[kind] = [
            Curve(label(method), errors[kind, method], style_of(method)) for method in _SOLVERS
        ]
    title = "sin(ωx) on Chebyshev nodes: the FFT and the default typically differ little"
    return chart(title, panels, x_name="n", y_name="ERR")

"""‖P‖·‖P⁻¹‖ in O(n²) time and O(n) memory, by a few Krylov steps on each.

Neither matrix is stored: their rows come from recurrences. Scales are kept as logarithms, so the
result may lie far outside the range of a float.
"""

import math
from collections.abc import Callable, Iterator

import mpmath
import numpy as np

import interp
from interp._kernels.recurrence import next_value

from ..problems.precision import Array, Number
from .basis_rows import terms

_LARGE = 1e100

Rows = Callable[[], Iterator[Array]]


def estimate(x: Array, basis: str) -> tuple[Number, bool]:
    """The condition number, and whether it is no more than a lower bound."""
    with np.errstate(all="ignore"):
        recurrence = terms(basis, len(x), x)
        sizes = [scale + np.log(np.linalg.norm(row)) for row, scale in _columns(x, recurrence)]
        top = max(sizes)
        log_norm = top + _log_norm(
            lambda: (
                row * math.exp(min(scale - top, 700)) for row, scale in _columns(x, recurrence)
            ),
            len(x),
        )
        log_inverse = _log_inverse_norm(x, recurrence)
    if math.isfinite(log_inverse):
        return mpmath.exp(log_norm + log_inverse), False
    # σ_min is at most the norm of any column.
    return mpmath.exp(log_norm - min(filter(math.isfinite, sizes))), True


def _columns(x: Array, recurrence: tuple[Array, ...]) -> Iterator[tuple[Array, float]]:
    """Each p_k(x) as a vector and the logarithm of its scale."""
    previous, current, scale = np.zeros_like(x), np.ones_like(x), 0.0
    for alpha, beta, gamma in zip(*recurrence, strict=True):
        yield current, scale
        previous, current = current, next_value(x, current, previous, alpha, beta, gamma)
        size = math.sqrt(current @ current)
        if size > 0 and not 1 / _LARGE < size < _LARGE:
            previous, current, scale = previous / size, current / size, scale + math.log(size)


def _log_inverse_norm(x: Array, recurrence: tuple[Array, ...]) -> float:
    """Column i of P⁻¹ is η/(t − x_i) times a weight. NaN if that division is unstable."""
    if len(np.unique(x)) < len(x):
        return math.nan
    eta, log_scale = _node_polynomial(x[interp.order(x)], recurrence)
    logs = np.array([-np.log(abs(np.delete(x, i) - x[i])).sum() for i in range(len(x))])
    weights = np.exp(logs - logs.max())  # their signs do not change the norm
    alpha, beta, gamma = (np.append(row, (0, 0)) for row in recurrence)

    def rows(b: Array) -> Iterator[Array]:
        near = far = np.zeros_like(x)
        for k in range(len(x) - 1, -1, -1):
            near, far = (b[k + 1] + (x + beta[k + 1]) * near - gamma[k + 2] * far) / alpha[k], near
            yield near * weights

    disturbance = (abs(eta) * 1e-13 + 1e-300) * np.random.default_rng(0).standard_normal(len(eta))
    plain, disturbed = (sum(row @ row for row in rows(b)) for b in (eta, disturbance))
    if not disturbed < 1e-8 * plain < math.inf:
        return math.nan
    size = math.sqrt(plain)
    return float(
        logs.max() + log_scale + math.log(size) + _log_norm(lambda: rows(eta / size), len(x))
    )


def _node_polynomial(x: Array, recurrence: tuple[Array, ...]) -> tuple[Array, float]:
    """η, and the logarithm of the factor that makes it monic."""
    alpha, beta, gamma = recurrence
    eta, log_scale = np.ones(1), 0.0
    for count, root in enumerate(x, start=1):
        new = np.append(0, alpha[:count] * eta)
        new[:-1] -= (root + beta[:count]) * eta
        new[:-2] += gamma[1:count] * eta[1:]
        size = abs(new).max()
        eta, log_scale = new / size, log_scale + math.log(size)
    return eta, log_scale


def _log_norm(rows: Rows, count: int) -> float:
    """The logarithm of the largest singular value, from a Krylov space of AᵀA."""
    steps = 5 if count <= 5000 else 3  # each takes O(n²)
    vectors, images = np.zeros((2, steps, count))
    v = np.random.default_rng(0).standard_normal(count)
    for step in range(steps):
        for _ in range(2):
            v = v - (vectors @ v) @ vectors
            v /= np.linalg.norm(v) or 1
        for row in rows():
            images[step] += (row @ v) * row
        vectors[step], v = v, images[step]
    return float(np.log(np.linalg.eigvalsh(vectors @ images.T)[-1]) / 2)

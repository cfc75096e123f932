"""Estimates ‖P‖·‖P⁻¹‖ in O(n²) time and O(n) memory, by a few Krylov steps on each matrix.

P[i, k] = p_k(x_i). Neither matrix is stored: their rows come from recurrences. Scales are kept as
logarithms, so the result may lie far outside the range of a float.
"""

import math
from collections.abc import Callable, Iterator

import mpmath
import numpy as np

import interp
from interp import listings
from interp._for_harness import barycentric_weights, recurrence

from ..problems.precision import Array, Number

_RESCALE_AT = 1e100  # a column is rescaled once its norm is above this, or below 1 over it
_LARGEST_LOG = 700  # `math.exp` overflows a little above this

# To test the division for stability, η is disturbed by this much of each entry, plus a floor.
_RELATIVE_DISTURBANCE = 1e-13
_LEAST_DISTURBANCE = 1e-300
_STABLE_BELOW = 1e-8  # the largest accepted ratio of the squared norms of the change and of P⁻¹

# Each Krylov step takes O(n²), so a large matrix gets fewer.
_KRYLOV_STEPS = 5
_KRYLOV_STEPS_IF_LARGE = 3
_LARGE_MATRIX = 5000

# A matrix that is not stored: each call goes through its rows again.
_RowSource = Callable[[], Iterator[Array]]


def estimate(x: Array, basis: str | interp.Basis) -> tuple[Number, bool]:
    """The condition number, and whether it is no more than a lower bound."""
    with np.errstate(all="ignore"):
        recur = listings.recurrence(basis, len(x), x)
        log_column_norms = [
            log_scale + np.log(np.linalg.norm(column)) for column, log_scale in _columns(x, recur)
        ]
        log_norm = _log_matrix_norm(x, recur, max(log_column_norms))
        log_inverse_norm = _log_inverse_norm(x, recur)

    if math.isfinite(log_inverse_norm):
        return mpmath.exp(log_norm + log_inverse_norm), False

    # σ_min is at most the norm of any column.
    log_smallest_column = min(size for size in log_column_norms if math.isfinite(size))
    return mpmath.exp(log_norm - log_smallest_column), True


def _columns(x: Array, recur: Array) -> Iterator[tuple[Array, float]]:
    """Each column p_k(x) of P, as a scaled vector and the logarithm of its scale."""
    previous = np.zeros_like(x)
    current = np.ones_like(x)
    log_scale = 0.0
    for alpha, beta, gamma in zip(*recur, strict=True):
        yield current, log_scale
        following = recurrence.next_value(x, current, previous, alpha, beta, gamma)
        previous, current = current, following

        size = math.sqrt(current @ current)
        is_in_range = 1 / _RESCALE_AT < size < _RESCALE_AT
        if size > 0 and not is_in_range:
            previous = previous / size
            current = current / size
            log_scale += math.log(size)


def _log_matrix_norm(x: Array, recur: Array, log_largest_column: float) -> float:
    """log ‖P‖, found from Pᵀ scaled so that its largest row has norm 1."""

    def scaled_rows() -> Iterator[Array]:
        for column, log_scale in _columns(x, recur):
            log_factor = min(log_scale - log_largest_column, _LARGEST_LOG)
            yield column * math.exp(log_factor)

    return log_largest_column + _log_largest_singular_value(scaled_rows, len(x))


def _log_inverse_norm(x: Array, recur: Array) -> float:
    """log ‖P⁻¹‖, or NaN if the division that gives its columns is unstable.

    Column i is the node polynomial η divided by t − x_i, times the barycentric weight of x_i.
    """
    if len(np.unique(x)) < len(x):
        return math.nan

    eta, log_eta_scale = _node_polynomial(x[interp.order(x)], recur)
    weights = barycentric_weights(x)  # their signs do not change the norm
    log_scale = log_eta_scale - _log_excess_of_weights(x, weights)

    def rows(dividend: Array) -> Iterator[Array]:
        for quotients in _quotient_coefficients(dividend, x, recur):
            yield quotients * weights

    # The division is linear, so dividing a disturbance of η shows how far it would move P⁻¹.
    noise = np.random.default_rng(0).standard_normal(len(eta))
    disturbance = (abs(eta) * _RELATIVE_DISTURBANCE + _LEAST_DISTURBANCE) * noise
    squared_norm = sum(row @ row for row in rows(eta))
    squared_change = sum(row @ row for row in rows(disturbance))
    is_stable = squared_change < _STABLE_BELOW * squared_norm < math.inf
    if not is_stable:
        return math.nan

    # Scaling to a Frobenius norm of 1 keeps the Krylov steps in range.
    frobenius_norm = math.sqrt(squared_norm)
    log_scaled_norm = _log_largest_singular_value(lambda: rows(eta / frobenius_norm), len(x))
    return float(log_scale + math.log(frobenius_norm) + log_scaled_norm)


def _log_excess_of_weights(x: Array, weights: Array) -> float:
    """The logarithm of the factor by which `weights` exceed the true 1/∏|x_i − x_j|.

    All the weights share that factor, so the product for the largest one is enough to find it.
    """
    i = weights.argmax()
    gaps = abs(np.delete(x, i) - x[i])
    return float(math.log(weights[i]) + np.log(gaps).sum())


def _quotient_coefficients(dividend: Array, x: Array, recur: Array) -> Iterator[Array]:
    """Divide a polynomial by t − x_i for all i at once, giving one degree at a time, downwards.

    The division is the recurrence run backwards, with the dividend's coefficients added.
    """
    # The first steps read β and γ past their ends, where they multiply zeros.
    alpha, beta, gamma = (np.append(row, (0, 0)) for row in recur)
    one_above = np.zeros_like(x)
    two_above = np.zeros_like(x)
    for k in reversed(range(len(x))):
        current = recurrence.next_value(
            x, one_above, two_above, alpha[k], beta[k + 1], gamma[k + 2]
        )
        current += dividend[k + 1] / alpha[k]
        yield current
        one_above, two_above = current, one_above


def _node_polynomial(x: Array, recur: Array) -> tuple[Array, float]:
    """The node polynomial η, scaled, and the logarithm of the factor that makes it monic."""
    eta = np.ones(1)
    log_scale = 0.0
    for root in x:
        product = recurrence.multiply(eta, root, recur)
        size = abs(product).max()
        eta = product / size
        log_scale += math.log(size)
    return eta, log_scale


def _log_largest_singular_value(rows: _RowSource, width: int) -> float:
    """The logarithm of the largest singular value of a matrix A, from a Krylov space of AᵀA."""
    steps = _KRYLOV_STEPS if width <= _LARGE_MATRIX else _KRYLOV_STEPS_IF_LARGE
    vectors = np.zeros((steps, width))  # an orthonormal basis of the space
    images = np.zeros((steps, width))  # AᵀA times each of those vectors

    v = np.random.default_rng(0).standard_normal(width)
    for step in range(steps):
        v = _orthonormalised(v, vectors)
        vectors[step] = v
        for row in rows():
            images[step] += (row @ v) * row
        v = images[step]

    # The largest eigenvalue of AᵀA within the space approaches σ_max² from below (Rayleigh–Ritz).
    largest_eigenvalue = np.linalg.eigvalsh(vectors @ images.T)[-1]
    return float(np.log(largest_eigenvalue) / 2)


def _orthonormalised(v: Array, vectors: Array) -> Array:
    """v made orthogonal to the rows of `vectors`, and of norm 1 unless nothing is left of it."""
    # Gram–Schmidt loses orthogonality when it cancels, and a second pass restores it.
    for _ in range(2):
        v = v - (vectors @ v) @ vectors
        norm = np.linalg.norm(v)
        if norm != 0:
            v /= norm
    return v

"""Derivatives and antiderivatives: in O(n) for the classical bases, and in O(n²) for any other.

The classical orthogonal polynomials have a structure relation, by which the coefficients d of the
derivative of Σ c_k·p_k satisfy d_k = R_k·c_{k+1} − S_k·d_{k+1} + U_k·d_{k+2}. `structure` has the
rows R, S and U. The two `classical_` functions also return the `_least_size` of their result.

Any other basis needs the coefficients of each p′_k, from the differentiated recurrence. That
recurrence can lose every digit, so it runs on tracked numbers, whose drift (a running sample of
their error) shows the loss. It is skipped if the caller has `slopes` with p′_{k+1} = slopes[k]·p_k.
"""

import math
from collections.abc import Iterator

from ..arrays import Array, Scalar
from ..paper.downdate import eliminate
from ..recurrence import basis_values, multiply
from ..switch import as_in_the_core, twinned
from ..vectors import add_multiple, dot, full, rounded
from ..words import Tracked


@twinned
def classical_derivative(c: Array, structure: Array) -> tuple[Array, Scalar]:
    """The derivative's coefficients, one fewer than c has, by the structure relation."""
    r, s, u = structure
    n = c.shape[1] - 1
    d = full(c, (len(c), n + 2), value=0)  # The relation starts from d_n = d_{n+1} = 0.

    # These views are indexed by degree. A single row gives scalars, which are faster than arrays.
    if len(c) == 1:
        c_at = c[0]
        d_at = d[0]
    else:
        c_at = c.T
        d_at = d.T

    for k in reversed(range(n)):
        d_at[k] = (c_at[k + 1] * r[k] + d_at[k + 2] * u[k]) - d_at[k + 1] * s[k]
    return d[:, :n], _least_size(d)


@twinned
def classical_antiderivative(d: Array, structure: Array) -> tuple[Array, Scalar]:
    """The coefficients of the antiderivative whose first coefficient is 0."""
    row_count, n = d.shape
    r, s, u = structure[:, :n]
    padded = full(d, (row_count, n + 2), value=0)
    padded[:, :n] = d

    # This is the structure relation, solved for c_{k+1}.
    c = full(d, (row_count, n + 1), value=0)
    c[:, 1:] = ((d - u * padded[:, 2:]) + s * padded[:, 1:-1]) / r
    return c, _least_size(c)


def _least_size(c: Array) -> Scalar:
    """The smallest max|entry| of any nonzero row, by which the caller detects an underflow."""
    least = math.inf
    for size in abs(c).max(axis=1):
        if size != 0:
            least = min(least, size)
    return least


@twinned
def next_derivative(last: Tracked, before: Tracked, recurrence: Tracked) -> tuple[Tracked, Tracked]:
    """The coefficients of (p′_{k+1}, p′_k) from those of (p′_k, p′_{k−1}).

    The differentiated recurrence is α_k·p′_{k+1} = (x + β_k)·p′_k − γ_k·p′_{k−1} + p_k.
    """
    k = len(last)
    alpha, beta, gamma = recurrence[:, k]

    following = multiply(last, -beta, recurrence)
    following[: len(before)] -= before * gamma
    following[k:] += full(following, 1, value=1)
    return rounded(following / alpha), last


def _derivative_pairs(
    like: Tracked, count: int, recurrence: Tracked
) -> Iterator[tuple[Tracked, Tracked]]:
    """The coefficients of (p′_{k+1}, p′_k) for each k < count, in the arithmetic of `like`."""
    # Both p′_0 and p′_{−1} are zero, and so have no coefficients.
    last = before = full(like, 0, value=0)
    for _ in range(count):
        last, before = next_derivative(last, before, recurrence)
        yield last, before


@as_in_the_core()
def differentiate(
    c: Tracked, radius: Tracked, recurrence: Tracked, slopes: Tracked | None
) -> Tracked:
    """The coefficients, one fewer, of the derivative with respect to radius·t."""
    # The derivative is Σ a_k·p′_{k+1}.
    a = rounded(c[:, 1:] / radius)
    count = a.shape[1]
    if slopes is not None:
        return rounded(a * slopes[:count])

    d = full(a, a.shape, value=0)
    for k, (derivative, _) in enumerate(_derivative_pairs(a, count, recurrence)):
        d[:, : k + 1] = add_multiple(d[:, : k + 1], a[:, k], derivative)
    return d


@as_in_the_core()
def antidifferentiate(
    d: Tracked, radius: Tracked, t: Tracked, recurrence: Tracked, slopes: Tracked | None
) -> Tracked:
    """The coefficients, one more, of the antiderivative with respect to radius·t that is 0 at t."""
    row_count, count = d.shape
    c = full(d, (row_count, count + 1), value=0)
    if slopes is None:
        c[:, 1:] = _in_derivative_basis(d, recurrence)
    else:
        c[:, 1:] = rounded(d / slopes[:count])
    c = rounded(c * radius)

    # Since p_0 = 1, the constant c_0 can cancel the value of the other terms at t.
    value_at_t = dot(c, basis_values(recurrence, t, count + 1))
    c[:, 0] = rounded(-value_at_t)
    return c


def _in_derivative_basis(d: Tracked, recurrence: Tracked) -> Tracked:
    """The c_1, c_2, … with Σ c_{k+1}·p′_{k+1} = Σ d_k·p_k: the antiderivative but for c_0.

    Back-substitution needs the p′_k from the highest down, but their recurrence runs upwards.
    Restarting it from checkpoints keeps the memory at O(n^1.5).
    """
    count = d.shape[1]
    stride = math.isqrt(count) + 1
    checkpoints = []
    for k, pair in enumerate(_derivative_pairs(d, count, recurrence)):
        if k % stride == 0:
            checkpoints.append(pair)

    c = full(d, d.shape, value=0)
    remainder = d
    for last, before in reversed(checkpoints):
        # Recompute the p′_k from this checkpoint up to the degree of the remainder.
        derivatives = [last]
        while len(last) < remainder.shape[1]:
            last, before = next_derivative(last, before, recurrence)
            derivatives.append(last)

        # Each of them cancels the remainder's highest coefficient.
        for derivative in reversed(derivatives):
            remainder, multipliers = eliminate(remainder, derivative)
            c[:, len(derivative) - 1] = multipliers
    return c

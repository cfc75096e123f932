"""The recurrence α_k p_{k+1} = (x + β_k) p_k − γ_k p_{k−1}, on values and on coefficients."""

import numpy as np

from .arrays import Array, Scalar
from .mpfr_switch import on_mpfr
from .switch import twinned
from .vectors import Numbers, full, rescale, rounded


def next_value(
    x: Numbers, p: Numbers, before: Numbers, alpha: Scalar, beta: Scalar, gamma: Scalar
) -> Numbers:
    """p_{k+1}(x) from p_k(x) and p_{k−1}(x)."""
    following: Numbers = ((x + beta) * p - before * gamma) / alpha
    return following


@twinned
def basis_values(recurrence: Numbers, x: Scalar, count: int) -> Numbers:
    """p_k(x) for k < count, at one point."""
    alpha, beta, gamma = recurrence
    p = full(recurrence, count + 1, value=0)  # the spare last entry serves as p_{−1} = 0
    p[:1] = full(recurrence, 1, value=1)

    for k in range(count - 1):
        p[k + 1] = rounded(next_value(x, p[k], p[k - 1], alpha[k], beta[k], gamma[k]))
    return p[:count]


@twinned
@on_mpfr
def basis_columns(x: Array, count: int, recurrence: Array) -> Array:
    """The Vandermonde-like matrix by columns: entry [k, i] is p_k(x_i), for k < count."""
    alpha, beta, gamma = recurrence
    p = np.empty((count + 1, len(x)), x.dtype)
    p[-1] = full(x, 1, value=0)  # the spare last row serves as p_{−1}
    p[0] = full(x, 1, value=1)

    for k in range(count - 1):
        p[k + 1] = next_value(x, p[k], p[k - 1], alpha[k], beta[k], gamma[k])
    return p[:count]


def multiply(
    c: Numbers, root: Scalar, recurrence: Numbers, constant: Numbers | None = None
) -> Numbers:
    """The coefficients of (x − root)·Σ c_k p_k(x) + constant."""
    alpha, beta, gamma = recurrence[:, : len(c)]
    product = full(c, len(c) + 1, value=0)
    if constant is not None:
        product[0] = constant

    # By the recurrence, (x − root)·p_k = α_k·p_{k+1} − (β_k + root)·p_k + γ_k·p_{k−1}.
    product[1:] = c * alpha
    product[:-1] -= (beta + root) * c
    product[:-2] += c[1:] * gamma[1:]
    return rounded(product)


@twinned
def with_root(eta: Numbers, root: Scalar, recurrence: Numbers) -> Numbers:
    """The coefficients of (x − root)·η(x), rescaled to stay in range."""
    product = multiply(eta, root, recurrence)
    rescale(product, step=len(eta) - 1)
    return product


@twinned
@on_mpfr
def node_polynomial(x: Numbers, recurrence: Numbers) -> Numbers:
    """The coefficients η of ∏(t − x_i), up to a power of two."""
    eta = full(x, 1, value=1)  # the constant polynomial 1
    for k in range(len(x)):
        eta = with_root(eta, x[k], recurrence)
    return eta

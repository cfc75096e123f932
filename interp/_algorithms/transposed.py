"""BP/H for the transposed system: the weights w with Σ w_i·p_k(x_i) = L(p_k), for a functional L.

Its two stages are those of `paper/bph.py`, transposed and in the other order.
"""

import numpy as np

from .arrays import Array
from .switch import twinned
from .vectors import Numbers, full, rescale, rounded, scale


def newton_moments(x: Numbers, moments: Numbers, recurrence: Numbers) -> tuple[Numbers, Array]:
    """L(π_k) for π_k = (t − x_0)…(t − x_{k−1}), times factors[0]·…·factors[k] to stay in range.

    `moments` holds the L(p_k). If every γ_k is 0, its trailing zeros may be left out.
    """
    d, factors, s = full(x, len(x) + 1), np.ones(len(x)), full(x, len(moments) + 2)
    s[1:-1] = moments  # s[j + 1] is L(π_k·p_j)
    for k in range(len(x)):
        m = min(len(moments), len(x) - k)
        if k > 0:
            alpha, beta, gamma = recurrence[:, :m]
            new = s[2 : m + 2] * alpha - (beta + x[k - 1]) * s[1 : m + 1] + s[:m] * gamma
            s[1 : m + 1] = rounded(new)
        factors[k] = rescale(s[1 : m + 1], k)
        d[k] = s[1]
        if k == 0:  # the moments may be exact, but their products are not, and may cancel
            s[1:-1] = rounded(s[1:-1])
    return d, factors


@twinned
def transposed_bph(x: Numbers, moments: Numbers, recurrence: Numbers) -> Numbers:
    """The weights for each row of moments, in O(n²) time and O(n) memory."""
    weights = full(x, (len(moments), len(x)))
    for row in range(len(moments)):
        w, factors = newton_moments(x, moments[row], recurrence)  # w[-1] stays 0
        for k in reversed(range(1, len(x))):
            w[k:-1] = rounded((w[k:-1] - w[k + 1 :]) / (x[k:] - x[:-k]))
            scale(w[k:-1], 1 / factors[k])
        weights[row] = rounded(w[:-1] - w[1:])
        scale(weights[row], 1 / factors[0])
    return weights

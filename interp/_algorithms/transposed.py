"""BP/H for the transposed system: the weights w with Σ w_i·p_k(x_i) = L(p_k), for a functional L.

Its two stages are those of `paper/bph.py`, transposed and in the other order.
"""

import numpy as np

from .arrays import Array
from .mpfr_switch import on_mpfr
from .switch import twinned
from .vectors import Numbers, full, rescale, rounded, scale


def newton_moments(x: Numbers, moments: Numbers, recurrence: Numbers) -> tuple[Numbers, Array]:
    """L(π_k) for π_k = (t − x_0)…(t − x_{k−1}), times factors[0]·…·factors[k] to stay in range.

    A zero follows them. `moments` holds the L(p_k). If every γ_k is 0, its trailing zeros may be
    left out.
    """
    newton = full(x, len(x) + 1, value=0)
    factors = np.ones(len(x))

    # At step k, mixed[j + 1] is L(π_k·p_j). A zero at each end stands for a missing neighbour.
    mixed = full(x, len(moments) + 2, value=0)
    mixed[1:-1] = moments
    count = min(len(moments), len(x))
    factors[0] = rescale(mixed[1 : count + 1])
    newton[0] = mixed[1]

    # Rounding gives the moments a drift, a sample of their error. They may be exact, but their
    # products are not, and only that drift shows the loss if they cancel.
    mixed[1:-1] = rounded(mixed[1:-1])

    for k in range(1, len(x)):
        count = min(len(moments), len(x) - k)
        alpha, beta, gamma = recurrence[:, :count]
        root = x[k - 1]

        # By the recurrence, (t − root)·p_j = α_j·p_{j+1} − (β_j + root)·p_j + γ_j·p_{j−1}.
        from_above = mixed[2 : count + 2] * alpha
        from_same = (beta + root) * mixed[1 : count + 1]
        from_below = mixed[:count] * gamma
        mixed[1 : count + 1] = rounded(from_above - from_same + from_below)

        factors[k] = rescale(mixed[1 : count + 1], step=k)
        newton[k] = mixed[1]
    return newton, factors


@twinned
@on_mpfr
def transposed_bph(x: Numbers, moments: Numbers, recurrence: Numbers) -> Numbers:
    """The weights for each row of moments, in O(n²) time and O(n) memory."""
    weights = full(x, (len(moments), len(x)), value=0)
    for row in range(len(moments)):
        w, factors = newton_moments(x, moments[row], recurrence)

        # These are the divided differences, transposed. The last entry of w stays 0.
        for k in reversed(range(1, len(x))):
            differences = w[k:-1] - w[k + 1 :]
            gaps = x[k:] - x[:-k]
            w[k:-1] = rounded(differences / gaps)
            scale(w[k:-1], 1 / factors[k])
        weights[row] = rounded(w[:-1] - w[1:])
        scale(weights[row], 1 / factors[0])
    return weights

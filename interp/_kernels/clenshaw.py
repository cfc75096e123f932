"""Clenshaw's recurrence: b_k = c_k + (x + β_k)·d_{k+1} − γ_{k+1}·d_{k+2}, d_k = b_k/α_{k−1}."""

import numpy as np

from .._engine.marks import Array, kernel
from .vectors import assign

# Points that go through the recurrence together: enough to vectorise, few enough for the cache.
_BATCH = 256


@kernel
def evaluate(x: Array, c: Array, alpha: Array, beta: Array, gamma: Array) -> Array:
    """Entry [row, i] is Σ c[row, k]·p_k(x_i)."""
    n = c.shape[1] - 1
    zero = type(c[0, 0])(0)
    values = np.empty((len(c), len(x)), c.dtype)
    for row in range(len(c)):
        for start in range(0, len(x), _BATCH):
            t = x[start : start + _BATCH]
            near, far = np.full_like(t, c[row, n]), np.full_like(t, zero)
            for k in range(n - 1, -1, -1):
                a, b, g, term = alpha[k], beta[k], gamma[k + 1] if k < n - 1 else zero, c[row, k]
                for i in range(len(t)):
                    d = near[i] / a
                    near[i], far[i] = (term - g * far[i]) + (t[i] + b) * d, d
            assign(values[row][start : start + _BATCH], near)
    return values

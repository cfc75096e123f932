"""Integrates a function that has no value at some nodes, by removing them, as cquad does."""

import numpy as np

import interp


def integrate(values: np.ndarray, x: np.ndarray) -> float:
    """The integral over [−1, 1] of the interpolant on the nodes whose values are finite."""
    is_missing = ~np.isfinite(values)
    # Any number can stand in for a missing value, since its node is removed next.
    filled = np.where(is_missing, 0, values)
    p = interp.Interpolant(x, filled)
    p.remove(x[is_missing])  # each removal takes O(n)
    return float(p.integral())


if __name__ == "__main__":
    x = np.sin(np.arange(-16, 17) * np.pi / 32)  # 33 Chebyshev points, and 0 is one of them
    with np.errstate(invalid="ignore"):
        values = np.sin(x) / x  # NaN at 0
    integral = integrate(values, x)
    print(f"{integral:.14f}")  # 2·Si(1)

"""Integrates a function that has no value at some nodes, by removing them, as cquad does."""

import numpy as np

import interp


def integrate(values: np.ndarray, x: np.ndarray) -> float:
    """The integral over [−1, 1] of the interpolant on the nodes whose values are finite."""
    missing = ~np.isfinite(values)
    p = interp.Interpolant(x, np.where(missing, 0, values))  # any number will hold the place
    p.remove(x[missing])  # O(n) for each
    return float(p.integral())


if __name__ == "__main__":
    x = np.sin(np.arange(-16, 17) * np.pi / 32)  # 33 Chebyshev points, and 0 is one of them
    with np.errstate(invalid="ignore"):
        print(f"{integrate(np.sin(x) / x, x):.14f}")  # 2·Si(1)

"""The races: each pairs a call of ours with a peer's call for the same job, and sets a target.

Races are yielded one at a time, so that a race's inputs are made only when it is about to be run.
"""

from collections.abc import Iterator
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.chebyshev import Chebyshev, chebfit, chebvander

import interp

from ...problems.precision import Array
from .peers import barycentric, lapack, lapack_transposed, problem
from .timing import Call

SMALL, LARGE = 30, 1000  # the degrees for which the races have targets
OPTIONAL_PEERS = ("scipy", "dmsuite", "findiff")  # a race is left out if its peer is not installed

_COLUMNS_AT_SMALL = 100_000  # the right-hand sides that are solved for at once, at n = SMALL
_REPLACEMENTS = 1000  # nodes in one timed call, so that `Interpolant`'s rebuilds are included


class Race(NamedTuple):
    """One call of ours, a peer's call for the same job, and the speed-up that we aim for."""

    name: str
    ours: Call
    peer: str
    theirs: Call
    target: float | None = None
    repeats: int = 1  # how many times one call of `ours` does the job


class _Fit(NamedTuple):
    """The size of a least-squares problem, and the speed-up that we aim for."""

    points: int
    degree: int
    columns: int
    target: float


_FITS = (
    _Fit(points=10**6, degree=10, columns=1, target=2),
    _Fit(points=10**5, degree=50, columns=1, target=6),
    _Fit(points=10**4, degree=10, columns=100, target=1),
    _Fit(points=200, degree=5, columns=5000, target=1),
    _Fit(points=10, degree=1, columns=2**18, target=1),
)


def all_races(largest: int) -> Iterator[Race]:
    """Every race, at degrees up to `largest`. A race that has to be scaled down has no target."""
    n = min(SMALL, largest)
    for race in _small_races(n):
        yield race if n == SMALL else race._replace(target=None)

    n = min(LARGE, largest)
    for race in _large_races(n):
        yield race if n == LARGE else race._replace(target=None)


def _small_races(n: int) -> Iterator[Race]:
    yield from _solving_races(n, columns=n * _COLUMNS_AT_SMALL // SMALL, target=2.5)
    yield _replacing_race(n, target=3)


def _large_races(n: int) -> Iterator[Race]:
    yield from _solving_races(n, columns=n, target=1)
    yield _replacing_race(n, target=200)
    yield from _series_races(n)
    yield from _weights_races(n)
    yield from _transform_races(n)

    # The remaining races have no degree n, so they shrink their other sizes in proportion to it.
    scale = n / LARGE
    yield from _stencil_races(scale)
    yield from _fitting_races(scale)


def _solving_races(n: int, columns: int, target: float) -> Iterator[Race]:
    """Many right-hand sides at once, and then solves with the nodes already factored."""
    x, many_columns = problem(n, columns)
    _, one_column = problem(n)
    plan = interp.factor(x)
    yield Race(
        name=f"solve, n = {n}, {columns} columns",
        ours=partial(interp.solve, x, many_columns),
        peer="LAPACK",
        theirs=partial(lapack, x, many_columns),
        target=target,
    )

    if not find_spec("scipy"):
        return
    from scipy.linalg import lu_factor, lu_solve

    factors = lu_factor(chebvander(x, n))
    yield Race(
        name=f"plan.solve, n = {n}, {columns} columns",
        ours=partial(plan.solve, many_columns),
        peer="lu_solve",
        theirs=partial(lu_solve, factors, many_columns),
        target=target,
    )
    yield Race(
        name=f"plan.solve, n = {n}",
        ours=partial(plan.solve, one_column),
        peer="lu_solve",
        theirs=partial(lu_solve, factors, one_column),
    )


def _replacing_race(n: int, target: float) -> Race:
    """Removing a node and adding it again, against solving afresh."""
    x, f = problem(n)
    p = interp.Interpolant(x, f)
    places = np.random.default_rng(0).integers(n + 1, size=_REPLACEMENTS)
    points = list(zip(x[places], f[places], strict=True))

    def replace() -> None:
        for node, value in points:
            p.remove(node)
            p.add(node, value)

    return Race(
        name=f"remove, then add, n = {n}",
        ours=replace,
        peer="LAPACK",
        theirs=partial(lapack, x, f),
        target=target,
        repeats=_REPLACEMENTS,
    )


def _series_races(n: int) -> Iterator[Race]:
    """Finding a series from a plan; and evaluating, differentiating and integrating it."""
    x, f = problem(n)
    ours = interp.Interpolant(x, f)
    theirs = Chebyshev(ours.coef)
    points = np.linspace(-1, 1, 100 * n)

    yield Race(
        name=f"plan.solve, n = {n}",
        ours=partial(interp.factor(x).solve, f),
        peer="bph",
        theirs=partial(interp.solve, x, f, method="bph"),
        target=1.5,
    )
    yield Race(
        name=f"p(x), n = {n}, {len(points)} points",
        ours=partial(ours, points),
        peer="Chebyshev",
        theirs=partial(theirs, points),
        target=6,
    )
    yield Race(f"deriv, n = {n}", ours.deriv, "Chebyshev", theirs.deriv, target=10)
    yield Race(f"integ, n = {n}", ours.integ, "Chebyshev", theirs.integ, target=10)


def _weights_races(n: int) -> Iterator[Race]:
    """The transposed system. LAPACK's time does not depend on the moments, so one call serves."""
    x, moments = problem(n)
    by_lapack = partial(lapack_transposed, x, moments)
    calls: dict[str, Call] = {
        "solve, transposed": partial(interp.solve, x, moments, transposed=True),
        "derivative_weights": partial(interp.derivative_weights, x, 0.3),
        "integral_weights": partial(interp.integral_weights, x),
    }
    for name, call in calls.items():
        yield Race(f"{name}, n = {n}", call, "LAPACK", by_lapack, target=10)


def _transform_races(n: int) -> Iterator[Race]:
    """`solve` against the peers that use a discrete cosine transform."""
    if not find_spec("scipy"):
        return
    from scipy.fft import dct

    x, f = problem(n)
    chebyshev_nodes = np.cos(np.arange(n + 1) * np.pi / n)
    yield Race(
        name=f"solve, n = {n}, exact Chebyshev nodes",
        ours=partial(interp.solve, chebyshev_nodes, f),
        peer="scipy.fft.dct",
        theirs=partial(dct, f, 1),
    )
    yield Race(
        name=f"solve, n = {n}",
        ours=partial(interp.solve, x, f),
        peer="barycentric, dct",
        theirs=partial(barycentric, x, f),
    )


def _stencil_races(scale: float) -> Iterator[Race]:
    """The weights of finite differences, against those of the peers that are installed."""
    stencil_count = round(100_000 * scale)
    # A stencil of 7 nodes needs 3 more on each side of its centre.
    gaps = np.random.default_rng(0).uniform(0.5, 1.5, stencil_count + 6)
    grid = np.cumsum(gaps)

    if find_spec("dmsuite"):
        yield _differentiation_matrix_race(n=max(round(512 * scale), 2))
    if find_spec("findiff"):
        yield from _seven_node_races(grid)
    if find_spec("scipy"):
        yield _interpolation_matrix_race(grid[:6], point_count=round(20_000 * scale))


def _differentiation_matrix_race(n: int) -> Race:
    lagrange = import_module("dmsuite.poly_diff").Lagrange.with_unit_weights
    unit_nodes, _ = problem(n)
    x = 2 * unit_nodes  # on [−2, 2], dmsuite's products stay in range
    return Race(
        name=f"differentiation matrix, n = {n}",
        ours=partial(interp.derivative_weights, x, x),
        peer="dmsuite",
        theirs=lambda: lagrange(x).at_order(1),
        target=2,
    )


def _seven_node_races(grid: Array) -> Iterator[Race]:
    """First derivatives at the centres of stencils. findiff takes one stencil in each call."""
    findiff_weights = import_module("findiff.coefs").coefficients_non_uni
    # The arguments are the derivative, the order of accuracy, the grid and the centre's place.
    one_by_findiff = partial(findiff_weights, 1, 6, grid, 3)
    yield Race(
        name="one stencil of 7 nodes",
        ours=partial(interp.derivative_weights, grid[:7], grid[3]),
        peer="findiff",
        theirs=one_by_findiff,
        target=1,
    )

    stencils = sliding_window_view(grid, 7)
    centres = grid[3:-3]
    yield Race(
        name=f"each of {len(centres)} stencils",
        ours=partial(interp.derivative_weights, stencils, centres),
        peer="findiff",
        theirs=one_by_findiff,
        target=30,
        repeats=len(centres),
    )


def _interpolation_matrix_race(nodes: Array, point_count: int) -> Race:
    from scipy.interpolate import BarycentricInterpolator

    points = np.linspace(nodes[0], nodes[-1], point_count)
    return Race(
        name=f"{len(nodes)} nodes to {point_count} points, m = 0",
        ours=partial(interp.derivative_weights, nodes, points, 0),
        peer="SciPy",
        theirs=lambda: BarycentricInterpolator(nodes, np.eye(len(nodes)))(points),
        target=0.5,
    )


def _fitting_races(scale: float) -> Iterator[Race]:
    """Least-squares fits to a noisy sine on [0, 10]."""
    rng = np.random.default_rng(0)
    for points, degree, columns, target in _FITS:
        fewest_points = min(points, 100 * degree)
        point_count = max(round(points * scale), fewest_points)
        x = rng.uniform(0, 10, point_count)
        noise = rng.standard_normal((point_count, columns)) / 10
        f = np.squeeze(np.sin(x)[:, None] + noise)

        name = f"fit, degree {degree}, {point_count} points"
        ours = partial(interp.fit, x, f, degree)
        if columns == 1:
            yield Race(name, ours, "Chebyshev.fit", partial(Chebyshev.fit, x, f, degree), target)
        else:
            # `Chebyshev.fit` takes only one column. `chebfit` takes many, but has no domain.
            mapped_nodes = x / 5 - 1
            theirs = partial(chebfit, mapped_nodes, f, degree)
            yield Race(f"{name}, {columns} columns", ours, "chebfit", theirs, target)

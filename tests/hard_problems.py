"""Seeded hard problems with exact answers. `make accuracy` runs this file on many of them."""

import random
import sys
import warnings
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import numpy as np

import interp
from interp._solving.interpolation import methods
from truth import (
    CHEBYSHEV,
    EPS,
    SKEWED,
    chebyshev_nodes,
    exact_fit,
    exact_lagrange,
    relative_error,
    runge,
)

BASES = {
    "chebyshev": CHEBYSHEV,
    "legendre": (
        lambda k: Fraction(k + 1, 2 * k + 1),
        lambda k: 0,
        lambda k: Fraction(k, 2 * k + 1),
    ),
    "hermite": (lambda k: 0.5, lambda k: 0, lambda k: k),
    "laguerre": (lambda k: -k - 1, lambda k: -2 * k - 1, lambda k: -k),
    "monomial": (lambda k: 1, lambda k: 0, lambda k: 0),
    "own": SKEWED,
}
NODES = {
    "Chebyshev": lambda n, rng: chebyshev_nodes(n),
    "equispaced": lambda n, rng: np.linspace(-1, 1, n + 1),
    "integers": lambda n, rng: np.arange(n + 1.0),
    "random": lambda n, rng: rng.uniform(-1, 1, n + 1),
    "geometric": lambda n, rng: np.geomspace(10.0 ** -rng.integers(1, 7), 1, n + 1),
    "nearly coincident": lambda n, rng: np.append(
        chebyshev_nodes(n)[3:], 1 + 2.0 ** -rng.integers(15, 50) * np.arange(1, 4)
    ),
    "outside": lambda n, rng: 3 + chebyshev_nodes(n) * rng.uniform(0.1, 2),
}
DATA = {
    "line": lambda x, rng: x.tolist(),
    "constant": lambda x, rng: [0.1] * len(x),
    "cubic": lambda x, rng: [Fraction(t) ** 3 - Fraction(t) / 3 for t in x],
    "square": lambda x, rng: (x * x).tolist(),
    "smooth": lambda x, rng: runge(x).tolist(),
    "spike": lambda x, rng: [1] + [0] * (len(x) - 1),
    "random": lambda x, rng: rng.standard_normal(len(x)).tolist(),
}


class Problem(NamedTuple):
    basis: str
    nodes: str
    x: list
    f: list
    domain: tuple

    @classmethod
    def draw(cls, seed, sizes):
        choose, rng = random.Random(seed).choice, np.random.default_rng(seed)
        nodes = choose(list(NODES))
        x = NODES[nodes](choose(sizes), rng)
        domain = choose([(-1, 1), (-1, 1), (x.min(), x.max()), (-0.3, 7)])
        return cls(
            choose(list(BASES)), nodes, x.tolist(), choose(list(DATA.values()))(x, rng), domain
        )

    @property
    def options(self):
        basis = interp.Basis.from_recurrence(*SKEWED) if self.basis == "own" else self.basis
        return {"basis": basis, "domain": self.domain}

    def exact(self, places=None):
        places = range(len(self.x)) if places is None else places
        a, b = map(Fraction, self.domain)
        t = [(2 * Fraction(self.x[i]) - a - b) / (b - a) for i in places]
        return exact_lagrange(t, [self.f[i] for i in places], BASES[self.basis])


def solve_error(problem):
    """ERR; None if the answer is out of range, in which case `solve` must have said so."""
    exact = problem.exact()
    try:
        with warnings.catch_warnings(action="ignore"):
            c = interp.solve(problem.x, problem.f, **problem.options)
    except interp.BreakdownError:
        assert max(map(abs, exact)) > sys.float_info.max
        return None
    return relative_error(c, exact) / EPS


def update_error(problem, seed, steps):
    """The largest error over the bound 10(n + 1)²ε, while nodes come and go at random."""
    stream, worst = random.Random(seed), 0
    places = stream.sample(range(len(problem.x)), len(problem.x) - 2)
    with warnings.catch_warnings(action="ignore"):
        x, f = ([v[i] for i in places] for v in (problem.x, problem.f))
        p = interp.Interpolant(x, f, **problem.options)
        for step in range(steps):
            absent = sorted(set(range(len(problem.x))) - set(places))
            if absent and (len(places) < 2 or stream.random() < 0.55):
                places.append(stream.choice(absent))
                p.add(problem.x[places[-1]], problem.f[places[-1]])
            else:
                p.remove(problem.x[places.pop(stream.randrange(len(places)))])
            if step % 5 == 4:
                error = relative_error(p.coef, problem.exact(places))
                worst = max(worst, error / (10 * len(places) ** 2 * EPS))
    return worst


def fit_errors(problem, seed, most):
    """ERR of a fit's coefficients, rss and covariance, with repeats, outliers and weights."""
    choose, rng = random.Random(seed).choice, np.random.default_rng(seed)
    x, f = problem.x * choose([1, 1, 2]), problem.f
    f = f + [Fraction(v) + choose([0, 1, 2.0**-40]) for v in f] if len(x) > len(f) else f
    if far := choose([0, 0, 30.0, 1e4]):
        x, f = [*x, far * max(map(abs, x))], [*f, f[0]]
    w = choose([np.ones(len(x)), rng.uniform(0.1, 2, len(x)), 10.0 ** rng.integers(-9, 9, len(x))])
    count = min(
        choose([1, 2, 4, len(set(x)) // 2, len(set(x)) - 1, len(set(x))]), len(set(x)), most
    )
    a, b = map(Fraction, problem.domain)
    t = [(2 * Fraction(node) - a - b) / (b - a) for node in x]
    c, rss, inverse = exact_fit(t, f, count, w, BASES[problem.basis])
    with warnings.catch_warnings(action="ignore"):
        p = interp.fit(x, f, count - 1, weights=w, **problem.options)
        errors = [
            relative_error(p.coef, c),
            abs(Fraction(p.rss) - rss) / (rss or Fraction(1, 2**2000)),
        ]
        truth = inverse * rss / p.dof if rss else inverse
        found = p.covariance(absolute_sigma=not rss)
    pairs = [
        *zip(found, truth, strict=True),
        *(([found[k, k]], [truth[k, k]]) for k in range(count)),
    ]
    return [float(e) / EPS for e in (*errors, max(relative_error(*pair) for pair in pairs))]


def main(solves=1500, sequences=200, fits=80):
    errors, rungs, climb = [], Counter(), methods.climb

    def counted(*arguments):
        answer = climb(*arguments)
        for _, attempt in answer.attempts():
            rungs[{3: "two words", 5: "four words", 2: "mpmath"}[len(attempt.rung.kind.zero)]] += 1
        return answer

    methods.climb = counted
    for seed in range(solves):
        errors.append(solve_error(Problem.draw(seed, [*range(4, 80, 3), 100, 131, 200])))
    fitting = [error for error in errors if error is not None]
    print(f"{solves} solves ended on {dict(rungs)}; {solves - len(fitting)} were out of range")
    print(f"largest ERR {max(fitting):.2f}", flush=True)
    worst = max(update_error(Problem.draw(s, range(5, 45)), s, 60) for s in range(sequences))
    print(f"{sequences} sequences of 60 updates: largest error {worst:.1e} of the bound")
    each = np.max([fit_errors(Problem.draw(s, range(4, 60)), s, 18) for s in range(fits)], axis=0)
    print(f"{fits} fits: largest ERR of the coefficients, rss and covariance {each.round(2)}")
    return int(max(*fitting, worst, *each) > 1)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))

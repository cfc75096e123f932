"""A basis as its recurrence: reading a caller's own, tabulating α, β and γ, and evaluating.

The exact coefficients are rounded when first needed, and cached for each arithmetic and for each
rung, which is one of the extended precisions that the default method tries.
"""

from collections.abc import Callable, Hashable
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from .._algorithms.arrays import Array, Scalar
from .._algorithms.series.clenshaw import clenshaw
from .._algorithms.threads import share
from .._algorithms.words import Tracked
from .._numbers.arithmetic import MULTI, Arithmetic, arithmetic_of
from .._numbers.containers import entries
from .._numbers.lazy import mpmath
from .._numbers.rationals import Ratio, plain, to_fraction
from .._numbers.rungs import Rung
from .families import SquareRoot, Step

# One of α, β and γ, as a caller gave it: a function of k, a constant, or a list over k.
Source: TypeAlias = Callable[[int], Scalar] | Fraction | list[Scalar]

SYMBOLS = ("alpha", "beta", "gamma")
CUSTOM = "custom"  # the name of every recurrence that a caller gives
_GUARD_BITS = 64  # beyond the working precision, for coefficients that are square roots
_TABLES_KEPT = 24  # a search over precisions must not grow the cache without end


class UserRecurrence:
    """α_k, β_k and γ_k from sequences, constants or functions of k, checked as they are read."""

    def __init__(self, *sources: object) -> None:
        self.sources = [
            _read_source(source, symbol) for source, symbol in zip(sources, SYMBOLS, strict=True)
        ]
        # The shortest sequence ends the recurrence. Constants and functions have no end.
        lengths = [len(source) for source in self.sources if isinstance(source, list)]
        self.length = min(lengths, default=None)

    def __call__(self, k: int) -> Step:
        alphas, betas, gammas = self.sources
        alpha = _coefficient(alphas, "alpha", k)
        if alpha == 0:
            raise ValueError(f"alpha[{k}] is 0, so p_{k + 1} is not defined")

        beta = _coefficient(betas, "beta", k)
        if k == 0:  # γ_0 multiplies p_{−1} = 0, and many formulas are singular there
            return alpha, beta, 0
        return alpha, beta, _coefficient(gammas, "gamma", k)


def _read_source(source: object, symbol: str) -> Source:
    """A caller's α, β or γ in the form that is kept: a function, an exact constant or a list."""
    if callable(source):
        return source

    given = entries(source, symbol)
    if not isinstance(given, list):
        return to_fraction(given, symbol)
    if any(isinstance(entry, list) for entry in given):
        raise ValueError(f"{symbol} must be one-dimensional")
    return [plain(entry) for entry in given]


def _coefficient(source: Source, symbol: str, k: int) -> Fraction:
    """The exact value that a source has for k."""
    if callable(source):
        try:
            value = source(k)
        except ZeroDivisionError:
            raise ValueError(f"{symbol}({k}) divides by zero") from None
    elif isinstance(source, list):
        value = source[k]
    else:
        value = source
    return to_fraction(value, f"{symbol}[{k}]")


class Recurrence:
    """Tables of `step`, which is k ↦ (α_k, β_k, γ_k).

    A table grows only as far as it is asked for, since a caller's recurrence may end or fail later.
    """

    def __init__(self, step: Callable[[int], Step], name: str = CUSTOM) -> None:
        self.step = step
        self.name = name
        # A classical family's structure relation links a series to its derivative, for calculus
        # in O(n). Its three coefficients are tabulated as α, β and γ are. `names.py` sets this.
        self.derivatives: Recurrence | None = None
        self._tables: dict[Hashable, Array] = {}

        self.length: int | None = None
        self._follows_mpmath = False
        if isinstance(step, UserRecurrence):
            self.length = step.length
            # A caller's function may work in mpmath, and so depend on the current precision.
            self._follows_mpmath = any(callable(source) for source in step.sources)

    def rows(self, count: int, arithmetic: Arithmetic, divided: bool = False) -> Array:
        """α, β and γ, each with at least `count` entries; if `divided`, 1/α, β and γ/α."""
        depends_on_precision = arithmetic is MULTI or self._follows_mpmath
        precision = mpmath.mp.prec if depends_on_precision else None
        key = (arithmetic, divided, precision)
        table = self._tables.get(key)
        if table is not None and table.shape[-1] >= count:
            return table

        alphas, betas, gammas = self._missing_ratios(table, count, arithmetic.bits)
        if divided:
            # The divisions are exact, so that each entry is rounded only once.
            reciprocals = [_reciprocal(alpha) for alpha in alphas]
            quotients = [_product(*pair) for pair in zip(gammas, reciprocals, strict=True)]
            exact_rows = [reciprocals, betas, quotients]
        else:
            exact_rows = [alphas, betas, gammas]
        return self._extend(key, table, [arithmetic.nearest(row) for row in exact_rows])

    def like(self, array: Array, count: int) -> Array:
        """α, β and γ for k < count, as new numbers of the type that an array holds."""
        if _holds_floats_or_mpf(array):
            table = self.rows(count, arithmetic_of(array))
            return table[:, :count].copy()

        kind = type(array.flat[0])
        rows = [[_as_kind(kind, p, q) for p, q in row] for row in self.ratios(count)]
        return np.array(rows, object)

    def ratios(self, count: int) -> list[list[Ratio]]:
        """α, β and γ for k < count, as integer ratios.

        They are exact, except that a square root is given to more than mpmath's precision.
        """
        return self._missing_ratios(known=None, count=count, bits=MULTI.bits)

    def tracked(self, count: int, rung: Rung) -> Tracked:
        """α, β and γ on a rung, each with at least `count` entries."""
        precision = mpmath.mp.prec if self._follows_mpmath else None
        key = (rung, precision)
        table = self._tables.get(key)
        if table is None or table.shape[-1] < count:
            exact_rows = self._missing_ratios(table, count, rung.bits)
            table = self._extend(key, table, [rung.from_ratios(row).parts for row in exact_rows])
        return rung.kind(table)

    def require(self, count: int) -> None:
        """Refuse a recurrence that is known to end too soon."""
        if self.length is not None and count > self.length:
            raise ValueError(
                f"the recurrence is too short: it has {self.length} terms, and {count} are needed"
            )

    def _missing_ratios(self, known: Array | None, count: int, bits: int) -> list[list[Ratio]]:
        """α, β and γ as integer ratios, for the k < count that the table `known` lacks."""
        self.require(count)
        first_missing = 0 if known is None else known.shape[-1]
        steps = [self.step(k) for k in range(first_missing, count)]

        alphas = [_as_ratio(alpha, bits) for alpha, _, _ in steps]
        betas = [_as_ratio(beta, bits) for _, beta, _ in steps]
        gammas = [_as_ratio(gamma, bits) for _, _, gamma in steps]
        return [alphas, betas, gammas]

    def _extend(self, key: Hashable, known: Array | None, new_rows: list[Array]) -> Array:
        """Append new entries of α, β and γ to the table `known`, and cache the result."""
        if len(self._tables) >= _TABLES_KEPT:
            self._tables.clear()

        # Tables are replaced and never changed, so threads can share them. The last axis is k.
        table = np.stack(new_rows, axis=-2)
        if known is not None:
            table = np.concatenate((known, table), axis=-1)
        self._tables[key] = table
        return table


def _holds_floats_or_mpf(array: Array) -> bool:
    """Whether an array holds NumPy's numbers or mpmath's real ones, whose tables are cached."""
    if not array.dtype.hasobject:
        return True
    return hasattr(type(array.flat[0]), "_mpf_")


def _as_ratio(coefficient: Scalar, bits: int) -> Ratio:
    """A coefficient's exact ratio; for a square root, one with more than `bits` binary places."""
    if type(coefficient) is SquareRoot:
        coefficient = coefficient.to_bits(bits + _GUARD_BITS)
    ratio: Ratio = coefficient.as_integer_ratio()
    return ratio


def _as_kind(kind: Callable[[Fraction | int], Scalar], numerator: int, denominator: int) -> Scalar:
    try:
        return kind(Fraction(numerator, denominator))
    except TypeError:  # such as Decimal, which takes no fraction
        return kind(numerator) / denominator


def _reciprocal(ratio: Ratio) -> Ratio:
    p, q = ratio
    if p > 0:
        return q, p
    return -q, -p  # a ratio's denominator is positive


def _product(first: Ratio, second: Ratio) -> Ratio:
    p, q = first
    r, s = second
    return p * r, q * s


def evaluate(t: Array, c: Array, basis: Recurrence) -> Array:
    """The values of each row's polynomial: entry [row, i] is Σ c[row, k]·p_k(t_i)."""
    values = np.empty((len(c), len(t)), c.dtype)
    degree = c.shape[1] - 1
    divided = basis.rows(degree, arithmetic_of(c), divided=True)

    def evaluate_chunk(chunk: slice) -> None:
        clenshaw(t[chunk], c, divided, values[:, chunk])

    share(evaluate_chunk, t, steps=c.size)
    return values

"""The diagnostics: the thresholds past which a result cannot be trusted, and the warnings' text.

Each solver measures what it can, and reports it here. An `Answer` comes from the ladder of rising
precisions, with a drift: a statistical estimate of its error. Rounding the coefficients moves the
polynomial at a node by about ε·Σ|c_k·p_k(x)|; that sum over max|f| is the growth. When it is
large, even accurate coefficients do not help: the basis or the domain is at fault.
"""

import math
import sys
import warnings
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._algorithms.arrays import Array, Scalar
from .._errors import ConditioningWarning
from .._numbers.arithmetic import epsilon, to_mpmath
from .._numbers.inputs import EXACT, Bits
from .._numbers.lazy import mpmath
from .ladder.attempts import MOSTLY_ERROR
from .ladder.climbing import ALWAYS_UP_TO, Answer, margin, more_time
from .nodes import Form

_MILD_GROWTH = 1000  # with less, accurate coefficients are sure to reproduce the data
_GAP_SHORTFALL = 64  # the Lebesgue function's maximum may be this many times its one-gap estimate
_CONVERSION_LOSS = (
    16  # a conversion is blamed only for errors this many times those of the old form
)


def half_the_digits(eps: Scalar) -> Scalar:
    """The largest relative error that the rounding of data or coefficients may cause."""
    return eps**0.5


def a_quarter_of_the_digits(eps: Scalar) -> Scalar:
    """The largest relative error from any other cause, such as an unstable method."""
    return eps**0.25


def growth_limit(eps: Scalar) -> Scalar:
    """The growth at which rounding the coefficients costs half the digits."""
    return eps**-0.5


class SpotCheck(NamedTuple):
    """The residual and the growth at a few points, both over max|f|."""

    residual: Scalar
    growth: Scalar

    def fails(self, eps: Scalar) -> bool:
        """Whether the coefficients do not reproduce the data."""
        return bool(self.growth > growth_limit(eps) or self.residual > a_quarter_of_the_digits(eps))

    def error(self, eps: Scalar) -> Scalar:
        """The relative error to expect in the polynomial's values."""
        return max(self.residual, eps * self.growth)


def needs_spot_check(answer: Answer | None) -> bool:
    """False if the ladder's estimate shows that the coefficients are finite and sound."""
    return answer is None or answer.underflows or not answer.growth < _MILD_GROWTH


def sum_cancels(growth: Scalar, count: int) -> bool:
    """Whether Σ c_k·p_k cancels too much to serve as a constant of integration.

    Here `growth` is Σ|c_k·p_k| over max|c|, and the sum has `count` terms.
    """
    return bool(_MILD_GROWTH * count < growth < math.inf)


def may_amplify(lebesgue: Scalar, bits: float) -> bool:
    """False if the estimated Lebesgue constant is too small to harm values of this many bits."""
    return bits < EXACT and not lebesgue < _harmless_lebesgue(bits)


@lru_cache(maxsize=64)
def _harmless_lebesgue(bits: float) -> Scalar:
    return growth_limit(epsilon(bits)) / _GAP_SHORTFALL


def amplified_error(bits: Bits, gain: Callable[[Array], float]) -> Scalar:
    """The error that half an ulp in the values makes between the nodes, or 0 if that is harmless.

    `gain(mask)` is the factor by which the nodes amplify errors in the masked values. An error is
    harmless if it leaves half the digits of the precision that those values were rounded to.
    """
    worst = 0
    for each in set(np.ravel(bits).tolist()) - {EXACT}:
        eps, factor = epsilon(each), gain(np.equal(bits, each))
        error = eps / 2 * (math.inf if math.isnan(factor) else factor)
        worst = max(worst, error) if error > half_the_digits(eps) else worst
    return worst


def is_near_rounding(residual: Scalar, bits: float) -> bool:
    """Whether a fit's relative residual is so small that its values' rounding may matter.

    With a larger one, the scatter of the data is their error, and the covariance measures that.
    """
    return bool(residual < half_the_digits(epsilon(bits)))


def accepts_update(drift: Scalar, growth: Scalar, count: int, eps: Scalar) -> bool:
    """Whether updated coefficients are well within the promised 10·count²·ε, and usable."""
    return bool(drift * 2 ** margin(count) <= count * count * eps and growth <= growth_limit(eps))


def are_enabled() -> bool:
    """False if `ConditioningWarning` is sure to be ignored, so that the checks can be skipped."""
    if getattr(sys.flags, "context_aware_warnings", False):  # `warnings.filters` may not apply
        return True
    for action, message, category, module, line in warnings.filters:
        if issubclass(ConditioningWarning, category):
            return not (action == "ignore" and message is None and module is None and not line)
    return True


class Remedy(NamedTuple):
    """A change that a warning recommends."""

    text: str
    sets_domain: bool = False  # if so, the command line adds the name of its option for the domain


class Report(NamedTuple):
    """What a solver has measured of its result, from which `warn_of` decides on a warning."""

    form: Form
    eps: Scalar
    answer: Answer | None  # from the ladder; the paper's methods have no estimate
    spot_check: SpotCheck | None = None
    amplified: Scalar = 0  # as `amplified_error` gives it
    cures: Iterable[Remedy] = ()  # remedies that passed a trial; lazy, as trials are costly
    is_fit: bool = False
    subject: str = "coefficients"


def fault_of(report: Report) -> tuple[str, str] | None:
    """What is wrong with the coefficients, if anything, and a remedy that needs no trial."""
    form, eps, answer, spot_check, *_, subject = report
    if answer is not None and not answer.is_accurate:
        # An estimate near 1 only says that the result is mostly error.
        error = answer.attempt.error * 16 if answer.attempt.error < MOSTLY_ERROR else math.inf
        where = "for so many points" if report.is_fit else f"past n = {ALWAYS_UP_TO}"
        return (
            f"the accuracy was not reached, as the time in mpmath is limited {where}: "
            f"the {subject} may have relative errors {_size(error)}"
        ), more_time(answer.seconds_needed)
    if answer is not None and answer.underflows:
        return _underflow(subject)
    if spot_check is not None and spot_check.fails(eps):
        which, error = "these" if answer is None else "even accurate", _size(spot_check.error(eps))
        fault = f"{which} {subject} {form} do not reproduce the data"
        # The growth of inaccurate coefficients says nothing of the digits that are needed.
        remedy = _more_digits(spot_check.growth if answer else math.inf, eps)
        if answer and answer.seconds_needed:  # noise in the high coefficients may be the cause
            remedy = f"{more_time(answer.seconds_needed)}; or {remedy}"
        return f"{fault}: expect relative errors {error} at the nodes", remedy
    return None


def warn_of(report: Report) -> None:
    """Warn of all that is wrong with a result."""
    faults, remedies = [], list[Remedy | str]()
    if found := fault_of(report):
        faults.append(found[0])
        remedies += [*report.cures, found[1]]
    if report.amplified:
        faults.append(
            "these nodes amplify the rounding in floating-point values: between them, "
            f"half an ulp in the values makes relative errors {_size(report.amplified)}"
        )
        remedies.append(
            "against the amplification, use nodes that are spread like Chebyshev's, or compute the "
            "values anew, exactly or with more digits (converting them only hides their error)"
        )
    if faults:
        _warn("; and ".join(faults), *remedies)


def warn_of_conversion(old: Form, new: Form, checks: list[SpotCheck], eps: Scalar) -> None:
    """Warn if the new form has lost the values on the old domain. `checks` are of both forms."""
    was, now = checks
    if now.fails(eps) and now.error(eps) > _CONVERSION_LOSS * was.error(eps):
        _warn(
            f"coefficients {new} cannot hold this polynomial on {old.domain}: "
            f"expect relative errors {_size(now.error(eps))} there",
            "keep the old form",
            _more_digits(now.growth, eps),
        )


def warn_of_underflow(subject: str) -> None:
    """Warn that accurate numbers are too small for the caller's arithmetic."""
    _warn(*_underflow(subject))


def _underflow(subject: str) -> tuple[str, str]:
    return (
        f"the {subject} underflow, so they may have few correct digits or none",
        "use mpmath numbers",
    )


def warn_of_rank(count: int, distinct: int) -> None:
    """Warn if the nodes do not determine the `count` coefficients of a fit."""
    if distinct < count:
        _warn(
            f"the problem is rank-deficient: {distinct} distinct nodes cannot determine {count} "
            "coefficients, and this is the minimiser of least degree",
            f"use a degree of at most {distinct - 1}",
        )


def _more_digits(growth: Scalar, eps: Scalar) -> str:
    """Advice to use enough digits that rounding, at this growth, costs under half of them."""
    if not growth_limit(eps) < growth < math.inf:
        return "use mpmath numbers with more digits"
    return f"use mpmath numbers with {int(2 * mpmath.log10(growth)) + 2} digits or more"


def _warn(fault: str, *remedies: Remedy | str) -> None:
    """Issue the warning at the first line outside the library."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("interp._"):
        frame, level = frame.f_back, level + 1
    each = [Remedy(remedy) if isinstance(remedy, str) else remedy for remedy in remedies]
    warning = ConditioningWarning(f"{fault}. Remedy: {'; or '.join(r.text for r in each)}.")
    warning._sets_domain = any(remedy.sets_domain for remedy in each)
    warnings.warn(warning, stacklevel=level)


def _size(error: Scalar) -> str:
    if not error < math.inf:
        return "of any size"
    return f"of up to {mpmath.nstr(to_mpmath(error), 2, max_fixed=3)}"

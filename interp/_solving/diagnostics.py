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
from .._numbers.lazy import mpmath
from .._numbers.precision import EXACT, Bits
from .ladder.answers import Answer
from .ladder.attempts import MOSTLY_ERROR
from .ladder.jobs import margin
from .ladder.timing import ALWAYS_UP_TO, more_time
from .nodes import Form

_MILD_GROWTH = 1000  # with less, accurate coefficients are sure to reproduce the data
_GAP_SHORTFALL = 64  # the Lebesgue function's maximum may be this many times its one-gap estimate
_CONVERSION_LOSS = 16  # a conversion is blamed only if it multiplies the error by more than this
_DRIFT_SHORTFALL = 16  # a drift is only a sample of the error, so a warning quotes this multiple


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
        if self.growth > growth_limit(eps):
            return True
        return bool(self.residual > a_quarter_of_the_digits(eps))

    def error(self, eps: Scalar) -> Scalar:
        """The relative error to expect in the polynomial's values."""
        return max(self.residual, eps * self.growth)


def needs_spot_check(answer: Answer | None) -> bool:
    """False if the ladder's estimate shows that the coefficients are finite and sound."""
    if answer is None:  # the paper's methods have no estimate
        return True
    if answer.underflows:
        return True
    return not answer.growth < _MILD_GROWTH  # written so that NaN counts as large


def sum_cancels(growth: Scalar, count: int) -> bool:
    """Whether Σ c_k·p_k cancels too much to serve as a constant of integration.

    Here `growth` is Σ|c_k·p_k| over max|c|, and the sum has `count` terms.
    """
    return bool(_MILD_GROWTH * count < growth < math.inf)


def may_amplify(lebesgue: Scalar, bits: float) -> bool:
    """False if the estimated Lebesgue constant is too small to harm values of this many bits."""
    if bits >= EXACT:  # exact values have no rounding to amplify
        return False
    return not lebesgue < _harmless_lebesgue(bits)  # written so that NaN counts as large


@lru_cache(maxsize=64)
def _harmless_lebesgue(bits: float) -> Scalar:
    """Below this estimate of the Lebesgue constant, values keep half of their bits."""
    return growth_limit(epsilon(bits)) / _GAP_SHORTFALL


def amplified_error(bits: Bits, gain: Callable[[Array], float]) -> Scalar:
    """The error that half an ulp in the values makes between the nodes, or 0 if that is harmless.

    `gain(mask)` is the factor by which the nodes amplify errors in the masked values. An error is
    harmless if it leaves half the digits of the precision that those values were rounded to.
    """
    precisions = set(np.ravel(bits).tolist()) - {EXACT}
    worst = 0
    for precision in precisions:
        eps = epsilon(precision)
        factor = gain(np.equal(bits, precision))
        if math.isnan(factor):
            factor = math.inf

        error = eps / 2 * factor
        if error > half_the_digits(eps):
            worst = max(worst, error)
    return worst


def is_near_rounding(residual: Scalar, bits: float) -> bool:
    """Whether a fit's relative residual is so small that its values' rounding may matter.

    With a larger one, the scatter of the data is their error, and the covariance measures that.
    """
    return bool(residual < half_the_digits(epsilon(bits)))


def accepts_update(drift: Scalar, growth: Scalar, count: int, eps: Scalar) -> bool:
    """Whether updated coefficients are well within the promised 10·count²·ε, and usable."""
    # A drift may be small by chance, so it gets the same margin of bits as on the ladder.
    error = drift * 2 ** margin(count)
    is_accurate = error <= count * count * eps
    return bool(is_accurate and growth <= growth_limit(eps))


def are_enabled() -> bool:
    """False if `ConditioningWarning` is sure to be ignored, so that the checks can be skipped."""
    if getattr(sys.flags, "context_aware_warnings", False):  # `warnings.filters` may not apply
        return True

    # The first filter for this category decides, unless it is only for some texts or places.
    for action, message, category, module, line in warnings.filters:
        if issubclass(ConditioningWarning, category):
            always_matches = message is None and module is None and not line
            return not (action == "ignore" and always_matches)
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


class Fault(NamedTuple):
    """What is wrong with a result, and a remedy that needs no trial."""

    text: str
    remedy: str


def fault_of(report: Report) -> Fault | None:
    """The first thing that is wrong with the coefficients, if anything is."""
    answer = report.answer
    if answer is not None:
        if not answer.is_accurate:
            return _out_of_time(report, answer)
        if answer.underflows:
            return _underflow(report.subject)

    spot_check = report.spot_check
    if spot_check is not None and spot_check.fails(report.eps):
        return _data_not_reproduced(report, spot_check)
    return None


def _out_of_time(report: Report, answer: Answer) -> Fault:
    """The fault of an answer that the ladder had no time to make accurate."""
    if answer.error < MOSTLY_ERROR:
        error = answer.error * _DRIFT_SHORTFALL
    else:
        # An estimate near 1 only says that the result is mostly error.
        error = math.inf

    if report.is_fit:
        where = "for so many points"
    else:
        where = f"past n = {ALWAYS_UP_TO}"

    text = (
        f"the accuracy was not reached, as the time in mpmath is limited {where}: "
        f"the {report.subject} may have relative errors {_size(error)}"
    )
    return Fault(text, more_time(answer.seconds_needed))


def _underflow(subject: str) -> Fault:
    """The fault of accurate numbers that are too small for the caller's arithmetic."""
    text = f"the {subject} underflow, so they may have few correct digits or none"
    return Fault(text, "use mpmath numbers")


def _data_not_reproduced(report: Report, spot_check: SpotCheck) -> Fault:
    """The fault of coefficients that have failed their spot check."""
    answer = report.answer
    if answer is None:
        which = "these"
        # These coefficients may be inaccurate, so their growth does not show the digits needed.
        remedy = _more_digits(math.inf, report.eps)
    else:
        which = "even accurate"
        remedy = _more_digits(spot_check.growth, report.eps)
        if answer.seconds_needed:  # noise in the high coefficients may be the cause
            remedy = f"{more_time(answer.seconds_needed)}; or {remedy}"

    error = spot_check.error(report.eps)
    text = (
        f"{which} {report.subject} {report.form} do not reproduce the data: "
        f"expect relative errors {_size(error)} at the nodes"
    )
    return Fault(text, remedy)


def warn_of(report: Report) -> None:
    """Warn of all that is wrong with a result, in one warning."""
    texts: list[str] = []
    remedies: list[Remedy] = []

    fault = fault_of(report)
    if fault is not None:
        texts.append(fault.text)
        remedies.extend(report.cures)
        remedies.append(Remedy(fault.remedy))

    if report.amplified:
        amplification = _amplification(report.amplified)
        texts.append(amplification.text)
        remedies.append(Remedy(amplification.remedy))

    if texts:
        _warn("; and ".join(texts), remedies)


def _amplification(error: Scalar) -> Fault:
    """The fault of nodes that turn the rounding of the values into this relative error."""
    text = (
        "these nodes amplify the rounding in floating-point values: between them, "
        f"half an ulp in the values makes relative errors {_size(error)}"
    )
    remedy = (
        "against the amplification, use nodes that are spread like Chebyshev's, or compute the "
        "values anew, exactly or with more digits (converting them only hides their error)"
    )
    return Fault(text, remedy)


def warn_of_conversion(old: Form, new: Form, checks: list[SpotCheck], eps: Scalar) -> None:
    """Warn if the new form has lost the values on the old domain.

    `checks` holds the spot check of the old form, and then that of the new.
    """
    old_check, new_check = checks
    if not new_check.fails(eps):
        return

    error = new_check.error(eps)
    if error > _CONVERSION_LOSS * old_check.error(eps):
        text = (
            f"coefficients {new} cannot hold this polynomial on {old.domain}: "
            f"expect relative errors {_size(error)} there"
        )
        more_digits = _more_digits(new_check.growth, eps)
        _warn(text, [Remedy("keep the old form"), Remedy(more_digits)])


def warn_of_underflow(subject: str) -> None:
    """Warn that accurate numbers are too small for the caller's arithmetic."""
    fault = _underflow(subject)
    _warn(fault.text, [Remedy(fault.remedy)])


def warn_of_rank(count: int, distinct: int) -> None:
    """Warn if the nodes do not determine the `count` coefficients of a fit."""
    if distinct < count:
        text = (
            f"the problem is rank-deficient: {distinct} distinct nodes cannot determine {count} "
            "coefficients, and this is the minimiser of least degree"
        )
        _warn(text, [Remedy(f"use a degree of at most {distinct - 1}")])


def _more_digits(growth: Scalar, eps: Scalar) -> str:
    """Advice to use enough digits that rounding, at this growth, costs under half of them."""
    if not growth_limit(eps) < growth < math.inf:
        # The growth is not the cause, or is unknown, so it gives no number of digits.
        return "use mpmath numbers with more digits"

    digits_lost = mpmath.log10(growth)
    digits_needed = int(2 * digits_lost) + 2
    return f"use mpmath numbers with {digits_needed} digits or more"


def _warn(text: str, remedies: list[Remedy]) -> None:
    """Issue the warning at the first line outside the library."""
    advice = "; or ".join(remedy.text for remedy in remedies)
    warning = ConditioningWarning(f"{text}. Remedy: {advice}.")
    warning._sets_domain = any(remedy.sets_domain for remedy in remedies)

    frame = sys._getframe()
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("interp._"):
        frame = frame.f_back
        level += 1
    warnings.warn(warning, stacklevel=level)


def _size(error: Scalar) -> str:
    """The words that follow "relative errors" in a warning."""
    if not error < math.inf:
        return "of any size"
    two_digits = mpmath.nstr(to_mpmath(error), 2, max_fixed=3)
    return f"of up to {two_digits}"

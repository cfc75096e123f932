"""Recognises a user's result that is right, but in the monomial basis or in reverse order.

Most published solvers are for monomials, and some return the highest degree first. Scored in
another convention they have no correct digit, although rounding is not the cause.
"""

import math
from collections.abc import Sequence
from contextlib import suppress

import interp

from ..problems.cases import Case
from ..problems.precision import Array, Number
from .methods import Method, method_named
from .target import Target, largest

_MONOMIAL = "monomial"
_NO_FIT = 1.0  # the largest that a backward error can be
# On an ill-conditioned problem even a wrong convention can leave a small backward error. So a
# convention is preferred to a simpler one only if its misfit is smaller by this factor.
_CLEARLY_BETTER = 1000
_FORWARD_UP_TO = 100  # for a larger n, accurate monomial coefficients cost too much precision


def other_convention(method: Method, target: Target, inputs: Sequence[Array], c: Array) -> str:
    """The convention in which the result `c` is right, with the remedy; or "" if there is none."""
    case = target.case
    bases = [case]
    if case.basis != _MONOMIAL:
        bases.append(case._replace(basis=_MONOMIAL, own_basis=None))

    # The conventions are tried from the simplest up. The first is the one that was asked for.
    best_misfit = math.inf
    remark = ""
    for in_basis in bases:
        system = Target(in_basis, target.exact, target.x, target.f)
        accurate = _accurate_result(method, in_basis, inputs)
        for is_reversed in (False, True):
            reading = c[::-1] if is_reversed else c
            misfit = _misfit(system, reading, accurate)
            if misfit * _CLEARLY_BETTER < best_misfit:
                best_misfit = misfit
                is_monomial = in_basis is not case
                remark = _remark(method, case, is_monomial=is_monomial, is_reversed=is_reversed)
    return remark


def _accurate_result(method: Method, case: Case, inputs: Sequence[Array]) -> Array | None:
    """The library's result for the same inputs in the case's basis, if that is to be had."""
    if case.n > _FORWARD_UP_TO:
        return None
    name = "del" if method.task.removes else "compensated"
    with suppress(ValueError, interp.BreakdownError):
        return method_named(name, method.task).solve(case, inputs, False).c
    return None


def _misfit(system: Target, c: Array, accurate: Array | None) -> float:
    """The smaller of the backward and the forward error of `c`.

    Neither error would do alone. On an ill-conditioned problem, elimination has only a small
    backward error, and a Lagrange or Newton form may have only a small forward error.
    """
    try:
        residual = system.residual(c)
    except interp.BreakdownError:
        # Powers of the nodes may overflow where the case's own basis does not.
        return _NO_FIT

    backward_error = _quotient(largest(residual), largest(system.term_sizes(c)))
    if accurate is None:
        return backward_error
    forward_error = _quotient(largest(c - accurate), largest(accurate))
    return min(backward_error, forward_error)


def _quotient(size: Number, scale: Number) -> float:
    """size/scale, or `_NO_FIT` if an overflow or a zero scale leaves it without meaning."""
    if size < math.inf and 0 < scale < math.inf:
        return float(size / scale)
    return _NO_FIT


def _remark(method: Method, case: Case, *, is_monomial: bool, is_reversed: bool) -> str:
    """A convention and its remedy in words, or "" for the convention that was asked for."""
    conventions = []
    remedies = []
    if is_monomial:
        conventions.append("in the monomial basis")
        if method.source is None:  # a file of answers, whose problems depend on the basis
            remedies.append("export and score with --basis monomial")
        else:
            remedies.append("run it with --basis monomial")
    if is_reversed:
        conventions.append("in reverse order")
        if case.is_transposed:
            remedies.append("return the weights in the order of the nodes")
        else:
            remedies.append("return the coefficients from degree 0 up")

    if not conventions:
        return ""
    return (
        f"its result has no correct digit, but fits the problem {' and '.join(conventions)}: "
        + ", and ".join(remedies)
    )

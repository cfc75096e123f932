"""Claims about the problems themselves: condition numbers, and the size of the solution."""

from ...output.text import spoken
from ...problems.cases import Case
from .evidence import CHEBYSHEV_NODES, Evidence, cases
from .verdicts import WITHOUT_EXCEPTION, Claim, Finding, within

_TOLERANCE = 0.01  # the share by which our value may differ from one that the paper states


def _near(value: float, stated: float) -> Finding:
    return within(
        f"we find it within {_TOLERANCE:.0%}",
        [value],
        low=(1 - _TOLERANCE) * stated,
        high=(1 + _TOLERANCE) * stated,
        otherwise="we find another value",
    )


def chebyshev_nodes_are_well_conditioned(evidence: Evidence) -> Claim:
    # The matrix does not depend on the values, so one right-hand side stands for all.
    conditions = [evidence.condition(case) for case in cases(*CHEBYSHEV_NODES, rhs=("F1",))]
    return Claim(
        "On A1 and A2 the matrix's condition number is at most 2.",
        findings=[within("it is at most 2", conditions, high=2, needs=WITHOUT_EXCEPTION)],
    )


def condition_of_a3(evidence: Evidence) -> Claim:
    condition = evidence.condition(Case("A3", "F1", 30))
    return Claim(
        "On A3 with n = 30 the condition number is 5.11e6.",
        findings=[_near(condition, stated=5.11e6)],
    )


def condition_of_a4(evidence: Evidence) -> Claim:
    case = Case("A4", "F1", 30)
    stated = 4.26e16
    condition = evidence.condition(case)
    limit = float(1 / case.working.u)
    singular = within(f"it is above 1/u = {spoken(limit)}", [condition], low=limit)

    remark = ""
    if condition > (1 + _TOLERANCE) * stated:
        remark = (
            f"The true figure is {spoken(condition)}, which double precision cannot resolve. "
            "The matrix is indeed numerically singular, so the paper's point stands."
        )
    return Claim(
        "On A4 with n = 30 the condition number is 4.26e16, so the matrix is numerically singular.",
        findings=[_near(condition, stated), singular],
        notes=[
            "Rounding the entries to double precision already changes the condition number to "
            f"{spoken(evidence.condition_in_binary64(case))}. Any figure above 1/u from that "
            "arithmetic means only that the matrix is singular to working precision."
        ],
        remark=remark,
    )


def size_of_coefficients(evidence: Evidence) -> Claim:
    norm = evidence.exact_norm(Case("A4", "F3", 30))
    return Claim(
        "On A4/F3 with n = 30 the exact coefficients have the norm 2.23e13.",
        findings=[_near(norm, stated=2.23e13)],
    )

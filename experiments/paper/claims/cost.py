"""The claims about cost. Operations are counted, so the verdicts are the same on every machine."""

import math

from ...scoring.methods import heading
from .evidence import FAST_METHODS, Evidence
from .verdicts import Claim, Finding, tally, within

_OTHER_METHODS = ("ge", "bph", "incr")  # those that DIRECT is compared with
_METHODS = (*_OTHER_METHODS, "direct")
_N = 30  # the paper's largest degree
_COLUMNS = 10  # what we take "several right-hand sides" to mean
_SIZES = (60, 120)  # the degrees between which the growth of a count is measured
_NOTE_ON_GROWTH = f"We measure p from n = {_SIZES[0]} to {_SIZES[1]}."
_SLACK = 0.1  # how far a measured exponent may exceed the one that is claimed


def _grows(evidence: Evidence, method: str, name: str, power: int) -> Finding:
    """The finding that a method, called `name` in the text, takes O(n^power) operations."""
    small_n, large_n = _SIZES
    small_count = evidence.cost(method, small_n).total(columns=1)
    large_count = evidence.cost(method, large_n).total(columns=1)
    exponent = math.log(large_count / small_count, large_n / small_n)

    limit = power + _SLACK
    what = f"{name} takes n^p operations with p ≤ {limit:g}"
    return within(what, [exponent], high=limit)


def solves_are_quadratic(evidence: Evidence) -> Claim:
    return Claim(
        "BP/H, INCR and DIRECT take O(n²) operations.",
        findings=[_grows(evidence, method, heading(method), power=2) for method in FAST_METHODS],
        notes=[_NOTE_ON_GROWTH],
    )


def steps_are_linear(evidence: Evidence) -> Claim:
    return Claim(
        "Adding a node, or removing one, takes O(n) operations.",
        findings=[
            _grows(evidence, "update", name="an update", power=1),
            _grows(evidence, "del", name="a downdate", power=1),
        ],
        notes=[_NOTE_ON_GROWTH],
    )


def _fewer_operations(evidence: Evidence, other: str, columns: int) -> Finding:
    """The finding that DIRECT takes fewer operations than `other` on so many right-hand sides."""
    direct_count = evidence.cost("direct", _N).total(columns)
    other_count = evidence.cost(other, _N).total(columns)
    return tally(
        f"DIRECT takes fewer operations than {heading(other)}",
        [direct_count < other_count],
        aside=f"{direct_count:,} against {other_count:,}",
        otherwise=f"DIRECT takes more operations than {heading(other)}",
    )


def _cheapest_method(evidence: Evidence, columns: int) -> str:
    return min(_METHODS, key=lambda method: evidence.cost(method, _N).total(columns))


def direct_pays_off(evidence: Evidence) -> Claim:
    table = [[f"Operations, n = {_N}", "Set-up", "Each right-hand side"]]
    for method in _METHODS:
        cost = evidence.cost(method, _N)
        table.append([heading(method), str(cost.set_up), str(cost.column)])

    remark = ""
    for columns in range(1, _COLUMNS + 1):
        if _cheapest_method(evidence, columns) == "direct":
            remark = (
                f"For n = {_N} it takes the fewest operations from {columns} right-hand sides on, "
                "given that BP/H and INCR start again for each."
            )
            break

    return Claim(
        "DIRECT is more efficient than the other methods for several right-hand sides.",
        findings=[_fewer_operations(evidence, other, _COLUMNS) for other in _OTHER_METHODS],
        notes=[
            f"We take {_COLUMNS} right-hand sides, with n = {_N}. "
            "The counts are those of the listings, and leave out the ordering of the "
            "nodes. GE keeps its factors, and DIRECT all that depends on the nodes alone. BP/H "
            "and INCR start again for each right-hand side, as the paper gives them; INCR too "
            "could keep most of its work."
        ],
        table=table,
        remark=remark,
    )


def direct_performs_better(evidence: Evidence) -> Claim:
    findings = {other: _fewer_operations(evidence, other, columns=1) for other in _OTHER_METHODS}
    cheaper = [heading(other) for other, finding in findings.items() if finding.agree == 0]
    remark = ""
    if cheaper:
        remark = f"For one right-hand side it takes more operations than {' and '.join(cheaper)}."
    return Claim(
        "DIRECT solves the system with better performance than GE, and even than BP/H and INCR.",
        findings=list(findings.values()),
        notes=[
            "This opens the paper's section 3, on a single system. The same sentence promises "
            "stability, which is claim 27.",
            f"We take n = {_N}.",
        ],
        remark=remark,
    )

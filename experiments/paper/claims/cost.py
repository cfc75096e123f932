"""The claims about cost. Operations are counted, so the verdicts are the same on every machine."""

import math

from ...scoring.methods import heading
from .counting import Cost
from .evidence import Evidence
from .verdicts import Claim, Finding, within

_N, _COLUMNS, _MOST_COLUMNS = 30, 10, 10_000
_SIZES = (60, 120)


def _grows(evidence: Evidence, method: str, name: str, power: int) -> Finding:
    small, large = (evidence.cost(method, n).total(1) for n in _SIZES)
    exponent = math.log(large / small, _SIZES[1] / _SIZES[0])
    what = f"from n = {_SIZES[0]} to {_SIZES[1]}, the exponent of {name} is at most {power}.1"
    return within(what, [exponent], high=power + 0.1)


def solves_are_quadratic(evidence: Evidence) -> Claim:
    return Claim(
        "BP/H, INCR and DIRECT take O(n²) operations.",
        [_grows(evidence, method, heading(method), 2) for method in ("bph", "incr", "direct")],
    )


def steps_are_linear(evidence: Evidence) -> Claim:
    return Claim(
        "Adding a node, or removing one, takes O(n) operations.",
        [_grows(evidence, "update", "an update", 1), _grows(evidence, "del", "a downdate", 1)],
    )


def cheapest_for(costs: dict[str, Cost]) -> list[int]:
    """The numbers of right-hand sides for which DIRECT takes the fewest operations."""
    return [
        k
        for k in range(1, _MOST_COLUMNS)
        if min(costs, key=lambda m: costs[m].total(k)) == "direct"
    ]


def direct_pays_off(evidence: Evidence) -> Claim:
    costs = {method: evidence.cost(method, _N) for method in ("ge", "bph", "incr", "direct")}
    ours, best = costs["direct"], cheapest_for(costs)
    table = [[f"Operations, n = {_N}", "Set-up", "Each right-hand side"]]
    table += [[heading(m), str(c.set_up), str(c.column)] for m, c in costs.items()]
    gist = f"It is the cheapest from {best[0]} right-hand sides" if best else ""
    if best and best[-1] + 1 < _MOST_COLUMNS:
        rival = min(costs, key=lambda m: costs[m].total(best[-1] + 1))
        gist += f" until {heading(rival)} overtakes it at {best[-1] + 1}"
        if ours.column - ours.idle <= costs[rival].column:
            gist += ", which it would not do with a plain dot product"
    return Claim(
        "DIRECT is more efficient than the other methods for several right-hand sides.",
        [
            within(
                f"for {_COLUMNS} of them and n = {_N}, its operations over {heading(name)}'s are "
                "below 1",
                [ours.total(_COLUMNS) / theirs.total(_COLUMNS)],
                high=1,
            )
            for name, theirs in costs.items()
            if name != "direct"
        ],
        [
            "The counts are of the paper's methods as they run here, without the ordering or "
            "any check. GE keeps its factors; BP/H and INCR start again for each right-hand side.",
            f"Of DIRECT's {ours.column}, {ours.idle} add to one of the dot product's eight running "
            f"sums while that is empty. Without those it takes {ours.column - ours.idle}.",
        ],
        table,
        gist and gist + ".",
    )

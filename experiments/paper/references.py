"""Writes and verifies the stored file of exact solutions for the paper's 48 cases."""

import json

import mpmath

import interp

from ..exact import by_mpmath
from ..exact.by_mpmath import DIGITS, Reference, compute_reference
from ..exact.settling import distance
from ..problems.cases import Case
from .cells import paper_cases


def file_text() -> str:
    """Compute the exact solutions of the paper's cases, as the JSON of the reference file."""
    cases = {by_mpmath.key(case): _as_decimals(_in_mpmath(case)) for case in paper_cases()}
    return json.dumps({"format": by_mpmath.FORMAT, "cases": cases}, indent=1) + "\n"


def _in_mpmath(case: Case) -> Reference:
    """A case's reference from mpmath's own arithmetic, so that the file can judge MPFR's too."""
    with interp.interpreted():
        return compute_reference(case)


def _as_decimals(reference: Reference) -> dict[str, list[str]]:
    """Each vector of a reference, by its name, with as many digits as are stored."""
    return {
        name: [mpmath.nstr(number, by_mpmath.STORED_DIGITS) for number in vector]
        for name, vector in reference._asdict().items()
    }


def verify(text: str | None = None) -> list[str]:
    """Recompute the exact solutions, and list the faults of this file or the packaged one."""
    entries = by_mpmath.packaged() if text is None else by_mpmath.load(text)
    tolerance = mpmath.mpf(10) ** -DIGITS

    faults = []
    for case in paper_cases():
        try:
            stored = by_mpmath.parse(entries[by_mpmath.key(case)])
            pairs = zip(stored, _in_mpmath(case), strict=True)
            gaps = [distance(stored_vector, exact_vector) for stored_vector, exact_vector in pairs]
        except (KeyError, TypeError, ValueError):
            faults.append(f"{case}: missing or malformed")
            continue

        for name, gap in zip(Reference._fields, gaps, strict=True):
            if not gap < tolerance:  # a gap of NaN is a fault too
                faults.append(f"{case}: {name} is off by {mpmath.nstr(gap, 3)} in norm")
    return faults

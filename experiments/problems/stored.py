"""The references of the paper's 48 cases, kept in `reference/coefficients.json`."""

import json
from functools import cache

import mpmath

from ..output.files import packaged_text
from ..paper.cells import paper_cases
from .cases import Case
from .references import DIGITS, SPARE_DIGITS, Reference, compute_reference, distance

FILE_NAME = "coefficients.json"
_FORMAT = 1
_STORED_DIGITS = DIGITS + SPARE_DIGITS


def reference_for(case: Case) -> Reference:
    """The stored reference if there is one; otherwise a computed one."""
    stored = _packaged().get(_key(case)) if case.has_paper_settings else None
    return compute_reference(case) if stored is None else _parse(stored)


def references_text() -> str:
    """The file's content, computed afresh."""
    cases = {
        _key(case): {
            part: [mpmath.nstr(number, _STORED_DIGITS) for number in numbers]
            for part, numbers in compute_reference(case)._asdict().items()
        }
        for case in paper_cases()
    }
    return json.dumps({"format": _FORMAT, "cases": cases}, indent=1) + "\n"


def verify(text: str | None = None) -> list[str]:
    """What is wrong with a file of references; by default, with the packaged one."""
    stored = _packaged() if text is None else _load(text)
    faults = []
    for case in paper_cases():
        try:
            theirs = _parse(stored[_key(case)])
            gaps = list(map(distance, theirs, compute_reference(case)))
        except (KeyError, TypeError, ValueError):
            faults.append(f"{case}: missing or malformed")
            continue
        faults += [
            f"{case}: {part} is off by {mpmath.nstr(gap, 3)} in norm"
            for part, gap in zip(Reference._fields, gaps, strict=True)
            if not gap < mpmath.mpf(10) ** -DIGITS
        ]
    return faults


def _key(case: Case) -> str:
    return f"{case.nodes}/{case.rhs}/{case.n}"


def _parse(stored: dict[str, list[str]]) -> Reference:
    with mpmath.workdps(_STORED_DIGITS):
        return Reference(*([mpmath.mpf(s) for s in stored[part]] for part in Reference._fields))


def _load(text: str) -> dict[str, dict[str, list[str]]]:
    try:
        content = json.loads(text)
        version, cases = content["format"], dict(content["cases"])
    except (KeyError, TypeError, ValueError):
        raise ValueError("this is not a file that `interp reference` wrote") from None
    if version != _FORMAT:
        raise ValueError(f"the references have format {version}; this version reads {_FORMAT}")
    return cases


@cache
def _packaged() -> dict[str, dict[str, list[str]]]:
    return _load(packaged_text(FILE_NAME))

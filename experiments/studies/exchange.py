"""Exports problems for a solver in another language, and scores its answers like any method.

Each exported problem has a number, which is a digest of its inputs. The solver writes that number
beside each coefficient, so its answers can be matched to the cases in any order.
"""

import hashlib
import math
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeAlias

import mpmath
import numpy as np

from ..problems.cases import Case
from ..problems.precision import Array, Precision
from ..reading.answers import MAX_LINES, read_answers, to_decimal
from ..running.progress import say
from ..running.user_code import free_name
from ..scoring.experiment import Experiment
from ..scoring.methods import Method
from ..scoring.tasks import solving
from ..scoring.timing import Outcome

# Shortest round-trip output is often a digit short of the full length. But if this many numbers
# are, and none is longer, the program has rounded them.
_SEEN_ENOUGH = 30
# A number with fewer digits than this that is exactly a float, such as 0.25, shows no rounding.
_SHORT_NUMBER = 7
# An answer is judged by its own digits if it has more than this many fewer than the whole file.
_DIGITS_OF_SLACK = 2
_FLOAT64_DIGITS = 15  # float64 keeps this many significant digits of any decimal
_QUOTED_CHARACTERS = 40  # an error quotes this much of a cell

# Problem numbers are the integers of 15 digits.
_FIRST_NUMBER = 10**14
_COUNT_OF_NUMBERS = 9 * 10**14

Written: TypeAlias = float | Decimal  # a number whose text is read back to the same bits


class _Digits(NamedTuple):
    """How many significant digits some numbers were written with."""

    most: float  # the digits of the longest number, or infinity if nothing shows any rounding
    times_seen: int  # how many of the numbers are that long


def problem_number(case: Case, x: Array, f: Array) -> int:
    """A digest of the inputs, basis and system, in the 15 digits that any language can carry."""
    recurrence = case.float_recurrence(case.n)
    content: list[object] = [case.precision, _written(x, case), _written(f, case), recurrence]
    if case.is_transposed:
        # The system is left out otherwise, so that the numbers in stored files stay valid.
        content.append(case.system)

    digest = int(_sha256(tuple(content)), base=16)
    return _FIRST_NUMBER + digest % _COUNT_OF_NUMBERS


def _sha256(content: object) -> str:
    """The SHA-256 hash of an object's `repr`, in hexadecimal."""
    return hashlib.sha256(repr(content).encode()).hexdigest()


def _written(numbers: Array, case: Case) -> list[Written]:
    """Numbers as they are exported, with all the digits that the working precision needs."""
    if case.working.is_hardware:
        return list(numbers.tolist())
    digits = mpmath.libmp.repr_dps(case.working.bits)
    return [Decimal(mpmath.nstr(number, digits)) for number in numbers]


def exported(cases: list[Case]) -> list[tuple[int, Written, Written]]:
    """A line `problem, x, f` for each node. Cases with the same inputs are one problem."""
    points: dict[int, list[tuple[Written, Written]]] = {}
    first_case_of_fault: dict[str, Case] = {}
    for case in cases:
        try:
            x, f, _ = Experiment(case).problem
            number = problem_number(case, x, f)
        except ValueError as error:
            first_case_of_fault.setdefault(str(error), case)
        else:
            points[number] = list(zip(_written(x, case), _written(f, case), strict=True))

    faults = [f"{case} cannot be posed: {fault}" for fault, case in first_case_of_fault.items()]
    if not points:
        raise ValueError(faults[0])
    for remark in faults + _cautions(cases):
        say(remark)

    lines = []
    for number, its_points in points.items():
        for node, value in its_points:
            lines.append((number, node, value))
    return lines


def _cautions(cases: list[Case]) -> list[str]:
    """The reasons, if any, why these cases should not be exported in one file."""
    cautions = []
    for setting in ("basis", "precision"):
        values = {getattr(case, setting) for case in cases}
        if len(values) > 1:
            cautions.append(
                f"the file does not say which {setting} a problem has; export one at a time"
            )
    if sum(case.n + 1 for case in cases) > MAX_LINES:
        cautions.append(f"a file of answers has at most {MAX_LINES} lines; export fewer problems")
    return cautions


def answering(source: str, cases: list[Case], taken: Iterable[str]) -> Method:
    """The method that looks its results up in the file `source`, under a name not yet `taken`."""
    answers = read_answers(source)
    if not any(_is_answered(case, answers) for case in cases):
        raise ValueError(
            f"{source} answers none of these problems. It needs lines problem,c, with all 15 "
            "digits of each problem from --export for this same sweep"
        )

    numbers: list[Decimal | None] = []
    for cells in answers.values():
        numbers.extend(to_decimal(cell) for cell in cells)
    digits_in_file = _digits_kept(_nonzero(numbers))

    # Each answer is kept as one string, since a method is copied to a worker with each batch.
    texts = {number: " ".join(cells) for number, cells in answers.items()}
    stem = " ".join(Path(source).stem.split())
    return Method(
        name=free_name(stem or "answers", taken),
        solve=partial(_look_up, texts, digits_in_file),
        task=solving(cases[0]),
        digest=_sha256(answers),
    )


def _is_answered(case: Case, answers: Mapping[int, list[str]]) -> bool:
    """Whether the case can be posed, and its problem is among the answers."""
    try:
        x, f, _ = Experiment(case).problem
        return problem_number(case, x, f) in answers
    except ValueError:
        return False


def _nonzero(numbers: Iterable[Decimal | None]) -> list[Decimal]:
    """The numbers that can show how many digits were written: neither unreadable nor zero."""
    return [number for number in numbers if number is not None and number != 0]


def _length(number: Decimal) -> int:
    """The count of significant digits that a number was written with."""
    return len(number.as_tuple().digits)


def _digits_kept(numbers: list[Decimal]) -> _Digits:
    """The most significant digits that any of the numbers has, and how many have that many."""
    are_short_and_exact = all(
        _length(number) < _SHORT_NUMBER and number == float(number) for number in numbers
    )
    if are_short_and_exact:
        return _Digits(most=math.inf, times_seen=0)

    lengths = [_length(number) for number in numbers]
    most = max(lengths)
    return _Digits(most=most, times_seen=lengths.count(most))


def _look_up(
    answers: Mapping[int, str],
    digits_in_file: _Digits,
    case: Case,
    inputs: Sequence[Array],
    is_timed: bool,
) -> Outcome:
    """The file's answer to a case. The last three parameters are those of any `Method.solve`."""
    x, f = inputs
    number = problem_number(case, x, f)
    if number not in answers:
        raise ValueError("the file has no answer to this problem")

    cells = answers[number].split()
    if len(cells) != case.n + 1:
        raise ValueError(f"the answer has {len(cells)} coefficients, not {case.n + 1}")

    values = []
    for cell in cells:
        value = to_decimal(cell)
        if value is None:
            raise ValueError(f"the answer has {cell[:_QUOTED_CHARACTERS]!r}, not a finite number")
        values.append(value)

    c = case.working.rounded([mpmath.mpf(str(value)) for value in values])
    return Outcome(c, note=_caveat(_nonzero(values), digits_in_file, case.working))


def _caveat(numbers: list[Decimal], digits_in_file: _Digits, working: Precision) -> str:
    """A note if an answer has too few digits, or too many, for the working precision."""
    # Fixed-point output can give one answer far fewer digits than the rest of the file has.
    digits_in_answer = _digits_kept(numbers)
    if digits_in_answer.most < digits_in_file.most - _DIGITS_OF_SLACK:
        note = _note_on_digits(digits_in_answer, working)
    else:
        note = _note_on_digits(digits_in_file, working)
    if note:
        return note

    if working.name == "float32" and any(_is_wider_than_float32(number) for number in numbers):
        return "the answers are not float32 numbers, so it may have worked above that precision"
    return ""


def _is_wider_than_float32(number: Decimal) -> bool:
    """Whether a number is further from every float32 than rounding it for output can explain."""
    value = float(number)
    distance = abs(float(np.float32(value)) - value)
    digits = min(_length(number), _FLOAT64_DIGITS)
    error_of_output = 10.0 ** (1 - digits) * abs(value)
    return distance > error_of_output


def _note_on_digits(digits: _Digits, working: Precision) -> str:
    """A note if the answers have so few digits that writing them may have cost more than u."""
    # Rounding to d digits has a relative error of up to 10^(1−d)/2, and u is 2^(1−bits).
    needed = math.ceil(1 + (working.bits - 2) * math.log10(2))
    if digits.most >= needed:
        return ""

    may_be_shortest_output = digits.most == needed - 1 and digits.times_seen < _SEEN_ENOUGH
    if may_be_shortest_output:
        return ""
    return (
        f"the answers have at most {digits.most} digits, whose rounding counts as the solver's "
        f"error; write {needed} or more"
    )

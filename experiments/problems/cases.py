"""A case, which is everything that defines one experiment, and the table of its settings."""

import operator
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import mpmath
import numpy as np

import interp
from interp import listings
from interp._for_harness import Exact

from ..running.user_code import UserFunction
from .families import NODE_FAMILIES, RIGHT_HAND_SIDES
from .names import pick
from .own import own_basis
from .precision import FLOAT64_BITS, Precision

MAX_N = 20_000
MAX_STORED_INTEGER = 2**32 - 1  # the largest that a results file may have, as a seed or a trial
DEFAULT_SIZES = (5, 10, 20, 30)
ORDERINGS = (*(name for name in interp.ORDERINGS if name != "given"), "random")
BASIS_FAMILIES = tuple(name.partition(":")[0] for name in interp.Basis.names())
TRANSPOSED = "transposed"
SYSTEMS = ("interpolation", TRANSPOSED)
REFERENCES = ("exact", "rounded")


def whole_number(value: Any, what: str, least: int, most: int) -> int:
    """Check an integer against its limits. `what` names it in the error message."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{what} must be an integer, not {value!r}") from None
    if not least <= number <= most:
        raise ValueError(f"{what} must be from {least} to {most}, not {number}")
    return number


class Setting(NamedTuple):
    """A choice that a case has beyond its nodes, its right-hand side and n.

    The options of `case` and `sweep`, the axes of a sweep and the columns of its file follow from
    this description. docs/architecture.md has the recipe for a new setting.
    """

    default: str | int
    check: Callable[[Any], str | int]  # refuses a bad value, and spells a good one canonically
    help: str = ""
    placeholder: str = ""  # stands for the value in the help
    help_on_own: str = ""  # more help, for the commands that take a user's code as the value
    names: Sequence[str] = ()  # the built-in values, which a file may have in any letter case
    # Whether cases that differ in it share too little work to go to one worker together.
    splits_batches: bool = False
    # Whether files and a sweep's tag leave it out at its default. A new setting must be optional,
    # or the sweeps that were stored without it could not be resumed.
    is_optional: bool = True
    # Whether users give it under its own name, and a sweep takes a list of its values.
    has_plain_option: bool = True


ALL_SETTINGS = {
    "basis": Setting(
        default="chebyshev",
        check=lambda name: interp.Basis(name).name,
        help=f"One of {', '.join(interp.Basis.names())}.",
        placeholder="NAME",
        help_on_own="Or file.py:name, an interp.Basis.",
        names=BASIS_FAMILIES,
        splits_batches=True,
        is_optional=False,
    ),
    "ordering": Setting(
        default="pivot",
        check=partial(pick, choices=ORDERINGS, what="ordering"),
        help="The order in which the solvers take the nodes.",
        placeholder="|".join(ORDERINGS),
        help_on_own="Or file.py:function, from the ascending nodes to a permutation.",
        names=ORDERINGS,
        is_optional=False,
    ),
    "precision": Setting(
        default="float64",
        check=lambda name: Precision.named(name).name,
        help="The working precision. BITS runs in mpmath, with no limit on the exponent, so 11 is "
        "not float16.",
        placeholder="float32|float64|BITS",
        names=("float32", "float64"),
        splits_batches=True,
        is_optional=False,
    ),
    "reference": Setting(
        default="exact",
        check=partial(pick, choices=REFERENCES, what="reference"),
        help="Solve the exact data, or the data as rounded.",
        placeholder="|".join(REFERENCES),
        names=REFERENCES,
        is_optional=False,
    ),
    "trial": Setting(
        default=0,
        check=partial(whole_number, what="the trial", least=0, most=MAX_STORED_INTEGER),
        splits_batches=True,
        is_optional=False,
        has_plain_option=False,  # --trials gives their number
    ),
    "seed": Setting(
        default=0,
        check=partial(whole_number, what="the seed", least=0, most=MAX_STORED_INTEGER),
        help="Seeds all that is random.",
        is_optional=False,
        has_plain_option=False,  # a sweep has only one
    ),
    "removed": Setting(
        default=-1,
        check=partial(whole_number, what="the node to remove", least=-MAX_N - 1, most=MAX_N),
        help="The ascending places, from 0, of nodes for downdates to remove.",
        placeholder="PLACES",
        has_plain_option=False,  # --remove takes a list even for `case`
    ),
    "system": Setting(
        default="interpolation",
        check=partial(pick, choices=SYSTEMS, what="system"),
        help="Solve for the weights that match the moments f. A solver gets (x, moments), and an "
        "RHS function gets the degree k. The methods are by default ge,bph.",
        names=SYSTEMS,
        has_plain_option=False,  # --transposed is a flag
    ),
}
DEFAULTS: dict[str, Any] = {name: setting.default for name, setting in ALL_SETTINGS.items()}
PLAIN_SETTINGS = tuple(name for name, setting in ALL_SETTINGS.items() if setting.has_plain_option)

# For each field of a case that users set, a check that returns its canonical spelling.
CHECKS: dict[str, Callable[[Any], Any]] = {
    "nodes": partial(pick, choices=NODE_FAMILIES, what="node family"),
    "rhs": partial(pick, choices=RIGHT_HAND_SIDES, what="right-hand side"),
    "n": partial(whole_number, what="n", least=1, most=MAX_N),
    **{name: setting.check for name, setting in ALL_SETTINGS.items()},
}


class Data(NamedTuple):
    """A user's points, ascending, and the interval to map to [−1, 1]."""

    x: tuple[Exact, ...]
    f: tuple[Exact, ...]
    domain: tuple[Exact, Exact]


class Case(NamedTuple):
    """One experiment's settings, by default the paper's. Trial 0 has the nodes unperturbed."""

    nodes: str
    rhs: str
    n: int
    basis: str = DEFAULTS["basis"]
    ordering: str = DEFAULTS["ordering"]
    precision: str = DEFAULTS["precision"]
    reference: str = DEFAULTS["reference"]
    trial: int = DEFAULTS["trial"]
    seed: int = DEFAULTS["seed"]
    removed: int = DEFAULTS["removed"]  # which of the ascending nodes the downdate takes out
    system: str = DEFAULTS["system"]  # if it is TRANSPOSED, the values are moments
    # The user's points or code, where a name above stands for them.
    data: Data | None = None
    own_nodes: UserFunction | None = None
    own_rhs: UserFunction | None = None
    own_basis: UserFunction | None = None
    own_ordering: UserFunction | None = None

    def __str__(self) -> str:
        return f"{self.nodes}/{self.rhs}, n = {self.n}"

    @property
    def working(self) -> Precision:
        """The working precision."""
        return Precision.named(self.precision)

    @property
    def polynomials(self) -> str | interp.Basis:
        """The basis, as the library takes it."""
        return own_basis(self.own_basis) if self.own_basis else self.basis

    def float_recurrence(self, steps: int) -> list[list[float]]:
        """The first steps of the basis's recurrence in float64, by which a hash knows the basis."""
        like_float64 = np.zeros(0)
        with mpmath.workprec(FLOAT64_BITS):  # a user's recurrence may depend on mpmath's precision
            return list(listings.recurrence(self.polynomials, steps, like_float64).tolist())

    @property
    def is_transposed(self) -> bool:
        """Whether the system is Pᵀw = f, for the weights w that match the moments f."""
        return self.system == TRANSPOSED

    @property
    def unordered(self) -> "Case":
        """The case without its ordering: a cache key for the exact solutions, which ignore it."""
        return self._replace(ordering=DEFAULTS["ordering"], own_ordering=None)

    @property
    def has_paper_settings(self) -> bool:
        """Whether every setting but the nodes, the right-hand side and n is as in the paper."""
        # With the paper's other settings nothing is random, so the seed does not matter.
        case = self._replace(seed=DEFAULTS["seed"])
        if self.removed == self.n:  # the last node, which the default counts from the end
            case = case._replace(removed=DEFAULTS["removed"])
        return case == Case(self.nodes, self.rhs, self.n)

    @property
    def removed_place(self) -> int:
        """The index `removed`. Raises `ValueError` if the case has no such node."""
        if not -self.n - 1 <= self.removed <= self.n:
            raise ValueError(f"there is no node {self.removed} to remove: they are 0 to {self.n}")
        return self.removed

    @property
    def inputs_only(self) -> "Case":
        """The case cut down to what decides the ascending nodes and values, as a cache key."""
        return self.unordered._replace(basis="", own_basis=None, reference="", removed=-1)

    @property
    def nodes_only(self) -> "Case":
        """The case cut down to what decides the ascending nodes, as a cache key."""
        data = None if self.data is None else self.data._replace(f=())
        return self.inputs_only._replace(rhs="", own_rhs=None, data=data, system="")

    @property
    def matrix_only(self) -> "Case":
        """The case cut down to what decides the matrix P of the exact solution, as a cache key."""
        nodes = self.nodes_only._replace(reference=self.reference)
        return nodes._replace(basis=self.basis, own_basis=self.own_basis)

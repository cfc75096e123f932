"""Finds a named basis: from its name and parameters, or from one of NumPy's polynomials."""

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

import numpy as np

from .._numbers.rationals import to_fraction
from .families import FAMILIES
from .recurrence import Recurrence

# A name and its parameters may be written "jacobi:1:2" or "jacobi(1, 2)".
_SEPARATOR = r"\s*[:(,]\s*"


def _spelling(name: str, parameters: Iterable[str]) -> str:
    return ":".join((name, *parameters))


NAMES = tuple(_spelling(name, family.parameters) for name, family in FAMILIES.items())


def written(parameter: Fraction) -> str:
    """Text from which `named` gets the same number back."""
    if float(parameter) != parameter:
        return str(parameter)
    return repr(float(parameter)).removesuffix(".0")


@lru_cache(maxsize=64)
def named(text: str) -> Recurrence:
    """The recurrence for a name such as "legendre" or "jacobi:1/2:2"."""
    trimmed = text.strip().lower().removesuffix(")")
    name, *words = re.split(_SEPARATOR, trimmed)
    name = name.replace("_", "-")
    family = FAMILIES.get(name)
    if family is None:
        raise ValueError(f"unknown basis {text!r}; choose from {', '.join(NAMES)}")

    parameters = _read_parameters(words)
    if parameters is None or len(parameters) != len(family.parameters):
        raise ValueError(f"write the basis {text!r} as {_spelling(name, family.parameters)}")
    if not family.allows(*parameters):
        raise ValueError(f"the basis {name} needs {family.requirement}")

    full_name = _spelling(name, [written(parameter) for parameter in parameters])
    recurrence = Recurrence(lambda k: family.step(k, *parameters), full_name)
    if family.structure is not None:
        recurrence.derivatives = Recurrence(lambda k: family.structure_relation(k, *parameters))
    return recurrence


def _read_parameters(words: list[str]) -> list[Fraction] | None:
    """The numbers that the words stand for; None if any is not a finite number."""
    parameters = []
    try:
        for word in words:
            if "/" in word:
                parameters.append(Fraction(word))
            else:
                # A decimal stands for the nearest float, as it would in a Python program.
                parameters.append(Fraction(float(word)))
    except (ValueError, ArithmeticError):
        return None
    return parameters


def form_of(polynomial: object) -> tuple[str, Fraction, Fraction]:
    """The name of a NumPy polynomial's basis, and the points that it maps to −1 and to 1."""
    name = _basis_name_of(polynomial)
    domain_start, domain_end = _exact_ends(polynomial, "domain")
    window_start, window_end = _exact_ends(polynomial, "window")
    if domain_start == domain_end or window_start == window_end:
        raise ValueError("the polynomial's domain or window is a single point")

    # NumPy maps the domain linearly to the window, which need not be [−1, 1]. This is the inverse.
    slope = (domain_end - domain_start) / (window_end - window_start)
    a = domain_start + slope * (-1 - window_start)
    b = domain_start + slope * (1 - window_start)
    return name, a, b


def _basis_name_of(polynomial: object) -> str:
    for name, family in FAMILIES.items():
        if family.numpy_class is None:
            continue
        if isinstance(polynomial, getattr(np.polynomial, family.numpy_class)):
            return name
    raise TypeError(f"expected one of numpy.polynomial's classes, not {type(polynomial).__name__}")


def _exact_ends(polynomial: object, interval: str) -> list[Fraction]:
    """The ends of a NumPy polynomial's "domain" or "window"."""
    return [to_fraction(end, f"an end of its {interval}") for end in getattr(polynomial, interval)]

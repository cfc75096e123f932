"""A float type for a domain's endpoints. Pickles name this module, so it cannot move."""

from fractions import Fraction


class RoundedEnd(float):
    """An endpoint that is a `Fraction`, rounded to a float so that NumPy's functions take it.

    If a caller passes it back as part of a domain, the library uses `exact` instead of the float.
    """

    exact: Fraction

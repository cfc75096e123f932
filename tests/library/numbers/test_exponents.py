"""An mpmath number that no fraction can hold is refused, with gmpy2 and without it."""

import mpmath
import pytest

import interp


@pytest.mark.parametrize("exponent", [2**40, -(2**40), 2**70])
@pytest.mark.parametrize(
    "call",
    [
        lambda far: interp.solve([0, 1], [far, 1]),
        lambda far: interp.order([far, 1]),
        lambda far: interp.Series([far, 1]).convert(basis="legendre"),
        lambda far: interp.Basis.from_recurrence([1], [far], [0]),
    ],
)
def test_an_exponent_that_is_too_far_is_refused(call, exponent):
    with pytest.raises(ValueError, match="binary exponent beyond"):
        call(mpmath.ldexp(3, exponent))

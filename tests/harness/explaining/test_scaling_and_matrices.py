"""Logarithms, scaling by powers of two and `np.matrix` are traced, and replayed exactly."""

import math

import numpy as np
import pytest

from interp.experiments.explaining.recording import Recording
from interp.experiments.explaining.replay import Replay
from interp.experiments.problems.precision import Precision

X = np.array([0.3, 1.7, 5.9])


def by_frexp(x):
    return np.ldexp(*np.frexp(x))


def by_math_frexp(x):
    return [math.ldexp(*math.frexp(entry)) for entry in x]


def by_scale(x):
    scale = 2.0 ** np.ceil(np.log2(x)) * 10.0 ** math.floor(math.log10(x[0]))
    return x / scale * scale


def by_logarithms(x):
    return np.exp(np.log(x * 1e100)) / 1e100


def by_math_logarithms(x):
    return [math.exp(math.log(entry, 3) * math.log(3 + 0 * entry)) for entry in x]


def by_other_bases(x):
    two = 2 + 0 * x
    return np.exp(np.log2(x) * np.log(two)) * np.log10(5 * two)


def by_stacked_matrices(x):
    row = np.hstack([np.matrix(x[:1]), np.matrix(x[1:])])
    return np.asarray(row * np.matrix(np.eye(3))).ravel()


def by_ufunc_of_matrices(x):
    row = np.abs(np.matrix(x))
    return np.asarray(row * np.eye(3)).ravel()


IDENTITIES = [
    by_frexp,
    by_math_frexp,
    by_scale,
    by_logarithms,
    by_math_logarithms,
    by_other_bases,
    by_stacked_matrices,
    by_ufunc_of_matrices,
]


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("identity", IDENTITIES)
def test_an_identity_keeps_its_bits_and_replays_to_its_input(identity):
    recording = Recording(identity, [X], Precision.named("float64"))
    recording.require_result()
    replay = Replay(recording)

    assert replay.recorded().tolist() == list(identity(X))
    assert replay.unrounded().tolist() == X.tolist()


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda x: np.floor(x * 1e6) / 1e6, "turns a traced number into a plain one"),
        (lambda x: np.log(x - x), "logarithm of a number that is not positive"),
    ],
)
def test_a_lost_number_is_reported(function, cause):
    with pytest.raises(ValueError, match=cause):
        Recording(function, [X], Precision.named("float64")).require_result()

"""Claims about the problems themselves."""

import numpy as np

from ...output.numbers import printed
from ...problems.cases import Case
from ...problems.precision import Number
from ...scoring.condition import condition_number
from ...scoring.experiment import Experiment
from .evidence import CHEBYSHEV_NODES, Evidence, cases, exact_norm
from .verdicts import Claim, Finding, span, tally


def _near(value: Number, stated: float) -> Finding:
    gap = abs(float(value) / stated - 1)
    how = "within" if gap < 0.01 else "not within"
    return Finding(f"it is {printed(float(value))} in high precision, {how} 1% of that", gap < 0.01)


def chebyshev_nodes_are_well_conditioned(_: Evidence) -> Claim:
    values = [float(condition_number(case).value) for case in cases(*CHEBYSHEV_NODES, rhs=("F1",))]
    return Claim(
        "On A1 and A2 the matrix's condition number is at most 2.",
        [tally("it is", (value <= 2 for value in values), span(values))],
    )


def condition_of_a3(_: Evidence) -> Claim:
    return Claim(
        "On A3 with n = 30 the condition number is 5.11e6.",
        [_near(condition_number(Case("A3", "F1", 30)).value, 5.11e6)],
    )


def condition_of_a4(_: Evidence) -> Claim:
    return Claim(
        "On A4 with n = 30 the condition number is 4.26e16.",
        [_near(condition_number(Case("A4", "F1", 30)).value, 4.26e16)],
    )


def size_of_coefficients(_: Evidence) -> Claim:
    return Claim(
        "On A4/F3 with n = 30 the exact coefficients have the norm 2.23e13.",
        [_near(exact_norm(Experiment(Case("A4", "F3", 30))), 2.23e13)],
    )


def fft_is_reliable(_: Evidence) -> Claim:
    errors = []
    for case in cases(*CHEBYSHEV_NODES):
        experiment, n = Experiment(case), case.n
        f = experiment.problem.f[np.argsort(experiment.problem.order)][::-1]
        if case.nodes == "A1":  # the cosine transforms of type I and II
            c = np.fft.rfft(np.concatenate((f, f[-2:0:-1]))).real / n
            c[-1] /= 2
        else:
            turns = np.exp(-0.5j * np.pi * np.arange(n + 1) / (n + 1))
            c = (np.fft.rfft(np.concatenate((f, f[::-1])))[: n + 1] * turns).real / (n + 1)
        c[0] /= 2
        errors.append(experiment.measure(c, is_downdate=False)[0])
    return Claim(
        "On A1 and A2 a fast Fourier transform gives the coefficients reliably.",
        [tally("its ERR is below 10", (error < 10 for error in errors))],
    )

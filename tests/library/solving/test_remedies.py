"""A warning offers just the remedies that work, and the time that it asks for follows the work."""

import re

import numpy as np
import pytest
from warning_text import outcome, remedies_in, said

import interp
from truth import chebyshev_nodes

CHEBYSHEV = "use the Chebyshev basis"
YEARS = np.arange(2000, 2012)
OWN_SPAN = "set the domain to (2000, 2011), which just covers the nodes"


def zigzag(x):
    return (-1) ** np.arange(len(x))


def changes_in(text):
    """The remedies but the last, which is always to use more digits."""
    *changes, last = remedies_in(text)
    assert last.startswith("use mpmath numbers")
    return [re.sub(r"\.0\b", "", change) for change in changes]


def fit_but_for_one(x, f, domain=(-1, 1), **options):
    return interp.fit(x, f, len(x) - 2, domain=domain, **options)


@pytest.mark.parametrize("route", [interp.solve, interp.Interpolant, fit_but_for_one])
@pytest.mark.parametrize(
    ("x", "basis", "expected"),
    [
        (YEARS, "chebyshev", [OWN_SPAN]),
        (YEARS, "monomial", [OWN_SPAN]),
        (chebyshev_nodes(40), "monomial", [CHEBYSHEV]),
        (0.9999 * chebyshev_nodes(40), "monomial", [CHEBYSHEV]),
        (
            6 + chebyshev_nodes(40),
            "monomial",
            [f"set the domain to (5, 7), which just covers the nodes, and {CHEBYSHEV}"],
        ),
    ],
    ids=["domain", "domain in powers", "basis", "basis on nearly the span", "both"],
)
def test_a_change_of_domain_or_of_basis_or_else_of_both(route, x, basis, expected):
    assert changes_in(said(route, x, zigzag(x), basis=basis)) == expected


def test_either_change_is_offered_if_each_is_enough():
    x = 0.15 + 0.85 * chebyshev_nodes(20)
    domain, basis = changes_in(said(interp.solve, x, zigzag(x), basis="monomial"))
    assert (domain.startswith("set the domain"), basis) == (True, CHEBYSHEV)


@pytest.mark.parametrize("basis", ["chebyshev", "monomial"])
def test_no_change_is_offered_if_none_helps(basis):
    x = np.linspace(3, 4, 50)
    assert changes_in(said(interp.solve, x, zigzag(x), basis=basis)) == []


def test_two_nodes_have_a_span():
    (change,) = changes_in(said(interp.solve, [10**9, 10**9 + 1], [1, -1]))
    assert change.startswith("set the domain to (1000000000, 1000000001)")


@pytest.mark.parametrize(
    ("options", "defaults"),
    [
        ({"method": "bph"}, "solve's default method"),
        ({"ordering": "given"}, "solve's default method and ordering"),
    ],
)
def test_a_change_names_the_defaults_that_it_was_tried_with(options, defaults):
    text = said(interp.solve, YEARS, zigzag(YEARS), **options)
    assert changes_in(text) == [f"{OWN_SPAN}, with {defaults}"]


def test_a_span_of_dates_is_written_out():
    days = np.datetime64("2020-01-01") + np.arange(12)
    century = np.datetime64("1950-01-01"), np.datetime64("2050-01-01")
    (change,) = changes_in(said(interp.solve, days, zigzag(days), domain=century))
    assert re.search("2020-01-01.*2020-01-12", change)


def seconds_asked_for(count, columns):
    x = np.arange(count)
    with interp.time_limit(0):
        text = said(interp.solve, x, np.tile(x[:, None], columns), domain="auto")
    assert "past n = 200" in text
    forecast, limit = re.search(r"after ([\d.]+) s.*time_limit\((\d+)\)", text).groups()
    assert float(forecast) - 0.1 < int(limit) < float(forecast) + 1.1
    return float(forecast)


def test_the_forecast_grows_with_the_columns_and_with_the_square_of_the_nodes():
    one = seconds_asked_for(240, 1)
    assert 1 < one < 2.5  # so that the default limit settles it
    assert seconds_asked_for(240, 10) == pytest.approx(10 * one, rel=0.04)
    assert seconds_asked_for(480, 1) == pytest.approx(4 * one, rel=0.15)


@pytest.mark.slow
def test_a_fit_that_gives_up_blames_its_points_and_counts_its_columns():
    x = np.linspace(-1, 1, 260)

    def forecast(columns):
        with interp.time_limit(0):
            text = said(interp.fit, x, np.tile(np.cos(x)[:, None], columns), 220)
        assert "for so many points" in text
        return float(re.search(r"after ([\d.]+) s", text)[1])

    one, two, five = map(forecast, (1, 2, 5))
    assert five - two == pytest.approx(3 * (two - one), rel=0.15)
    assert one > 2 * (two - one) > 0  # the polynomials cost more than one more column does


@pytest.mark.parametrize(("domain", "weights"), [((-1, 1), False), ((-0.999, 1.001), True)])
def test_a_fit_that_gives_up_keeps_no_column_with_more_residual_than_qr(domain, weights):
    """Two values at one node fix the least residual, which takes each size in turn."""
    x = np.append(np.linspace(*domain, 300), [0.5, 0.5]) + 0.25
    w = np.append(np.linspace(9, 3, 300) if weights else np.full(300, 5), [5, 5])
    deviations = 3.0 ** np.arange(-18, 6)
    f = np.tile(np.sin(5 * x)[:, None], len(deviations))
    f[-2] += deviations
    f[-1] -= deviations
    with interp.time_limit(0):
        p, text = outcome(interp.fit, x, f, 200, weights=w)
    assert "not reached" in text
    residuals = np.linalg.norm((p(x) - f) * w[:, None], axis=0)
    np.testing.assert_allclose(residuals, 5 * 2**0.5 * deviations, rtol=1e-3)

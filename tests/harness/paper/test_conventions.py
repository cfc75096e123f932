"""Undoes each inferred convention, and confirms the counts of cells that the docs give."""

import math
import re
from pathlib import Path

import mpmath
import numpy as np
import pytest

import interp
from interp._algorithms import recurrence
from interp._algorithms.paper import bph, direct, ge, incr
from interp._solving import nodes
from interp.experiments.paper import gate
from interp.experiments.paper.tables import paper_rows
from interp.experiments.problems import families, inputs
from interp.experiments.scoring import methods

ROOT = Path(__file__).parents[3]
PAGE = (ROOT / "docs/reproduction.md").read_text("utf-8")
STATED = {name: int(n) for name, n in re.findall(r"^\| ([^|]+) \|[^|]*\| (\d+) \|$", PAGE, re.M)}
# Such as "398 of the 474 numbers are within a factor of 2 of the printed ones, and 471 within 10".
CLOSE_COUNTS = re.compile(r"(\d+) of the (\d+) [^.]*?factor of 2\b[^.]*?(\d+)[^.\d]* 10\b")


def dot_product(patch):
    for module in (incr, direct):
        patch.setattr(module, "dot", lambda a, b, _=0: sum((a * b).T, np.float64(0)))


def order_of_terms(patch):
    """BP/H adds the Newton coefficient last, as in the paper's equation (15)."""

    def multiply(c, root, alpha_beta_gamma, constant):
        product = recurrence.multiply(c, root, alpha_beta_gamma)
        product[0] += constant
        return product

    patch.setattr(bph, "multiply", multiply)


def five_cosines(patch):
    patch.setattr(inputs, "_fdlibm_cosines", dict)


def node_formulas(patch):
    five_cosines(patch)  # the stored cosines are for our formulas' arguments, not these
    pi, cos = mpmath.pi, families._cos
    patch.setitem(families.NODE_FAMILIES, "A1", lambda i, n: -cos((i * +pi) / n))
    patch.setitem(families.NODE_FAMILIES, "A2", lambda i, n: -cos(((i + 0.5) * +pi) / (n + 1)))


def ties(patch):
    order = interp.order
    patch.setattr(interp, "order", lambda x, **_: order(x, ordering="lu"))


def refinement(patch):
    patch.setitem(methods.METHODS, "del", methods.METHODS["del-plain"]._replace(name="del"))


def printing(patch):
    printed = gate.printed
    patch.setattr(gate, "printed", lambda v: f"{v:.2f}" if v < 1 else printed(v))


def triangular_solves(patch):
    def forward(lu, rows):
        (b,) = rows
        for k in range(len(b)):
            b[k + 1 :] -= b[k] * lu[k, k + 1 :]

    def backward(lu, rows):
        (b,) = rows
        for k in reversed(range(len(b))):
            b[k] /= lu[k, k]
            b[:k] -= b[k] * lu[k, :k]

    patch.setattr(ge, "forward", forward)
    patch.setattr(ge, "backward", backward)


def reciprocal(patch):
    def factorise(a):
        order = np.arange(len(a))
        for k in range(len(a)):
            p = k + np.argmax(abs(a[k, k:]))
            order[[k, p]], a[:, [k, p]] = order[[p, k]], a[:, [p, k]]
            a[k, k + 1 :] /= a[k, k] or 1
            a[k + 1 :, k + 1 :] -= np.outer(a[k + 1 :, k], a[k, k + 1 :])
        return order

    for module in (ge, nodes):
        patch.setattr(module, "factorise", factorise)


def weights(patch):
    """ℓ with the brackets of the paper's Algorithm 3."""

    def set_up(x, alpha_beta_gamma):
        n, p = len(x) - 1, recurrence.basis_columns(x, len(x), alpha_beta_gamma)
        ells, ps, denominators = *np.empty((2, n * (n + 1) // 2)), np.ones(n + 1)
        w = [math.prod(x[i] - x[:i]) for i in range(n + 1)]
        for i in range(1, n + 1):
            ell = direct.step(ells, i)
            ell[:-1] = -(direct.step(ells, i - 1) / (x[i] - x[: i - 1])) * (w[i] / w[i - 1])
            ell[-1] = w[i] / (w[i - 1] * (x[i] - x[i - 1]))
            direct.step(ps, i)[:] = p[i, :i]
            denominators[i] = direct.dot(ell, p[i, :i]) - p[i, i]
        return np.array((ells, ps)), denominators

    patch.setattr(direct, "direct_set_up", set_up)


UNDO = {
    "The dot product": dot_product,
    "The order of the terms in multiplying by x − x_k": order_of_terms,
    "The five cosines": five_cosines,
    "The formulas of A1 and A2": node_formulas,
    "The ordering's ties": ties,
    "DEL's refinement": refinement,
    "The printing rule": printing,
    "GE's triangular solves": triangular_solves,
    "GE's reciprocal": reciprocal,
    "DIRECT's weights": weights,
}


def forget_inputs():
    for cached in (inputs._received, inputs._received_nodes, inputs._exact_nodes):
        cached.cache_clear()


@pytest.fixture
def compare_without(monkeypatch):
    """A function that undoes the named conventions, and compares the tables with the paper's."""

    def compare(names):
        for name in names:
            UNDO[name](monkeypatch)
        with interp.interpreted():
            return gate.compare(paper_rows())

    forget_inputs()
    yield compare
    forget_inputs()


@pytest.mark.slow
@pytest.mark.parametrize("name", [*UNDO, "All of them"])
def test_the_cells_lost(name, compare_without):
    comparisons = compare_without([name] if name in UNDO else UNDO)
    assert len(gate.failures(comparisons)) == STATED[name]


def factor_apart(comparison):
    """The ratio of the larger to the smaller of our value and the paper's. Below 1 counts as 1."""
    ours = max(comparison.value, 1)
    published = max(float(comparison.published), 1)
    return max(ours / published, published / ours)


def close_counts_on(page):
    text = " ".join((ROOT / page).read_text("utf-8").split())
    return {tuple(map(int, counts)) for counts in CLOSE_COUNTS.findall(text)}


@pytest.mark.slow
def test_how_close_the_tables_are_with_no_convention(compare_without):
    comparisons = compare_without(UNDO)
    assert all(math.isfinite(each.value) for each in comparisons)  # even in place of the dashes

    factors = [factor_apart(each) for each in comparisons if each.published != "-"]
    within_2 = sum(factor <= 2 for factor in factors)
    within_10 = sum(factor <= 10 for factor in factors)
    measured = {(within_2, len(factors), within_10)}
    assert close_counts_on("README.md") == measured
    assert close_counts_on("docs/reproduction.md") == measured
    assert close_counts_on("results/README.md") <= measured

    matches = len(comparisons) - len(gate.failures(comparisons))
    assert f"would match {matches} of the 480 cells" in PAGE

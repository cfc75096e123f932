"""Undoes each inferred convention, and confirms the count of lost cells that the docs give."""

import math
import re
from pathlib import Path

import mpmath
import numpy as np
import pytest

import interp
from interp._algorithms import recurrence
from interp._algorithms.paper import direct, ge, incr
from interp._solving import nodes
from interp.experiments.paper import gate
from interp.experiments.paper.tables import paper_rows
from interp.experiments.problems import families, inputs
from interp.experiments.scoring import methods

PAGE = (Path(__file__).parents[3] / "docs/reproduction.md").read_text("utf-8")
STATED = {name: int(n) for name, n in re.findall(r"^\| ([^|]+) \|[^|]*\| (\d+) \|$", PAGE, re.M)}


def dot_product(patch):
    for module in (incr, direct):
        patch.setattr(module, "dot", lambda a, b, _=0: sum((a * b).T, np.float64(0)))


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


@pytest.mark.slow
@pytest.mark.parametrize("name", [*UNDO, "All of them"])
def test_the_cells_lost(name, monkeypatch, request):
    request.addfinalizer(forget_inputs)
    forget_inputs()
    for undo in [UNDO[name]] if name in UNDO else UNDO.values():
        undo(monkeypatch)
    with interp.interpreted():
        assert len(gate.failures(gate.compare(paper_rows()))) == STATED[name]

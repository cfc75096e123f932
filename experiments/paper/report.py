"""The findings as one page with figures, for readers who run nothing."""

import re
import textwrap
from collections import Counter
from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ..output.figures.curves import curves
from ..output.figures.style import AXIS_FLOOR, Page, rendered
from ..output.text import markdown, spoken
from ..output.view import View
from ..problems.cases import Case
from ..problems.families import DEFAULT_RHS
from ..running.progress import Stage
from ..running.workers import Local
from ..scoring.experiment import Experiment
from ..scoring.measures import inherited
from ..scoring.methods import METHODS
from ..scoring.rows import Row
from .agreement import agreement
from .beyond import large_n, repeated_updates, sampling
from .beyond.charts import label
from .beyond.repeated_updates import ADJACENT, BARE, COUNTS, INTERPOLANT
from .cells import published_value
from .claims import wording
from .claims.catalogue import judge_claims
from .claims.evidence import POOR_ORDERS, Sample
from .claims.verdicts import DOES_NOT_HOLD, HOLDS, IN_PART, PRINCIPLE, Judged
from .gate import Comparison, compare, failures
from .tables import paper_rows


class _Beyond(NamedTuple):
    growth: large_n.Curves
    sampled: sampling.Errors
    drift: repeated_updates.Errors
    images: dict[str, bytes]


def _beyond(trials: int) -> _Beyond:
    growth, sampled = large_n.measure(), sampling.measure(large_n.SIZES)
    drift = repeated_updates.measure(trials)
    figures = {
        "large-n": large_n.figure(growth),
        "sampling": sampling.figure(sampled),
        "updates": repeated_updates.figure(drift),
    }
    return _Beyond(growth, sampled, drift, {k: rendered(v, "png") for k, v in figures.items()})


def report_files(jobs: int = 1) -> dict[str, str | bytes]:
    """The content of each file, by its path in the results folder."""
    trials = Sample(jobs=max(jobs - 1, 1))
    with Local(1) if jobs > 1 else nullcontext() as other:
        work = partial(_beyond, trials.count)
        result = other.submit(work) if other else work
        comparisons = compare(paper_rows())
        with Stage("claims"):
            claims = judge_claims(trials)
        with Stage("figures"):
            images = _images(trials, comparisons)
        with Stage("large n and repeated updates"):
            beyond = result()
    files = {f"figures/{name}.png": data for name, data in (images | beyond.images).items()}
    return {"README.md": _page(comparisons, claims, trials, beyond), **files}


def _images(trials: Sample, comparisons: Sequence[Comparison]) -> dict[str, bytes]:
    rows = [r for r in trials.rows if (r.reference, r.rhs) == ("exact", "F3") and r.method != "fft"]
    pivoted = [row for row in rows if row.ordering == "pivot"]
    orders = "pivot", *POOR_ORDERS
    by_order = [r for r in rows if r.nodes == "A1" and r.method != "del" and r.ordering in orders]

    def drawn(rows: list[Row], measure: str, across: str, title: str) -> Figure:
        page, view = Page((11.5, 5), title), View([measure])
        return curves(rows, view, published_value, across, page=page, shares_scale=measure != "err")

    figures = {
        "agreement": agreement(comparisons),
        "err": drawn(
            pivoted,
            "err",
            "nodes",
            "The nodes decide how many digits are lost (each panel has its own scale)",
        ),
        "res": drawn(pivoted, "res", "nodes", "RES stays small even where ERR is large"),
        "ordering": drawn(by_order, "res", "ordering", "The fast methods need the pivoting order"),
    }
    return {name: rendered(figure, "png") for name, figure in figures.items()}


def _on_given_nodes() -> list[list[str]]:
    """A table of each solver's worst own ERR on the equally spaced nodes, A3 and A4."""
    table = [["Own ERR, n = 30, the worst of F1 to F3", *map(label, large_n.SOLVERS)]]
    for nodes in ("A3", "A4"):
        runs = [Experiment(Case(nodes, rhs, 30, reference="rounded")) for rhs in DEFAULT_RHS]
        errors = [[run.row(METHODS[name]).err for name in large_n.SOLVERS] for run in runs]
        table.append([nodes, *map(spoken, np.max(errors, axis=0))])
    return table


def _advice(beyond: _Beyond) -> str:
    n, drift, last = large_n.SIZES[-1], beyond.drift, COUNTS[ADJACENT][-1]
    (fft, default), (product_fft, product_default), (exact_fft, exact_default) = (
        [beyond.sampled[kind, method][n] for method in ("fft", "compensated")]
        for kind in sampling.KINDS
    )
    omega, power_of_two, _ = (sampling.frequency(kind, n) for kind in sampling.KINDS)
    smooth = max(
        Experiment(Case("A1", "F3", n)).row(METHODS[m]).err for m in ("fft", "compensated")
    )
    by_index = [max(beyond.growth.curves[large_n.ERR, m].values()) for m in ("fft", "compensated")]
    return f"""\
**If you can choose the nodes, take Chebyshev's, and use the FFT.** For a function that your program
samples there, it typically has an error within a small factor of the library's default, and is
far faster. With
n = {n}, both have an ERR {large_n.bound(smooth)} for F3. For sin({omega}x), the FFT has
{spoken(fft)} and the default {spoken(default)}.

```python
>>> import numpy as np, scipy.fft, interp
>>> n = 20
>>> x = np.cos(np.pi * np.arange(n + 1) / n)    # A1, descending
>>> c = scipy.fft.dct(np.exp(x), type=1) / n    # the FFT, or --method fft
>>> c[[0, -1]] /= 2
>>> np.allclose(c, interp.solve(x, np.exp(x)))  # the default, or --method default
True
```

On steep functions the two can differ by two or three digits, either way. The FFT takes the values
to belong to the exact cosines, and the default to the rounded ones.

*The default wins* if the values are right to the last digit, as they often are beside a pole or a
sharp peak. In sin({power_of_two}x), whose product is exact, the default's ERR is
{spoken(product_default)} against the FFT's {spoken(product_fft)}.

*The FFT wins* on values that belong to the exact cosines. For sin({omega}x) taken there, its ERR is
{large_n.bound(exact_fft)} against the default's {spoken(exact_default)}. F1 and F2 are defined by
their index, and so are of this kind. On the paper's problems up to n = {n}, the FFT stays
{large_n.bound(by_index[0])}, while the default reaches {spoken(by_index[1])}.

![The FFT and the default on three kinds of data](figures/sampling.png)

In the figure the nodes are A1, and ω is about n/3. In the middle panel it is a power of two.

**On nodes that you did not choose, use the default.** The FFT does not apply, and each of the
paper's methods can lose many digits:

{markdown(_on_given_nodes())}
No solver can undo the rounding of its inputs, though. On A4/F3 that alone causes an ERR of
{spoken(inherited(Case("A4", "F3", 30)))}.

**To add and remove nodes repeatedly, use the library's `Interpolant`.** The paper's downdate is
accurate once, but removing {last} adjacent nodes of {repeated_updates.N + 1} leaves a median ERR of
up to {spoken(drift.median(ADJACENT, BARE, last))}, depending on the values.
The largest ERR of `Interpolant` in
[those trials](#repeated-updates) is {spoken(drift.largest(INTERPOLANT))}."""


def _fill(text: str) -> str:
    return textwrap.fill(re.sub(r"\s+", " ", text).strip(), 100, break_on_hyphens=False)


def _page(
    comparisons: Sequence[Comparison], claims: Sequence[Judged], trials: Sample, beyond: _Beyond
) -> str:
    verdicts = Counter(judged.claim.verdict for judged in claims)
    page = f"""\
# Findings

[Gonnet's paper](https://arxiv.org/abs/1003.4628) compares ways to compute the coefficients of the
polynomial through n + 1 points. We recomputed its tables, and
{len(comparisons) - len(failures(comparisons))} of the {len(comparisons)} cells have the printed
digits. We also tested {len(claims)} claims in its text: {verdicts[HOLDS]} hold, {verdicts[IN_PART]}
hold in part and {verdicts[DOES_NOT_HOLD]} do not. The paper's rankings of the methods mostly stand,
but some of its explanations do not. Beyond its tables, the methods lose more digits as n grows,
and as updates pile up.

| Name | Meaning |
| --- | --- |
| A1, A2 | Chebyshev nodes on [−1, 1]: the extrema of T_n, and the roots of T_(n+1) |
| A3, A4 | Equally spaced nodes on [−1, 1], and on [0, 1] |
| F1, F2, F3 | The values: alternating ±1; 1 at the leftmost node and 0 elsewhere; 1/(1 + 25x²) |
| GE | Gaussian elimination with partial pivoting |
| BP/H | Björck and Pereyra's algorithm, as Higham extended it |
| INCR, DIRECT | The paper's new algorithms: one adds a node at a time, one takes all at once |
| DEL | The paper's downdate, which removes a node |
| FFT | The fast cosine transform, for A1 and A2 only |
| default | `compensated`, the default of `interp.solve`: BP/H in as much precision as is needed |
| ERR | The relative error of the Chebyshev coefficients, in units of u = 2^−52 |
| own ERR | ERR against the exact answer to the inputs as rounded: the method's own error |
| RES | The residual at the nodes, over the norm of the exact coefficients, in units of u |

An ERR of 1 is full accuracy, and 4.5e15 is no correct digit. The exact answer is first rounded to
double precision, so an ERR can be 0.

## Which method to use

{_advice(beyond)}

## The paper's claims

Each claim is in our words. After it come the verdict, which links to the evidence, and any remark.
We judge by one rule: *{PRINCIPLE}*

Errors here are medians of {trials.count} trials
with slightly moved nodes, unless they are from the paper's single run. The *pivoting order* is the
order in which the paper takes the nodes, essentially Leja's, and
g is INCR's interpolant so far, at the next node.

{wording.verdict_list(claims)}
## The published cells

[comparison.csv](comparison.csv) has every cell beside the printed one, and [tables/](tables) has
the twelve tables. [Reproduction](../docs/reproduction.md) gives the arithmetic that they need. The
ratios in the lower panel differ from 1 only because the paper prints three digits.

![Recomputed against published values](figures/agreement.png)

## How typical the published values are

These figures show the trials with F3: a curve is the median, a bar the range from 5% to 95%, and a
ring the published value. A ring outside its bar was a lucky or an unlucky draw of rounding errors,
or gains from the unmoved nodes being symmetric or exact. Values below {AXIS_FLOOR}
are drawn at {AXIS_FLOOR}.
With F1 and F2, BP/H is accurate even on A4 ([claim 17](#claim-17)).

![ERR against n](figures/err.png)

RES is divided by the norm of the exact coefficients, so it means nothing for an answer with no
correct digit. Such points are marked above the panel, and left out of the curves.

![RES against n](figures/res.png)

The same trials in ascending and in random order show what the pivoting order is worth.

![RES against n in three orderings](figures/ordering.png)

## Growth up to n = {large_n.SIZES[-1]}

![Own ERR up to large n](figures/large-n.png)

The table has the worst of the six problems on A1 and A2, at the largest n for which we ran GE. The
default's ERR is what rounding the inputs costs. We take RES with the exact matrix here, since
the rounding of the matrix would hide it. Each point is one draw of rounding errors, so p is rough.

{markdown(beyond.growth.table())}
## Repeated updates

The paper tests one downdate from exact coefficients. Its application, the integrator cquad, removes
several nodes in a row. We start from the exact coefficients on A1 with n = {repeated_updates.N},
and apply the paper's Algorithms 1 and 2 over and over: to remove nodes at random, to remove
adjacent ones, or to replace a random node by one nearby. ERR is against the exact answer for the
points that are left.

![ERR against the number of updates](figures/updates.png)

We ran {trials.count} trials with F3's values, and {trials.count} with random ones. The figure and
the table show whichever kind has the larger median; a bar is its range from 5% to 95%.
*Refined* adds a step of iterative refinement. Algorithm 2 and cquad have none, but the paper's
tables are [reproduced](../docs/reproduction.md#the-solvers) only with it.

{markdown(beyond.drift.table())}
## The evidence

{wording.method(trials)}

This page has the seed 0. `interp claims --seed` takes another. We checked once that 0 to 7 all
give the same verdicts, in each of the three ways.

{wording.evidence_sections(claims)}
`make report` writes this page, and `make tables` the other files here. Do not edit them."""
    # Only prose is wrapped, now that its numbers are filled in.
    parts = (p if re.match(r"[#|!-]|1\. |```", p) else _fill(p) for p in page.split("\n\n"))
    return "\n\n".join(parts) + "\n"

"""The words of the findings and of the page on the claims, with the measured numbers filled in."""

import textwrap
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..output.figures.style import AXIS_FLOOR
from ..output.text import markdown, spoken
from ..problems.cases import Case
from ..problems.families import DEFAULT_RHS
from ..scoring.experiment import Experiment
from ..scoring.measures import inherited
from ..scoring.methods import METHODS
from .beyond import large_n, repeated_updates, sampling
from .beyond.charts import label
from .beyond.repeated_updates import ADJACENT, BARE, COUNTS, INTERPOLANT
from .beyond.results import Studies
from .claims import causes, wording
from .claims.evidence import Sample
from .claims.verdicts import DOES_NOT_HOLD, HOLDS, IN_PART, PRINCIPLE, RULE, Judged
from .gate import Comparison, failures

_WIDTH = 100  # the column at which prose is wrapped
# A block of Markdown that starts like this is a heading, a table, a figure, a list or code.
_NOT_PROSE = ("#", "|", "!", "-", "1. ", "```")


def page_of_findings(
    comparisons: Sequence[Comparison], claims: Sequence[Judged], trials: Sample, studies: Studies
) -> str:
    """The text of README.md."""
    sections = [
        _introduction(comparisons, claims),
        "## Which method to use",
        _advice_on_chosen_nodes(studies),
        _advice_on_steep_functions(studies),
        _advice_on_given_nodes(),
        _advice_on_updates(studies.updates),
        _verdicts(claims, trials),
        _published_cells(),
        _growth(studies.growth),
        _repeated_updates(studies.updates, trials),
        _fine_print(),
    ]
    return _page(sections)


def page_of_evidence(claims: Sequence[Judged], trials: Sample) -> str:
    """The text of claims.md."""
    text = f"""\
# The evidence for each claim

[The findings](README.md) explain the names, and [list the verdicts](README.md#the-papers-claims)
with our remarks.

{trials.explanation}

The tables count the cases in which a finding is true.
“The same” repeats the cell to its left.

{wording.evidence_sections(claims)}
## Fine print

{RULE}

{causes.HOW_CAUSES_ARE_TESTED}

This generated page has the seed {trials.seed}; `interp claims --seed` takes another."""
    return _page([text])


def _page(sections: Sequence[str]) -> str:
    # The prose can be wrapped only now that its numbers are filled in.
    blocks = []
    for section in sections:
        for block in section.rstrip("\n").split("\n\n"):
            blocks.append(_wrapped(block))
    return "\n\n".join(blocks) + "\n"


def _wrapped(block: str) -> str:
    if block.startswith(_NOT_PROSE):
        return block
    one_line = " ".join(block.split())
    return textwrap.fill(one_line, _WIDTH, break_on_hyphens=False)


def _count_of_verdicts(claims: Sequence[Judged]) -> str:
    counts = Counter(judged.claim.verdict for judged in claims)
    if counts[DOES_NOT_HOLD] == 0:
        return f"{counts[HOLDS]} hold, and {counts[IN_PART]} hold in part"
    return (
        f"{counts[HOLDS]} hold, {counts[IN_PART]} hold in part and {counts[DOES_NOT_HOLD]} do not"
    )


def _introduction(comparisons: Sequence[Comparison], claims: Sequence[Judged]) -> str:
    matching = len(comparisons) - len(failures(comparisons))
    # Undoing the conventions takes patches to the library, so the counts without them are not
    # measured here. tests/harness/paper/test_conventions.py checks them against the written page.
    return f"""\
# Findings

[Gonnet's paper](https://arxiv.org/abs/1003.4628) compares ways to compute the coefficients of the
polynomial through n + 1 points. We recomputed its tables, and {matching} of the {len(comparisons)}
cells have the printed digits. For that we
[inferred the order of operations](../docs/reproduction.md)
from those digits, and gave the downdate a step of iterative refinement that the paper's Algorithm 2
lacks.

The sizes of the errors need no such fitting. With every inferred convention undone, and values
below 1 counted as 1, 398 of the 474 numbers are within a factor of 2 of the printed ones, and 471
within 10. The six dashes, which mark failures, become finite.

We also tested {len(claims)} claims in the paper's text: {_count_of_verdicts(claims)}. Its rankings
of the methods mostly stand, but some of its explanations are incomplete. Beyond its tables, the
methods lose more digits as n grows, and as updates pile up.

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

An ERR of 1 is full accuracy, and 4.5e15 is no correct digit."""


def _fft_and_default(sampled: sampling.Errors, kind: str, n: int) -> tuple[float, float]:
    """The ERR of the FFT and that of the default, on one kind of samples of sin(ωx)."""
    return sampled[kind, "fft"][n], sampled[kind, "compensated"][n]


def _advice_on_chosen_nodes(studies: Studies) -> str:
    n = large_n.SIZES[-1]
    omega = sampling.frequency(sampling.TYPICAL, n)
    fft, default = _fft_and_default(studies.sampled, sampling.TYPICAL, n)

    on_f3 = Experiment(Case("A1", "F3", n))
    worst_on_f3 = max(on_f3.row(METHODS[name]).err for name in ("fft", "compensated"))
    return f"""\
**If you can choose the nodes, take Chebyshev's, and use the FFT.** For a function that your program
samples there, it typically has an error within a small factor of the library's default, and is
far faster. With
n = {n}, both have an ERR {large_n.bound(worst_on_f3)} for F3. For sin({omega}x), the FFT has
{spoken(fft)} and the default {spoken(default)}.

```python
>>> import numpy as np, scipy.fft, interp
>>> n = 20
>>> x = np.cos(np.pi * np.arange(n + 1) / n)    # A1, descending
>>> c = scipy.fft.dct(np.exp(x), type=1) / n    # the FFT, or --method fft
>>> c[[0, -1]] /= 2
>>> np.allclose(c, interp.solve(x, np.exp(x)))  # the default, or --method default
True
```"""


def _advice_on_steep_functions(studies: Studies) -> str:
    n = large_n.SIZES[-1]
    power_of_two = sampling.frequency(sampling.EXACT_PRODUCT, n)
    product_fft, product_default = _fft_and_default(studies.sampled, sampling.EXACT_PRODUCT, n)

    omega = sampling.frequency(sampling.AT_COSINES, n)
    cosines_fft, cosines_default = _fft_and_default(studies.sampled, sampling.AT_COSINES, n)

    worst_fft = max(studies.growth.curves[large_n.ERR, "fft"].values())
    worst_default = max(studies.growth.curves[large_n.ERR, "compensated"].values())
    return f"""\
On steep functions the two can differ by two or three digits, either way. The FFT takes the values
to belong to the exact cosines, and the default to the rounded ones.

*The default wins* if the values are right to the last digit, as they often are beside a pole or a
sharp peak. In sin({power_of_two}x), whose product is exact, the default's ERR is
{spoken(product_default)} against the FFT's {spoken(product_fft)}.

*The FFT wins* on values that belong to the exact cosines. For sin({omega}x) taken there, its ERR is
{large_n.bound(cosines_fft)} against the default's {spoken(cosines_default)}.
F1 and F2 are defined by their index, and so are of this kind.
On the paper's problems up to n = {n}, the FFT stays
{large_n.bound(worst_fft)}, while the default reaches {spoken(worst_default)}.

![The FFT and the default on three kinds of data](figures/sampling.png)

In the figure the nodes are A1, and ω is about n/3. In the middle panel it is a power of two."""


def _advice_on_given_nodes() -> str:
    from_rounding_inputs = inherited(Case("A4", "F3", 30))
    return f"""\
**On nodes that you did not choose, use the default.** The FFT does not apply, and each of the
paper's methods can lose many digits:

{markdown(_table_on_given_nodes())}
No solver can undo the rounding of its inputs, though. On A4/F3 that alone causes an ERR of
{spoken(from_rounding_inputs)}."""


def _table_on_given_nodes() -> list[list[str]]:
    """A table of each solver's worst own ERR on the equally spaced nodes, A3 and A4."""
    labels = [label(name) for name in large_n.SOLVERS]
    table = [["Own ERR, n = 30, the worst of F1 to F3", *labels]]
    for nodes in ("A3", "A4"):
        runs = [Experiment(Case(nodes, rhs, 30, reference="rounded")) for rhs in DEFAULT_RHS]
        row = [nodes]
        for name in large_n.SOLVERS:
            errors = [run.row(METHODS[name]).err for run in runs]
            # Unlike `max`, `np.max` keeps the NaN of a failure.
            row.append(spoken(np.max(errors)))
        table.append(row)
    return table


def _advice_on_updates(updates: repeated_updates.Errors) -> str:
    removed = COUNTS[ADJACENT][-1]
    return f"""\
**To add and remove nodes repeatedly, use the library's `Interpolant`.** The paper's downdate is
accurate once, but removing {removed} adjacent nodes of {repeated_updates.N + 1} leaves a median
ERR of up to {spoken(updates.median(ADJACENT, BARE, removed))}, depending on the values.
The largest ERR of `Interpolant` in
[those trials](#repeated-updates) is {spoken(updates.largest(INTERPOLANT))}."""


def _verdicts(claims: Sequence[Judged], trials: Sample) -> str:
    return f"""\
## The paper's claims

Each claim is in our words, and its verdict links to [the evidence](claims.md).
We judge by one rule: *{PRINCIPLE}*

Errors here are medians of {trials.count} trials
with slightly moved nodes, unless they are from the paper's single run. The paper takes the nodes in
the [pivoting order](../docs/reproduction.md#the-experiment). We write g for INCR's interpolant so
far, at the next node.

{wording.verdict_list(claims, evidence_page="claims.md")}"""


def _published_cells() -> str:
    return """\
## The published cells

[comparison.csv](comparison.csv) has every cell beside the printed one, and [tables/](tables) has
the twelve tables. The ratios in the lower panel differ from 1
only because the paper prints three digits.

![Recomputed against published values](figures/agreement.png)

## How typical the published values are

These figures show the trials with F3: a curve is the median, a bar the range from 5% to 95%, and a
ring the published value. A ring outside its bar was a lucky or an unlucky draw of rounding errors,
or gains from the unmoved nodes being symmetric or exact.
With F1 and F2, BP/H is accurate even on A4 ([claim 17](claims.md#claim-17)).

![ERR against n](figures/err.png)

RES is divided by the norm of the exact coefficients, so it means nothing for an answer with no
correct digit. Such points are marked above the panel, and left out of the curves.

![RES against n](figures/res.png)

The same trials in ascending and in random order show what the pivoting order is worth.

![RES against n in three orderings](figures/ordering.png)"""


def _growth(growth: large_n.Growth) -> str:
    return f"""\
## Growth up to n = {large_n.SIZES[-1]}

![Own ERR up to large n](figures/large-n.png)

The table has the worst of the six problems on A1 and A2, at the largest n for which we ran GE. The
default's ERR is what rounding the inputs costs.
Each point is one draw of rounding errors, so p is rough.

{markdown(growth.table())}"""


def _repeated_updates(updates: repeated_updates.Errors, trials: Sample) -> str:
    return f"""\
## Repeated updates

The paper tests one downdate from exact coefficients. Its application, the integrator cquad, removes
several nodes in a row. We start from the exact coefficients on A1 with n = {repeated_updates.N},
and apply the paper's Algorithms 1 and 2 over and over: to remove nodes at random, to remove
adjacent ones, or to replace a random node by one nearby. ERR is against the exact answer for the
points that are left.

![ERR against the number of updates](figures/updates.png)

We ran {trials.count} trials with F3's values, and {trials.count} with random ones. The figure and
the table show whichever kind has the larger median; a bar is its range from 5% to 95%.
*Refined* adds a step of iterative refinement, which Algorithm 2 and cquad lack.

{markdown(updates.table())}"""


def _fine_print() -> str:
    return f"""\
## Fine print

The exact answer is first rounded to double precision, so an ERR can be 0. In the figures of the
trials with F3, values below {AXIS_FLOOR} are drawn at {AXIS_FLOOR}. The table of growth takes RES
with the exact matrix, since the rounding of the matrix would hide it.

`make report` and `make tables` write the files here. Do not edit them."""

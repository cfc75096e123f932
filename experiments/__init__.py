"""The harness behind the `interp` command. Only the names in `__all__` are supported.

`plot` is defined here, since it joins a user's results to the paper's published values.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from .output.view import ACROSS, Problems
from .paper.cells import published_value
from .problems.cases import CHECKS
from .problems.names import pick
from .scoring.statistics import summarise
from .studies import result_files
from .studies.grid import as_list
from .studies.one_case import explain
from .studies.sweeps import Some, sweep

if TYPE_CHECKING:  # matplotlib is slow to import
    from matplotlib.figure import Figure

__all__ = ["explain", "plot", "summarise", "sweep"]


def plot(
    results: result_files.Results,
    *,
    metrics: Some[str] = "err",
    methods: Some[str] = (),
    labels: Mapping[str, str] | Some[str] = (),
    compare: str | None = None,
    across: str | None = None,
    nodes: Some[str] = (),
    rhs: Some[str] = (),
    n: Some[int] = (),
    work_precision: bool = False,
    profile: bool = False,
    published: bool = True,
    size: tuple[float, float] | None = None,
    title: str | None = None,
    math_labels: bool = False,
) -> "Figure":
    """Draw a sweep's results, as `interp plot` does: by default, ERR against n.

    Parameters
    ----------
    results : DataFrame or files
        As `sweep` returns or writes them.
    metrics : name or names
        Any measures that the results have, or "time".
    methods : name or names
        The methods to show, in this order; by default all.
    labels : dict
        The legend's text for a method, by the method's name.
    compare : {"ordering", "basis", "precision", "reference"}, optional
        Draw a curve for each value of this setting.
    across : name, optional
        What varies across a row of panels: "rhs" or a setting.
    nodes, rhs, n : one value or several
        The problems to show; by default all.
    work_precision : bool
        Draw against time, and not against n.
    profile : bool
        Draw the performance profile of Dolan and Moré: the share of the problems on which each
        method is within a factor τ of the best.
    published : bool
        Whether to draw rings at the paper's values.
    size : (width, height), optional
        In inches.
    title : str, optional
        Your own title; "" is none.
    math_labels : bool
        Whether to set `$...$` in `labels` as mathematics.

    Returns
    -------
    matplotlib.figure.Figure
        It ignores your matplotlibrc, both in a notebook and in its `savefig`.

    Raises
    ------
    ValueError, TypeError, OSError
        For bad arguments or files, or a `size` that is too small.

    Examples
    --------
    >>> results = sweep(nodes="A1", rhs="F1", n=[5, 10], methods=["bph", "direct"])
    >>> figure = plot(results, profile=True, labels={"direct": "Direct"}, size=(3.4, 2.8))
    >>> [text.get_text() for text in figure.legends[0].get_texts()]
    ['BP/H', 'Direct']
    """
    # These modules import matplotlib, which is slow, so they wait until a figure is wanted.
    from .output.figures.curves import curves
    from .output.figures.page import Page
    from .output.figures.profile import performance_profile

    page = Page.checked(size, title)
    measures = [str(name) for name in as_list(metrics)]
    if not measures:
        measures = ["err"]
    across = pick(across, ACROSS, "setting") if across else None

    if profile and (work_precision or across):
        raise ValueError("a profile pools all problems, so it has no axis of time and no 'across'")
    if work_precision and any(name.lower() == "time" for name in measures):
        raise ValueError("give one of the metric time and work-precision")

    sizes = [CHECKS["n"](value) for value in as_list(n)]
    problems = Problems(nodes=as_list(nodes), rhs=as_list(rhs), n=sizes)
    label_texts = labels if isinstance(labels, Mapping) else as_list(labels)
    rows, view = result_files.viewed(
        results,
        problems,
        metrics=measures,
        methods=as_list(methods),
        labels=label_texts,
        compare=compare,
        math_labels=math_labels,
        against_time=work_precision,
    )
    if across and across == view.compare:
        raise ValueError(f"the {across} cannot vary both within a panel and across the panels")

    if profile:
        figure = performance_profile(rows, view, page)
    else:
        rings = published_value if published else None
        figure = curves(rows, view, rings, across, work_precision, page)
    result_files.say_remarks(rows)
    return figure

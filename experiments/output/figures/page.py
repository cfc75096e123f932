"""Lays out a figure as a whole: its size, its title and its legend."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.mathtext import MathTextParser

from ..view import DataSeries, View
from .style import HouseFigure, Style, ignoring_missing_glyphs, plain

LegendEntry: TypeAlias = tuple[str, Style]  # a label, and the line beside it

# All lengths here are in inches.
_LEAST_SIDE, _GREATEST_SIDE = 1.5, 50
_NARROW_BELOW = 6  # A figure of less width is taken to be for one column of a journal.
_LEAST_PANEL_WIDTH = 1.2
_AXIS_WIDTH = 0.8  # beside the panels, for the ticks and the label of the vertical axis
_LEAST_PANEL_HEIGHT = 0.6  # in a size that a user gave
_GOOD_PANEL_HEIGHT = 1.5  # in a size that we choose
_PADDING = 0.09  # what matplotlib leaves around a row of panels, a title or a legend

_MOST_PANELS = 120
_MOST_LEGEND_COLUMNS = 8
_WIDEST_LEGEND = 0.98  # as a share of the figure's width
_TITLE_LETTERS_PER_INCH = 110  # at a font size of one point


class Page(NamedTuple):
    """What a user asks of a figure: its width and height in inches, and its title."""

    size: tuple[float, float] | None = None
    title: str | None = None

    @classmethod
    def checked(cls, size: tuple[float, float] | None, title: str | None) -> "Page":
        """A page from a user's options. A size that nothing can be drawn at is refused."""
        if size is None:
            return cls(size=None, title=title)
        if np.shape(size) != (2,):
            raise ValueError("a size is a width and a height, in inches")
        if not all(_LEAST_SIDE <= side <= _GREATEST_SIDE for side in size):
            raise ValueError(
                f"the width and the height must be from {_LEAST_SIDE} to {_GREATEST_SIDE} inches"
            )
        return cls(size=(size[0], size[1]), title=title)

    @property
    def is_narrow(self) -> bool:
        """Whether the figure is sized for one column of a journal."""
        return self.size is not None and self.size[0] < _NARROW_BELOW

    def figure(self, usual_size: tuple[float, float], usual_title: str) -> Figure:
        """An empty figure, with the usual size and title unless the user gave others.

        This also sets the size of all text, until the caller's `house_style` ends.
        """
        font_size = 8 if self.is_narrow else 10
        matplotlib.rcParams["font.size"] = font_size
        figure = HouseFigure(figsize=self.size or usual_size, layout="constrained")

        title = usual_title if self.title is None else self.title
        if title:
            line_length = int(figure.get_figwidth() * _TITLE_LETTERS_PER_INCH / font_size)
            title_size = "medium" if self.is_narrow else "large"
            figure.suptitle(plain(textwrap.fill(title, line_length)), fontsize=title_size)
        return figure

    def figure_for_grid(self, rows: int, columns: int, usual_title: str) -> Figure:
        """An empty figure for a grid of panels. More panels than can be read are refused."""
        count = rows * columns
        if count > _MOST_PANELS:
            raise ValueError(f"{count} panels are needed, and the limit is {_MOST_PANELS}")
        least_width = _LEAST_PANEL_WIDTH * columns + _AXIS_WIDTH
        if self.size and self.size[0] < least_width:
            raise ValueError(
                f"{rows} by {columns} panels need a width of {least_width:g} inches or more"
            )

        usual_width = max(3.6 * columns, 7)
        usual_height = 2.5 * rows + 1.4
        return self.figure((usual_width, usual_height), usual_title)

    def entries(self, styles: Mapping[DataSeries, Style], view: View) -> list[LegendEntry]:
        """A legend's entries for some series."""
        return [(self._label(series, view), style) for series, style in styles.items()]

    def _label(self, series: DataSeries, view: View) -> str:
        """A series' text in the legend. Only a label that the user gave can be mathematics."""
        user_label = view.labels.get(series.method, "")
        if view.math_labels and "$" in user_label:
            _check_mathematics(user_label)
            variant = series.label.removeprefix(user_label)
            return user_label + plain(variant)

        line_length = 20 if self.is_narrow else 30
        return plain(textwrap.fill(series.label, line_length))

    def finish(self, figure: Figure, entries: Sequence[LegendEntry]) -> None:
        """Add the legend, and see that the text and the marks leave the panels enough height.

        If they do not, a figure of our own size grows, and a user's size is refused.
        """
        rows, columns = figure.axes[0].get_gridspec().get_geometry()  # type: ignore[union-attr]
        with ignoring_missing_glyphs():
            _legend_below(figure, entries)
            margins = _height_outside_panels(figure, rows, columns)

        panel_height = _LEAST_PANEL_HEIGHT if self.size else _GOOD_PANEL_HEIGHT
        needed = margins + rows * panel_height
        width, height = figure.get_size_inches()
        if self.size and height < needed:
            rounded_up = math.ceil(10 * needed) / 10
            raise ValueError(
                f"{rows} by {columns} panels need a size of at least {width:g} by "
                f"{rounded_up:g} inches, with their titles, marks and legend"
            )
        figure.set_figheight(max(height, needed))


def legend(owner: Figure | Axes, entries: Sequence[LegendEntry], options: Style) -> Legend:
    """Add a legend to a figure or a panel."""
    handles = [Line2D([], [], **style) for _, style in entries]
    # matplotlib may drop a label that starts with an underscore, so the labels are set afterwards.
    placeholders = ["."] * len(entries)
    added = owner.legend(handles, placeholders, frameon=False, **options)
    for text, (label, _) in zip(added.get_texts(), entries, strict=True):
        text.set_text(label)
    return added


def _legend_below(figure: Figure, entries: Sequence[LegendEntry]) -> None:
    """Add a legend below the panels, in as many columns as fit."""
    options: Style = {
        "handlelength": 2.8,
        "columnspacing": 1,
        "labelspacing": 0.3,
        "loc": "outside lower center",
    }
    most_columns = min(len(entries), _MOST_LEGEND_COLUMNS)
    for columns in range(most_columns, 0, -1):
        added = legend(figure, entries, options | {"ncols": columns})
        if columns == 1:
            return
        if added.get_window_extent().width < _WIDEST_LEGEND * figure.bbox.width:
            return
        added.remove()


def _check_mathematics(label: str) -> None:
    """Refuse a label that matplotlib could not typeset when the figure is drawn."""
    try:
        MathTextParser("path").parse(label)
    except ValueError as error:
        # The parser's message quotes the label, and ends with "SomeException: the reason".
        last_line = str(error).strip().splitlines()[-1]
        reason = last_line.split("Exception: ")[-1]
        raise ValueError(f"cannot set the label {label}: {reason}") from None


def _height_outside_panels(figure: Figure, rows: int, columns: int) -> float:
    """The inches taken by the title, the legend, and the text and marks of each row of panels."""
    heights = [artist.get_window_extent().height for artist in (*figure.legends, *figure.texts)]
    for row in range(rows):
        panels = figure.axes[row * columns : (row + 1) * columns]
        heights.append(max(_margin(panel) for panel in panels))
    return sum(pixels / figure.dpi + _PADDING for pixels in heights)


def _margin(panel: Axes) -> float:
    """The pixels that a panel's text and marks take above and below it."""
    with_text = panel.get_tightbbox(for_layout_only=True)
    if with_text is None:
        return 0.0
    return with_text.height - panel.bbox.height

"""What all figures share: line styles, legends, the page size and the file formats."""

import io
import math
import textwrap
import warnings
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.mathtext import MathTextParser

from ...scoring.methods import DEFAULT_METHODS, METHODS
from ..files import write_files
from ..view import DataSeries, View

Style: TypeAlias = dict[str, Any]  # matplotlib's keyword arguments

# Mostly Okabe and Ito's colours, and Tol's. Markers and dashes repeat the distinction in greyscale.
_COLOURS = ["#0072B2", "#D55E00", "#009E73", "#AA3377", "#C2A500", "#555555"]
_COLOURS += ["#EE99AA", "#8C6D31", "#999933", "#7B4FD6"]
_MARKERS = "os^Dv<>phd"
_DASHES = ["-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5))]
_FILLS = ["full", "none", "left", "bottom"]
# A user's methods are dark and heavy, on top of the built-in ones.
_OWN_COLOURS = ["#000000", "#B0001E", "#5B2C00", "#004D40", "#1A1A80", "#5E0080", "#4B5A00"]
_OWN_MARKERS = ["*", "X", "P", (4, 1, 0), (3, 1, 0), (6, 1, 0), "8", (4, 1, 45)]
_SPARE_COLOURS = [to_hex(matplotlib.colormaps["tab20b"](i % 5 * 4 + i // 5)) for i in range(20)]
_MOST_PANELS = 120
# A panel's least height in inches: in a size that a user gave, and in one that we choose.
_LEAST_HEIGHT, _GOOD_HEIGHT = 0.6, 1.5
_PADDING = 0.09  # the inches that matplotlib leaves around a row of panels, a title or a legend
AXIS_FLOOR = 0.01  # a logarithmic axis has no place for the exact zeros
# Dates and random identifiers would make every run's file differ.
_METADATA: dict[str, Any] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def figure_format(path: Path) -> str:
    """The format that a file's name asks for."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in _METADATA:
        raise ValueError(f"cannot draw {path}: its name must end in .{', .'.join(_METADATA)}")
    return kind


@contextmanager
def house_style() -> Iterator[None]:
    """matplotlib's defaults, whatever a matplotlibrc says, with fonts that journals take."""
    settings: dict[Any, Any] = {
        k: v for k, v in matplotlib.rcParamsDefault.items() if k != "backend"
    }
    with matplotlib.rc_context(settings | {"svg.hashsalt": "interp", "pdf.fonttype": 42}):
        yield


class HouseFigure(Figure):
    """A figure that keeps the house style when a user draws or saves it under other settings."""

    def draw(self, renderer: RendererBase) -> None:
        with house_style():
            super().draw(renderer)

    savefig = house_style()(Figure.savefig)

    def _repr_png_(self) -> bytes:
        """A notebook shows this even if pyplot has never been imported."""
        return rendered(self, "png", 120)


@house_style()
def rendered(figure: Figure, kind: str, dpi: int = 200) -> bytes:
    """The content of a PNG, SVG or PDF file."""
    stream = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a user's name in a script the font lacks
        figure.savefig(stream, format=kind, dpi=dpi, metadata=_METADATA[kind])
    return stream.getvalue()


def save(figure: Figure, path: Path, dpi: int = 200) -> None:
    """Write a figure, in the format that the file's name asks for."""
    write_files({path: rendered(figure, figure_format(path), dpi)})


def style_of(method: str) -> Style:
    """A method's line. Its colour and marker depend on its name alone."""
    built_in = list(dict.fromkeys([*DEFAULT_METHODS, *METHODS]))
    if method in built_in:
        i = built_in.index(method)
        return style_at(i) | {"linestyle": _DASHES[i % 5], "linewidth": 1.2, "markersize": 3.8}
    i = zlib.crc32(method.encode(errors="replace"))
    colour, marker = _OWN_COLOURS[i % len(_OWN_COLOURS)], _OWN_MARKERS[i % len(_OWN_MARKERS)]
    return {"color": colour, "marker": marker, "linewidth": 2.0, "markersize": 6.5, "zorder": 3}


def styles(series: Sequence[DataSeries], is_narrow: bool = False) -> dict[DataSeries, Style]:
    """Each series' line style. Dashes tell apart a method's variants, or a user's methods."""
    variants = list(dict.fromkeys(each.variant for each in series if each.variant))
    own = list(dict.fromkeys(each.method for each in series if each.method not in METHODS))
    distinct, found = _distinct_styles(own), {}
    for each in series:
        style = found[each] = style_of(each.method) | distinct.get(each.method, {})
        if each.variant:
            i = variants.index(each.variant)
            style |= {"linestyle": _DASHES[i % 5], "fillstyle": _FILLS[i % 4]}
        elif each.method in own:
            style["linestyle"] = _DASHES[own.index(each.method) % 5]
        if is_narrow:
            style |= {name: 0.7 * style[name] for name in ("markersize", "linewidth")}
    return found


def _distinct_styles(own: Sequence[str]) -> dict[str, Style]:
    """A user's methods keep their names' colours and markers, unless another has the same."""
    found = {method: style_of(method) for method in sorted(own)}
    for trait, palette in (("color", _OWN_COLOURS + _SPARE_COLOURS), ("marker", _OWN_MARKERS)):
        wanted = [style[trait] for style in found.values()]
        free = (each for each in palette if each not in wanted)
        for i, style in enumerate(found.values()):
            if wanted[i] in wanted[:i]:
                style[trait] = next(free, wanted[i])
    return found


def legend(owner: Figure | Axes, entries: Sequence[tuple[str, Style]], look: Style) -> Legend:
    """Add a legend. Labels are set afterwards, or matplotlib may drop one that starts with _."""
    handles = [Line2D([], [], **style) for _, style in entries]
    result = owner.legend(handles, ["."] * len(entries), frameon=False, **look)
    for text, (label, _) in zip(result.get_texts(), entries, strict=True):
        text.set_text(label)
    return result


def _legend_below(figure: Figure, entries: Sequence[tuple[str, Style]]) -> None:
    """Add a legend below the panels, in as many columns as fit."""
    look: Style = {"handlelength": 2.8, "columnspacing": 1, "labelspacing": 0.3}
    for count in range(min(len(entries), 8), 0, -1):
        result = legend(figure, entries, look | {"loc": "outside lower center", "ncols": count})
        if count == 1 or result.get_window_extent().width < 0.98 * figure.bbox.width:
            return
        result.remove()


def style_at(place: int) -> Style:
    """The colour and marker at a place in the palette."""
    return {"color": _COLOURS[place % len(_COLOURS)], "marker": _MARKERS[place % len(_MARKERS)]}


class Page(NamedTuple):
    """What a user asks of a figure: its width and height in inches, and its title."""

    size: tuple[float, float] | None = None
    title: str | None = None

    @classmethod
    def checked(cls, size: tuple[float, float] | None, title: str | None) -> "Page":
        """Refuse a size that nothing can be drawn at."""
        if size is not None and np.shape(size) != (2,):
            raise ValueError("a size is a width and a height, in inches")
        if size is not None and not all(1.5 <= inches <= 50 for inches in size):
            raise ValueError("the width and the height must be from 1.5 to 50 inches")
        return cls(None if size is None else (size[0], size[1]), title)

    @property
    def is_narrow(self) -> bool:
        """Whether the figure is sized for one column of a journal."""
        return self.size is not None and self.size[0] < 6

    def figure(self, usual: tuple[float, float], title: str) -> Figure:
        """An empty figure. Under `house_style`, this also sets the size of all its text."""
        points = matplotlib.rcParams["font.size"] = 8 if self.is_narrow else 10
        figure = HouseFigure(figsize=self.size or usual, layout="constrained")
        if title := title if self.title is None else self.title:
            text = textwrap.fill(title, int(figure.get_figwidth() * 110 / points))
            figure.suptitle(plain(text), fontsize="medium" if self.is_narrow else "large")
        return figure

    def check_grid(self, rows: int, columns: int) -> None:
        """Refuse more panels than can be read, before any is drawn."""
        if (count := rows * columns) > _MOST_PANELS:
            raise ValueError(f"{count} panels are needed, and the limit is {_MOST_PANELS}")
        if self.size and self.size[0] < (width := 1.2 * columns + 0.8):
            raise ValueError(f"{rows} by {columns} panels need a width of {width:g} inches or more")

    def entries(self, looks: Mapping[DataSeries, Style], view: View) -> list[tuple[str, Style]]:
        """A legend's entries for some series. Only a user's own labels can be mathematics."""
        entries = []
        for each, look in looks.items():
            text = plain(textwrap.fill(each.label, 20 if self.is_narrow else 30))
            if view.math_labels and "$" in (label := view.labels.get(each.method, "")):
                try:
                    MathTextParser("path").parse(label)
                except ValueError as error:
                    reason = str(error).strip().splitlines()[-1].split("Exception: ")[-1]
                    raise ValueError(f"cannot set the label {label}: {reason}") from None
                text = label + plain(each.label.removeprefix(label))
            entries.append((text, look))
        return entries

    def finish(self, figure: Figure, entries: Sequence[tuple[str, Style]]) -> None:
        """Add the legend, and see that the text and the marks leave the panels enough height.

        If they do not, a figure of our own size grows, and a user's size is refused.
        """
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph")  # as in `rendered`
            _legend_below(figure, entries)
            margins = [each.get_window_extent().height for each in (*figure.legends, *figure.texts)]
            rows, columns = figure.axes[0].get_gridspec().get_geometry()  # type: ignore[union-attr]
            for start in range(0, rows * columns, columns):
                margins.append(max(map(_margin, figure.axes[start : start + columns])))
        (width, height), least = (
            figure.get_size_inches(),
            _LEAST_HEIGHT if self.size else _GOOD_HEIGHT,
        )
        needed = sum(pixels / figure.dpi + _PADDING for pixels in margins) + rows * least
        if self.size and height < needed:
            raise ValueError(
                f"{rows} by {columns} panels need a size of at least {width:g} by "
                f"{math.ceil(10 * needed) / 10:g} inches, with their titles, marks and legend"
            )
        figure.set_figheight(max(height, needed))


def _margin(panel: Axes) -> float:
    """The pixels that a panel's text and marks take above and below it."""
    return (panel.get_tightbbox(for_layout_only=True) or panel.bbox).height - panel.bbox.height


def plain(text: str) -> str:
    """Text that matplotlib does not take for mathematics."""
    return text.replace("$", r"\$")

"""How all figures look: matplotlib's settings, each method's line, and the file formats."""

import io
import warnings
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import matplotlib
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from ...scoring.methods import DEFAULT_METHODS, METHODS
from ..files import write_files
from ..view import DataSeries

Style: TypeAlias = dict[str, Any]  # matplotlib's keyword arguments
Choice = TypeVar("Choice")

# Smaller errors are drawn at this value, since a logarithmic axis has no place for an exact zero.
AXIS_FLOOR = 0.01

# Most of these colours are Okabe and Ito's, or Tol's. Markers and dashes repeat the distinction,
# for a page that is printed in greyscale.
_COLOURS = ["#0072B2", "#D55E00", "#009E73", "#AA3377", "#C2A500", "#555555"]
_COLOURS += ["#EE99AA", "#8C6D31", "#999933", "#7B4FD6"]
_MARKERS = "os^Dv<>phd"
_DASHES = ["-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5))]
_FILLS = ["full", "none", "left", "bottom"]

# A user's methods are dark and heavy, and lie on top of the built-in ones.
_USER_COLOURS = ["#000000", "#B0001E", "#5B2C00", "#004D40", "#1A1A80", "#5E0080", "#4B5A00"]
_USER_MARKERS = ["*", "X", "P", (4, 1, 0), (3, 1, 0), (6, 1, 0), "8", (4, 1, 45)]
# The colour map tab20b has five hues, each in four shades. The darkest of each hue comes first.
_SPARE_COLOURS = [
    to_hex(matplotlib.colormaps["tab20b"](4 * hue + shade))
    for shade in range(4)
    for hue in range(5)
]
_NARROW_SCALE = 0.7  # of lines and markers, in a figure for one column of a journal

# The formats, and their metadata. A date would make every run's file differ.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


@contextmanager
def house_style() -> Iterator[None]:
    """Use matplotlib's default settings in this block, whatever a matplotlibrc says."""
    settings: dict[Any, Any] = {
        name: value for name, value in matplotlib.rcParamsDefault.items() if name != "backend"
    }
    settings["svg.hashsalt"] = "interp"  # Without a salt, an SVG file has random identifiers.
    settings["pdf.fonttype"] = 42  # Journals take TrueType fonts, but not the default Type 3.
    with matplotlib.rc_context(settings):
        yield


@contextmanager
def ignoring_missing_glyphs() -> Iterator[None]:
    """Silence the warning that the font lacks a letter, as it may for a name that a user gave."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        yield


def plain(text: str) -> str:
    """Escape a text, so that matplotlib does not take any of it for mathematics."""
    return text.replace("$", r"\$")


class HouseFigure(Figure):
    """A figure that keeps the house style when a user draws or saves it under other settings."""

    def draw(self, renderer: RendererBase) -> None:
        with house_style():
            super().draw(renderer)

    # Used as a decorator, `house_style` keeps the signature and the docstring of the method.
    savefig = house_style()(Figure.savefig)

    def _repr_png_(self) -> bytes:
        """The picture that a notebook shows, even if pyplot has never been imported."""
        return rendered(self, "png", dpi=120)


def figure_format(path: Path) -> str:
    """The format that a file's name asks for."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in _METADATA:
        suffixes = ", ".join(f".{known}" for known in _METADATA)
        raise ValueError(f"cannot draw {path}: its name must end in {suffixes}")
    return kind


@house_style()
def rendered(figure: Figure, kind: str, dpi: int = 200) -> bytes:
    """The content of a PNG, SVG or PDF file."""
    stream = io.BytesIO()
    with ignoring_missing_glyphs():
        figure.savefig(stream, format=kind, dpi=dpi, metadata=_METADATA[kind])
    return stream.getvalue()


def save(figure: Figure, path: Path, dpi: int = 200) -> None:
    """Write a figure, in the format that the file's name asks for."""
    content = rendered(figure, figure_format(path), dpi)
    write_files({path: content})


def style_at(place: int) -> Style:
    """The colour and marker at a place in the palette."""
    return {"color": _cycled(_COLOURS, place), "marker": _cycled(_MARKERS, place)}


def style_of(method: str) -> Style:
    """A method's line. Its colour and marker depend on its name alone."""
    built_in = list(dict.fromkeys([*DEFAULT_METHODS, *METHODS]))
    if method in built_in:
        place = built_in.index(method)
        line: Style = {"linestyle": _cycled(_DASHES, place), "linewidth": 1.2, "markersize": 3.8}
        return style_at(place) | line

    # Unlike `hash`, a checksum is the same in every process.
    place = zlib.crc32(method.encode(errors="replace"))
    return {
        "color": _cycled(_USER_COLOURS, place),
        "marker": _cycled(_USER_MARKERS, place),
        "linewidth": 1.9,
        "markersize": 8,
        # A solid marker, or one with a thick edge, would merge with the heavy line into a blob.
        "markerfacecolor": "white",
        "markeredgewidth": 0.8,
        "zorder": 3,
    }


def styles(all_series: Sequence[DataSeries], is_narrow: bool = False) -> dict[DataSeries, Style]:
    """Each series' line style. Dashes tell apart a method's variants, or a user's methods."""
    variants = list(dict.fromkeys(series.variant for series in all_series if series.variant))
    methods = dict.fromkeys(series.method for series in all_series)
    user_methods = [method for method in methods if method not in METHODS]
    user_styles = _distinct_styles(user_methods)

    series_styles = {}
    for series in all_series:
        style = style_of(series.method) | user_styles.get(series.method, {})
        if series.variant:
            place = variants.index(series.variant)
            style["linestyle"] = _cycled(_DASHES, place)
            style["fillstyle"] = _cycled(_FILLS, place)
            style["markerfacecolor"] = style["color"]  # In white, all fills would look alike.
        elif series.method in user_methods:
            style["linestyle"] = _cycled(_DASHES, user_methods.index(series.method))
        if is_narrow:
            style["markersize"] *= _NARROW_SCALE
            style["linewidth"] *= _NARROW_SCALE
        series_styles[series] = style
    return series_styles


def _distinct_styles(user_methods: Sequence[str]) -> dict[str, Style]:
    """The styles of a user's methods, changed where two names give one colour or marker."""
    method_styles = {method: style_of(method) for method in sorted(user_methods)}
    in_order = list(method_styles.values())
    _replace_repeats(in_order, "color", _USER_COLOURS + _SPARE_COLOURS)
    _replace_repeats(in_order, "marker", _USER_MARKERS)
    return method_styles


def _replace_repeats(in_order: Sequence[Style], key: str, palette: Sequence[object]) -> None:
    """Where a style repeats an earlier one's value of `key`, give it an unused one, if any is."""
    wanted = [style[key] for style in in_order]
    unused = [choice for choice in palette if choice not in wanted]
    for i, style in enumerate(in_order):
        is_repeat = wanted[i] in wanted[:i]
        if is_repeat and unused:
            style[key] = unused.pop(0)


def _cycled(choices: Sequence[Choice], place: int) -> Choice:
    """The choice at a place, starting again from the first when they run out."""
    return choices[place % len(choices)]

"""What all figures share: the palette and the file formats."""

import io
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from ...scoring.methods import DEFAULT_METHODS, METHODS

# Okabe and Ito's colours, then Tol's; markers repeat the distinction without colour.
_COLOURS = ["#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"]
_COLOURS += ["#882255", "#332288", "#999933", "#000000", "#777777", "#44AA99"]
_MARKERS = "os^Dv<>PXhp"
FLOOR = 0.01  # a logarithmic axis has no place for the exact zeros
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


@house_style()
def rendered(figure: Figure, kind: str) -> bytes:
    """The content of a PNG, SVG or PDF file."""
    stream = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a user's name in a script the font lacks
        figure.savefig(stream, format=kind, dpi=90, metadata=_METADATA[kind])
    return stream.getvalue()


def styles(methods: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Each method's colour and marker; the same in every figure for the built-in ones."""
    everyone = list(dict.fromkeys([*DEFAULT_METHODS, *METHODS, *methods]))
    return {name: style_at(place) for place, name in enumerate(everyone)}


def style_at(place: int) -> dict[str, Any]:
    """The colour and marker at a place in the palette."""
    return {"color": _COLOURS[place % len(_COLOURS)], "marker": _MARKERS[place % len(_MARKERS)]}


def plain(text: str) -> str:
    """Text that matplotlib does not take for mathematics."""
    return text.replace("$", r"\$")

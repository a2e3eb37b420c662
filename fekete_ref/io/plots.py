"""Drawing. Pictures are in binary64 and certify nothing."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.errors import InputError, require_extra
from fekete_ref.io.writing import write_whole

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FORMATS = ("png", "pdf", "svg")


def require_plottable(path: str | Path) -> None:
    """Refuse before the computation, not after it."""
    require_extra("matplotlib", "plot")
    if Path(path).suffix.lower()[1:] not in _FORMATS:
        raise InputError(f"the plot file {path} must end in .png, .pdf or .svg")
    if not Path(path).parent.is_dir():
        raise InputError(f"the folder of the plot file {path} does not exist")


def require_drawable(path: str, dimension: int) -> None:
    """As `require_plottable`, for a function of this many coordinates."""
    require_plottable(path)
    if dimension > 2:
        raise InputError(
            f"--plot draws a line or a plane, and the nodes have {dimension} coordinates"
        )


@contextmanager
def figure(path: str | Path, width: float = 7, height: float = 4) -> Iterator["Figure"]:
    """A figure that is saved on leaving. It needs no screen and changes no global state."""
    require_plottable(path)
    from matplotlib.figure import Figure

    drawing, image = Figure(figsize=(width, height), layout="constrained"), BytesIO()
    yield drawing
    drawing.savefig(image, format=Path(path).suffix.lower()[1:], dpi=110)
    write_whole({Path(path): image.getvalue()})


def log10(ball: Ball) -> float:
    """Also for values outside the range of floats; NaN for zero."""
    mantissa, _, exponent = ball.mid.partition("e")
    size = abs(Decimal(mantissa))
    return float(size.log10()) + float(exponent or 0) if size else float("nan")


def draw_lines(path: str, title: str, axes: Sequence[Sequence[Ball]]) -> None:
    """The coordinates of nodes, with a line for each axis."""
    with figure(path, 7, 1.4 + 0.6 * len(axes)) as drawing:
        plot = drawing.subplots()
        for k, axis in enumerate(axes):
            plot.plot([float(x) for x in axis], [k + 1] * len(axis), "o", markersize=4)
        plot.set(xlabel="x", yticks=range(1, len(axes) + 1) if axes[1:] else [])
        plot.set_title(title, fontsize=9, wrap=True)


def draw_plane(path: str, title: str, nodes: Sequence[Sequence[Ball]]) -> None:
    """Nodes in the plane."""
    with figure(path, 7, 5) as drawing:
        plot = drawing.subplots()
        plot.plot(*np.array(nodes, dtype=float).T, ".")
        plot.set(xlabel="x1", ylabel="x2")
        plot.set_title(title, fontsize=9, wrap=True)


def _in_units(label: str, values: Sequence[Ball]) -> tuple[str, int, list[float]]:
    """Values far outside the range of floats are drawn in units of a power of ten."""
    heights = [log10(value) for value in values]
    top = max((height for height in heights if height == height), default=0.0)
    unit = 0 if abs(top) < 4 else int(top // 1)
    scaled = [10 ** (h - unit) if h == h else 0 for h in heights]
    return f"{label} / 1e{unit}" if unit else label, unit, scaled


def draw_curve(
    path: str,
    title: str,
    label: str,
    curve: tuple[Sequence[float], Sequence[Ball]],
    nodes: Sequence[Ball],
    peak: tuple[Sequence[Ball], Ball] | None,
) -> None:
    name, unit, heights = _in_units(label, curve[1])
    with figure(path) as drawing:
        plot = drawing.subplots()
        plot.plot(curve[0], heights, linewidth=1)
        plot.plot([float(x) for x in nodes], [0] * len(nodes), "k|", label="nodes")
        if peak is not None:
            level = 10 ** (log10(peak[1]) - unit)
            plot.plot([float(x) for x in peak[0]], [level] * len(peak[0]), "ro", label="maximum")
        plot.set(xlabel="x", ylabel=name)
        plot.set_title(title, fontsize=9, wrap=True)
        drawing.legend(loc="outside lower center", ncols=2, frameon=False)


def shade(plot: "Axes", lines: Any, heights: Any, nodes: Any, label: str = "") -> None:
    """A map of heights on the grid of two lines, the second of which runs fastest, with nodes."""
    table = np.reshape(heights, (len(lines[0]), -1)).T
    mesh = plot.pcolormesh(*np.array(lines, dtype=float), table, rasterized=True)
    plot.figure.colorbar(mesh, label=label)
    places = np.array(nodes, dtype=float).T
    plot.plot(*places, "wo", markeredgecolor="black", markersize=4, label="nodes")
    plot.set(xlabel="x1", ylabel="x2")
    plot.locator_params(axis="x", nbins=4)  # Map coordinates are long.


def draw_map(
    path: str,
    title: str,
    label: str,
    surface: tuple[Sequence[Sequence[float]], Sequence[Ball]],
    nodes: Sequence[Sequence[Ball]],
    peaks: Sequence[Sequence[Ball]],
) -> None:
    """A function on a grid in the plane, as for `shade`, and the places of its maximum."""
    name, _, heights = _in_units(label, surface[1])
    with figure(path, 7, 6.2) as drawing:
        plot = drawing.subplots()
        shade(plot, surface[0], heights, nodes, name)
        if peaks:
            plot.plot(*np.array(peaks, dtype=float).T, "ro", label="maximum", clip_on=False)
        drawing.suptitle(title, fontsize=9, wrap=True)
        drawing.legend(loc="outside lower center", ncols=2, frameon=False)

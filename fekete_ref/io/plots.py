"""Drawing. Pictures are in binary64 and certify nothing."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from io import BytesIO
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING

from fekete_ref.balls.result import Ball
from fekete_ref.errors import InputError, require_extra
from fekete_ref.io.writing import write_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = ("png", "pdf", "svg")


def require_plottable(path: str | Path) -> None:
    """Refuse before the computation, not after it."""
    require_extra("matplotlib", "plot")
    if Path(path).suffix.lower()[1:] not in _FORMATS:
        raise InputError(f"the plot file {path} must end in .png, .pdf or .svg")
    if not Path(path).parent.is_dir():
        raise InputError(f"the folder of the plot file {path} does not exist")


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


def draw_points(path: str, title: str, axes: Sequence[Sequence[Ball]]) -> None:
    with figure(path, 7, 5 if len(axes) == 2 else 1.4 + 0.6 * len(axes)) as drawing:
        plot = drawing.subplots()
        lines = [[float(x) for x in axis] for axis in axes]
        if len(lines) == 2:
            plot.plot(*zip(*product(*lines), strict=True), ".")
            plot.set(xlabel="x1", ylabel="x2")
        else:
            for k, line in enumerate(lines):
                plot.plot(line, [k + 1] * len(line), "o", markersize=4)
            plot.set(xlabel="x", yticks=range(1, len(lines) + 1) if lines[1:] else [])
        plot.set_title(title, fontsize=9, wrap=True)


def draw_curve(
    path: str,
    title: str,
    label: str,
    curve: tuple[Sequence[float], Sequence[Ball]],
    nodes: Sequence[Ball],
    peak: tuple[Sequence[Ball], Ball] | None,
) -> None:
    heights = [log10(value) for value in curve[1]]
    top = max((height for height in heights if height == height), default=0.0)
    # Values far outside the range of floats are drawn in units of a power of ten.
    unit = 0 if abs(top) < 4 else int(top // 1)
    with figure(path) as drawing:
        plot = drawing.subplots()
        plot.plot(curve[0], [10 ** (h - unit) if h == h else 0 for h in heights], linewidth=1)
        plot.plot([float(x) for x in nodes], [0] * len(nodes), "k|", label="nodes")
        if peak is not None:
            level = 10 ** (log10(peak[1]) - unit)
            plot.plot([float(x) for x in peak[0]], [level] * len(peak[0]), "ro", label="maximum")
        plot.set(xlabel="x", ylabel=f"{label} / 1e{unit}" if unit else label)
        plot.set_title(title, fontsize=9, wrap=True)
        drawing.legend(loc="outside lower center", ncols=2, frameon=False)

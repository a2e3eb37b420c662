"""Pictures of an interpolant: its mean and band on a line, and maps in the plane."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from flint import fmpq

from fekete_ref.api.results.interpolant import Interpolant
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.nodes.on_interval import equispaced
from fekete_ref.io.files import Observations
from fekete_ref.io.output import heading
from fekete_ref.io.plots import figure, shade

# The samples on each axis, by dimension, and the share of the data's extent to add on each side.
_SAMPLES = {1: 600, 2: 48}
_MARGIN = fmpq(1, 20)


def _samples(coordinates: Sequence[fmpq], count: int) -> list[fmpq]:
    margin = (max(coordinates) - min(coordinates)) * _MARGIN or fmpq(1)
    return equispaced(count, min(coordinates) - margin, max(coordinates) + margin)


def draw_fit(
    path: str,
    problem: Mapping[str, Any],
    fit: Interpolant,
    data: Observations,
    at: Sequence[Point],
    operator: Mapping[str, Any],
) -> None:
    """Draw the mean and the standard deviation around the data and the points `at`."""
    axes = list(zip(*data.coordinates, *at, strict=True))
    lines = [_samples(axis, _SAMPLES[len(axes)]) for axis in axes]
    points = list(product(*lines))
    std, mean = (np.array(f(points, **operator), dtype=float) for f in (fit.std, fit.mean))
    grid, nodes = np.array(lines, dtype=float), np.array(data.coordinates, dtype=float).T
    of = f" of the {next(iter(operator))}" if operator else ""
    with figure(path, 5 + 3 * len(axes), 4.5) as drawing:
        drawing.suptitle(heading(problem)[2:], fontsize=9, wrap=True)
        if len(axes) == 1:
            plot = drawing.subplots()
            plot.fill_between(
                grid[0], mean - 2 * std, mean + 2 * std, alpha=0.25, linewidth=0, label="± 2 std"
            )
            plot.plot(grid[0], mean, linewidth=1, label=f"mean{of}")
            if not operator:
                plot.plot(
                    nodes[0], np.array(data.values, dtype=float), "k.", markersize=4, label="data"
                )
            plot.set_xlabel("x")
            drawing.legend(loc="outside lower center", ncols=3, frameon=False)
            return
        for plot, name, heights in zip(
            drawing.subplots(1, 2), ("mean", "std"), (mean, std), strict=True
        ):
            shade(plot, grid, heights, nodes.T)
            plot.set_title(name + of)

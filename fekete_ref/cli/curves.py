"""What power, lebesgue and error share: a maximum, or values at points, and a plot."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Annotated, Any

from flint import fmpq

from fekete_ref.api.arguments.kernel_choice import checked_degree
from fekete_ref.api.quantities import sites_of
from fekete_ref.api.questions.models import request_for
from fekete_ref.api.results.kernel import function_of
from fekete_ref.api.results.nodes import Nodes, layout_in
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.nodes.layouts import Scattered
from fekete_ref.certified.nodes.on_interval import equispaced
from fekete_ref.certified.quantities.maximum import Maximum
from fekete_ref.cli.node_sets import NodeOptions, given_nodes, hint_at_outside, node_set
from fekete_ref.cli.options import AtOptions, OutputOptions, degree_option, grid_option, plot_option
from fekete_ref.cli.showing import hint, show, spelled
from fekete_ref.errors import InputError
from fekete_ref.io.output import aligned, heading
from fekete_ref.io.pairing import NodeColumns
from fekete_ref.io.plots import draw_curve, draw_map, require_drawable, require_plottable

_MAP_SAMPLES = 101  # On each axis.


@dataclass(frozen=True)
class CurveOptions:
    """The nodes, and where and how a quantity of theirs is asked for."""

    nodes: NodeOptions
    degree: Annotated[str | None, degree_option]
    at: AtOptions
    grid: Annotated[str | None, grid_option]
    output: OutputOptions
    plot: Annotated[str | None, plot_option]


@dataclass(frozen=True)
class CurveQuantity:
    """`settings` are keywords of both functions. With `kind_is_default` scattered nodes choose."""

    label: str
    values: Callable[..., Any]
    maximum: Callable[..., Maximum]
    settings: Mapping[str, Any] = field(default_factory=dict)
    extras: Callable[[Nodes], dict[str, Ball]] = lambda _: {}
    kind_is_default: bool = False


def _place(x: Any) -> str:
    return ", ".join(map(str, x)) if isinstance(x, tuple | list) else str(x)


def _show_values(
    output_format: str,
    problem: Mapping[str, Any],
    label: str,
    at: Sequence[Sequence[fmpq]],
    values: list[Ball],
) -> None:
    rows = [("x", label), *zip(map(_place, spelled(at)), values, strict=True)]
    asked = {**problem, "at": spelled(at)}
    show(output_format, asked, {"values": values}, lambda: aligned(rows))


def _show_maximum(
    output_format: str,
    problem: Mapping[str, Any],
    label: str,
    found: Maximum,
    extras: dict[str, Ball],
) -> None:
    name = f"sup {label}" if found.grid is None else f"max {label} on the grid"
    rows = [(name, str(found)), *(("at", _place(x)) for x in found.argmax)]
    rows += [(key, str(value)) for key, value in extras.items()]
    key = "maximum" if found.grid is None or output_format != "csv" else "grid_maximum"
    result: dict[str, Any] = {key: found.maximum, "argmax": found.argmax, **extras}
    if found.lower_bound is not None and found.gap is not None:
        rows.append(("lower bound", f"{found.lower_bound}  (for any nodes of this number)"))
        reached = found.lower_bound_from == "minimax"
        remark = "the minimax nodes gain this" if reached else "the best nodes may gain less"
        rows.append(("gap", f"{found.gap}  (no such nodes gain a larger factor; {remark})"))
        for name, text in (("lower_bound", found.lower_bound), ("gap", found.gap)):
            result[name] = Ball(text, "0", None) if output_format == "csv" else text
        result["lower_bound_from"] = found.lower_bound_from
    asked = problem if found.grid is None else {**problem, "grid": found.grid}
    show(output_format, asked, result, lambda: aligned(rows))


def _draw(
    path: str,
    title: str,
    quantity: CurveQuantity,
    settings: Mapping[str, Any],
    nodes: Nodes,
    top: Maximum | None,
) -> None:
    """A curve on an interval, or a map in the plane."""
    box = layout_in(nodes).box
    count = min(4001, 601 + 10 * len(nodes)) if len(box) == 1 else _MAP_SAMPLES
    lines = [equispaced(count, a, b) for a, b in box]
    heights = quantity.values(nodes, list(product(*lines)), digits=4, **settings)
    grid = [[float(x) for x in line] for line in lines]
    if len(box) == 1:
        peak = None if top is None else (top.argmax, top)
        draw_curve(path, title, quantity.label, (grid[0], heights), nodes, peak)
    else:
        peaks = () if top is None else top.argmax
        draw_map(path, title, quantity.label, (grid, heights), list(nodes), peaks)


def report(options: CurveOptions, quantity: CurveQuantity) -> None:
    """Print the quantity's values at some points, or its maximum, and draw it on request."""
    if options.plot is not None:
        require_plottable(options.plot)
    output, numbers = options.output, options.output.numbers
    given = given_nodes(options.nodes, numbers)
    kind, settings = quantity.settings.get("kind", "kernel"), dict(quantity.settings)
    if kind != "polynomial":  # Refuse before the nodes are computed.
        kernel = options.nodes.kernel.chosen(numbers)
    if kind == "kernel" and (degree := checked_degree(function_of(kernel), options.degree)) >= 0:
        settings["degree"] = degree
    elif kind != "kernel" and options.degree is not None:
        settings["degree"] = options.degree
    wants_values = options.at.are_given
    if wants_values and options.grid is not None:
        raise InputError("--grid is for a maximum and --at for values: give one of them")
    scattered = (
        given is not None and options.nodes.nodes_file is not None and given.columns.dimension > 1
    )
    if given and scattered and wants_values and kind == "kernel" and not options.plot:
        model = {"kernel": kernel, "digits": output.digits}
        at, problem = (
            options.at.points(numbers, given.columns),
            request_for(sites_of(given.points, kernel), output.digits, degree).problem(),
        )
        values = quantity.values(given.points, at, **model, **settings)
        _show_values(output.output_format, problem | settings, quantity.label, at, values)
        return
    nodes, found = node_set(options.nodes, given, output), None
    if given is not None and not wants_values:
        hint_at_outside(options.nodes, nodes, given)
    if isinstance(layout_in(nodes), Scattered) and quantity.kind_is_default:
        settings["kind"] = "kernel"  # They have no other.
    if (
        nodes.problem["family"] == "greedy"
        and kind == "kernel"
        and degree > function_of(kernel).least_degree
    ):
        hint("the greedy nodes were chosen for the kernel's least tail, and not for --degree")
    if options.plot is not None:
        require_drawable(options.plot, len(nodes.axes))
    problem = {**nodes.problem, **settings}
    if wants_values:
        at = options.at.points(
            numbers, given.columns if given else NodeColumns.unnamed(len(nodes.axes))
        )
        values = quantity.values(nodes, at, **settings)
        _show_values(output.output_format, problem, quantity.label, at, values)
    else:
        found = quantity.maximum(nodes, grid=options.grid, **settings)
        _show_maximum(output.output_format, problem, quantity.label, found, quantity.extras(nodes))
    if options.plot is not None:
        _draw(options.plot, heading(problem)[2:], quantity, settings, nodes, found)

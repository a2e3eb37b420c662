"""The node set that a command line asks for."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, cast

import click

from fekete_ref import limits
from fekete_ref.api.points import BASES, FAMILIES, custom_nodes, points
from fekete_ref.api.results.nodes import Nodes, layout_in, require_few_nodes
from fekete_ref.certified.arithmetic.exact import exact_text, whole_number
from fekete_ref.certified.nodes.layouts import OnAxes
from fekete_ref.cli.options import (
    FileOptions,
    KernelOptions,
    NumberReader,
    OutputOptions,
    center_option,
    interval_option,
)
from fekete_ref.cli.showing import hint
from fekete_ref.errors import InputError
from fekete_ref.io.files import NodeList, read_nodes
from fekete_ref.io.selection import Selection


@dataclass(frozen=True)
class NodeOptions:
    """A family of nodes or a file of them, with their kernel and its basis."""

    topic = "Nodes"
    n: Annotated[
        str | None,
        click.option("-n", metavar="N", help="Number of nodes. A comma list gives a tensor grid."),
    ]
    kernel: KernelOptions
    interval: Annotated[tuple[tuple[str, str], ...], interval_option]
    family: Annotated[
        str | None, click.option("--family", type=click.Choice(FAMILIES), help="Default fekete.")
    ]
    candidates: Annotated[
        str | None,
        click.option(
            "--candidates", metavar="M|all", help="Where greedy looks. Default 1000 points."
        ),
    ]
    candidates_file: Annotated[
        str | None,
        click.option(
            "--candidates-file", metavar="FILE", help="Your own candidates, in any dimension."
        ),
    ]
    nodes_file: Annotated[
        str | None,
        click.option(
            "--nodes",
            "nodes_file",
            metavar="FILE",
            help="Your own nodes, in place of -n and --family.",
        ),
    ]
    file: FileOptions
    basis: Annotated[
        str,
        click.option(
            "--basis",
            type=click.Choice(BASES),
            default="taylor",
            help="The expansion. Default taylor.",
        ),
    ]
    sigma: Annotated[
        str | None,
        click.option(
            "--sigma", metavar="S", help="Standard deviation of the Mercer basis's measure."
        ),
    ]
    center: Annotated[str | None, center_option]


def _require_one_source(options: NodeOptions) -> None:
    """Raises InputError unless the options name the nodes in exactly one way."""
    if options.nodes_file is not None:
        of_a_family = options.n, options.family, options.candidates, options.candidates_file
        if any(option is not None for option in of_a_family):
            raise InputError(
                "--nodes takes the place of -n, --family, --candidates and --candidates-file"
            )
        return
    if options.candidates_file is None:
        if options.file.selection != Selection():
            raise InputError(
                "--columns, --skip-missing, --missing-value and --table apply to the file of "
                "--nodes, or of --candidates-file"
            )
    elif options.family != "greedy":
        raise InputError("--candidates-file goes with --family greedy")
    elif options.candidates is not None:
        raise InputError("give --candidates or --candidates-file, not both")
    if options.n is None:
        raise InputError("give the number of nodes with -n, or your own with --nodes FILE")


def given_nodes(options: NodeOptions, numbers: NumberReader) -> NodeList | None:
    """The rows of --nodes or of --candidates-file, if there is such a file."""
    _require_one_source(options)
    if options.nodes_file is not None:
        path, what = options.nodes_file, "a node"
    elif options.candidates_file is not None:
        path, what = options.candidates_file, "a candidate"
    else:
        return None
    # Several intervals tell the dimension, so that a single row is one point.
    dimension = len(options.interval) if options.interval[1:] else None
    found = read_nodes(path, dimension, options.file.selection)
    return replace(found, points=numbers.rows(found.points, what))


def hint_at_outside(options: NodeOptions, nodes: Nodes, given: NodeList) -> None:
    """A supremum or a picture covers only the box, which the file's rows may leave."""
    box = layout_in(nodes).box
    if not all(a <= t <= b for x in given.points for t, (a, b) in zip(x, box, strict=True)):
        what = "candidates" if options.nodes_file is None else "nodes"
        ends = " x ".join(f"[{exact_text(a)}, {exact_text(b)}]" for a, b in box)
        hint(f"some {what} lie outside {ends}: see --interval")


def node_set(
    options: NodeOptions, given: NodeList | None, output: OutputOptions, points_only: bool = False
) -> Nodes:
    """The nodes of `given_nodes`, or of a family. `points_only` says that no quantity follows."""
    numbers = output.numbers
    settings: dict[str, Any] = {
        "kernel": options.kernel.chosen(numbers) if options.kernel.are_given else None,
        "interval": numbers.rows(options.interval or [(-1, 1)], "--interval"),
        "basis": options.basis,
        "sigma": numbers.several(options.sigma, "--sigma"),
        "center": numbers.several(options.center, "--center"),
        "digits": output.digits,
    }
    if given is not None and options.nodes_file is not None:
        return custom_nodes(given.points, **settings)
    family = options.family or "fekete"
    counts = (options.n or "").split(",")
    if not points_only:
        require_few_nodes(max(whole_number(n, "-n", 1, limits.LISTED_NODES) for n in counts))
    if given is not None:
        return points(counts, family=family, candidates=given.points, **settings)
    nodes = points(counts, family=family, candidates=options.candidates, **settings)
    axes = cast(OnAxes, layout_in(nodes)).axes
    off_centre = (axis.middle != 0 and axis.gaussian.gamma > 0 for axis in axes)
    if family == "fekete" and options.center is None and any(off_centre):
        hint("the basis is centred at 0, so the points lean towards 0; --center mid spreads them")
    return nodes

"""The node set that a command line asks for."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, cast

from fekete_ref import limits
from fekete_ref.api.points import custom_nodes, points
from fekete_ref.api.results.nodes import Nodes, layout_in, require_few_nodes
from fekete_ref.certified.arithmetic.exact import exact_text, whole_number
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.nodes.layouts import OnAxes
from fekete_ref.cli.options import Numbers, Options, hint, selection
from fekete_ref.errors import InputError
from fekete_ref.io.files import NodeList, read_nodes
from fekete_ref.io.plots import require_plottable
from fekete_ref.io.selection import Selection


def _rows(options: Options, name: str, what: str) -> NodeList:
    # Several intervals tell the dimension, so that a single row is one point.
    dimension = len(options["interval"]) if options["interval"][1:] else None
    found = read_nodes(options[name], dimension, selection(options))
    return replace(found, points=Numbers(options["binary64"]).rows(found.points, what))


def given_nodes(options: Options) -> NodeList | None:
    """The file of --nodes or of --candidates-file.

    This also refuses, before any work, options that cannot succeed.
    """
    if options["plot"] is not None:
        require_plottable(options["plot"])
    if options["nodes"] is not None:
        if any(
            options[key] is not None for key in ("n", "family", "candidates", "candidates_file")
        ):
            raise InputError(
                "--nodes takes the place of -n, --family, --candidates and --candidates-file"
            )
        return _rows(options, "nodes", "a node")
    if options["candidates_file"] is None:
        if selection(options) != Selection():
            raise InputError(
                "--columns, --skip-missing, --missing-value and --table apply to the file of "
                "--nodes, or of --candidates-file"
            )
    elif options["family"] != "greedy":
        raise InputError("--candidates-file goes with --family greedy")
    elif options["candidates"] is not None:
        raise InputError("give --candidates or --candidates-file, not both")
    if options["n"] is None:
        raise InputError("give the number of nodes with -n, or your own with --nodes FILE")
    if options["candidates_file"] is not None:
        return _rows(options, "candidates_file", "a candidate")
    return None


def has_kernel(options: Options) -> bool:
    """Whether the command line gives a kernel, in any spelling."""
    return any(options[name] is not None for name in ("eps", "lengthscale", "gamma", "kernel"))


def _hint_at_outside(options: Options, nodes: Nodes, rows: Sequence[Point], what: str) -> None:
    box = layout_in(nodes).box
    inside = all(a <= t <= b for x in rows for t, (a, b) in zip(x, box, strict=True))
    if not (inside or options.get("at") or options.get("at_file")):
        ends = " x ".join(f"[{exact_text(a)}, {exact_text(b)}]" for a, b in box)
        hint(f"some {what} lie outside {ends}: see --interval")


def node_set(options: Options, given: NodeList | None, points_only: bool = False) -> Nodes:
    """The nodes of `given_nodes`, or of a family. `points_only` says that no quantity follows."""
    numbers = Numbers(options["binary64"])
    settings: dict[str, Any] = {
        "kernel": numbers.kernel(options) if has_kernel(options) else None,
        "interval": numbers.rows(options["interval"] or [(-1, 1)], "--interval"),
        "basis": options["basis"],
        "sigma": numbers.several(options["sigma"], "--sigma"),
        "center": numbers.several(options["center"], "--center"),
        "digits": options["digits"],
    }
    if given is not None and options["nodes"] is not None:
        nodes = custom_nodes(given.points, **settings)
        _hint_at_outside(options, nodes, given.points, "nodes")
        return nodes
    family = options["family"] or "fekete"
    counts = options["n"].split(",")
    if not points_only:
        require_few_nodes(max(whole_number(n, "-n", 1, limits.LISTED_NODES) for n in counts))
    if given is not None:
        nodes = points(counts, family=family, candidates=given.points, **settings)
        if not points_only:
            _hint_at_outside(options, nodes, given.points, "candidates")
        return nodes
    nodes = points(counts, family=family, candidates=options["candidates"], **settings)
    axes = cast(OnAxes, layout_in(nodes)).axes
    off_centre = (axis.middle != 0 and axis.gaussian.gamma > 0 for axis in axes)
    if family == "fekete" and options["center"] is None and any(off_centre):
        hint("the basis is centred at 0, so the points lean towards 0; --center mid spreads them")
    return nodes

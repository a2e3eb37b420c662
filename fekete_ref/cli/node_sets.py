"""The node set that a command line asks for."""

from typing import Any

from flint import fmpq

from fekete_ref import limits
from fekete_ref.api.nodes import Nodes, require_few_nodes, unpack
from fekete_ref.api.points import custom_nodes, points
from fekete_ref.balls.exact import exact_text, whole_number
from fekete_ref.cli.options import Numbers, Options, hint, selection
from fekete_ref.errors import InputError
from fekete_ref.io.files import read_points
from fekete_ref.io.plots import require_plottable
from fekete_ref.io.selection import Selection


def given_nodes(options: Options) -> list[tuple[fmpq, ...]] | None:
    """The rows of --nodes. This also refuses, before any work, options that cannot succeed."""
    if options["plot"] is not None:
        require_plottable(options["plot"])
    if options["nodes"] is None:
        if selection(options) != Selection():
            raise InputError("--columns, --skip-missing and --table apply to the file of --nodes")
        if options["n"] is None:
            raise InputError("give the number of nodes with -n, or your own with --nodes FILE")
        return None
    if any(options[name] is not None for name in ("n", "family", "candidates")):
        raise InputError("--nodes takes the place of -n, --family and --candidates")
    rows = read_points(options["nodes"], selection=selection(options))
    return Numbers(options["binary64"]).rows(rows, "a node")


def has_kernel(options: Options) -> bool:
    """Whether the command line gives a kernel, in any spelling."""
    return any(options[name] is not None for name in ("eps", "lengthscale", "gamma", "kernel"))


def node_set(
    options: Options, given: list[tuple[fmpq, ...]] | None, points_only: bool = False
) -> Nodes:
    numbers = Numbers(options["binary64"])
    settings: dict[str, Any] = {
        "kernel": numbers.kernel(options) if has_kernel(options) else None,
        "interval": numbers.rows(options["interval"] or [(-1, 1)], "--interval"),
        "basis": options["basis"],
        "sigma": numbers.several(options["sigma"], "--sigma"),
        "center": numbers.several(options["center"], "--center"),
        "digits": options["digits"],
    }
    if given is not None:
        if len(given[0]) > 1:
            raise InputError(
                f"{options['nodes']} holds nodes in {len(given[0])} dimensions, for which there "
                "are only values with --at, of power, error and lebesgue --kind kernel"
            )
        nodes = custom_nodes(given, **settings)
        axis = unpack(nodes)[0][0]
        at_points = options.get("at") or options.get("at_file")
        if not at_points and not axis.a <= min(given)[0] <= max(given)[0] <= axis.b:
            ends = f"[{exact_text(axis.a)}, {exact_text(axis.b)}]"
            hint(f"some nodes lie outside {ends}: see --interval")
        return nodes
    family = options["family"] or "fekete"
    counts = options["n"].split(",")
    if not points_only:
        require_few_nodes(max(whole_number(n, "n", 1, limits.LISTED_NODES) for n in counts))
    nodes = points(counts, family=family, candidates=options["candidates"], **settings)
    axes = unpack(nodes, points_only=True)[0]
    off_centre = (axis.middle != 0 and axis.gaussian.gamma > 0 for axis in axes)
    if family == "fekete" and options["center"] is None and any(off_centre):
        hint("the basis is centred at 0, so the points lean towards 0; --center mid spreads them")
    return nodes

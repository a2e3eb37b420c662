import click

from fekete_ref.api.results.nodes import layout_in
from fekete_ref.certified.nodes.layouts import Scattered
from fekete_ref.certified.quantities.node_sets import optimum
from fekete_ref.cli.groups import ByTopic, option_group
from fekete_ref.cli.node_sets import NodeOptions, given_nodes, hint_at_outside, node_set
from fekete_ref.cli.options import OutputOptions, plot_option
from fekete_ref.cli.showing import show
from fekete_ref.io.output import aligned, heading
from fekete_ref.io.plots import draw_lines, draw_plane, require_drawable, require_plottable

_PINNED = {True: "pinned", False: "free", None: "undecided"}


@click.command("points", cls=ByTopic)
@option_group("options", NodeOptions)
@option_group("output", OutputOptions)
@plot_option
def command(options: NodeOptions, output: OutputOptions, plot: str | None) -> None:
    """The nodes, which ends are pinned, and the energy.

    \b
    fekete-ref points -n 8 --eps 2
    fekete-ref points -n 3,4 --lengthscale 1,2 --format json
    fekete-ref points -n 2 --eps 1 --family greedy --candidates-file mine.txt
    """
    if plot is not None:
        require_plottable(plot)
    given = given_nodes(options, output.numbers)
    nodes = node_set(options, given, output, points_only=True)
    if given is not None and options.nodes_file is not None:
        hint_at_outside(options, nodes, given)
    if plot is not None and isinstance(layout_in(nodes), Scattered):
        require_drawable(plot, len(nodes.axes))
    result = {
        "points": list(nodes),
        "pinned": nodes.pinned,
        "energy": nodes.energy,
        "log_det": nodes.log_det,
        "optimum": nodes.optimum,
    }

    def text() -> str:
        if isinstance(layout_in(nodes), Scattered):
            return aligned(list(nodes))
        flat = len(nodes.shape) == 1
        pairs = [nodes.pinned] if flat else nodes.pinned
        ends = "; ".join(f"left {_PINNED[left]}, right {_PINNED[right]}" for left, right in pairs)
        facts: list[tuple[str, object]] = [("# ends", ends)]
        if nodes.energy is not None:
            facts.append(("# energy", nodes.energy))
            facts.append(("# log det", nodes.log_det or "none: the matrix is singular at eps = 0"))
        if (best := optimum(layout_in(nodes))) is not None:
            facts.append(("# optimum", f"{best.scope}: {best.claim}"))
        return f"{aligned([[x] for x in nodes] if flat else list(nodes))}\n{aligned(facts)}"

    show(output.output_format, nodes.problem, result, text)
    if plot is not None:
        title = heading(nodes.problem)[2:]
        if len(nodes.axes) == 2:
            draw_plane(plot, title, list(nodes))
        else:
            draw_lines(plot, title, nodes.axes)

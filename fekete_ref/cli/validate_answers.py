"""The question that the files and options of `validate answers` ask, and the answers to it."""

from collections import defaultdict, deque
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from fekete_ref.api.interpolate import interpolate
from fekete_ref.api.questions.sites import DependentRows
from fekete_ref.api.questions.targets import targets_of
from fekete_ref.api.results.interpolant import Interpolant, node_positions, refiner_of
from fekete_ref.certified.arithmetic.exact import abbreviated
from fekete_ref.certified.error_analysis.true_answers import ModelAtPoints
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.kernels.places import nearby_points
from fekete_ref.cli.model import ModelOptions, SystemOptions, fitted, naming_lines
from fekete_ref.cli.options import NumberReader
from fekete_ref.cli.targets import TargetOptions, with_operators
from fekete_ref.errors import InputError
from fekete_ref.io.answers import AnswerFile
from fekete_ref.io.files import Observations, read_data, read_sites
from fekete_ref.io.pairing import NodeColumns
from fekete_ref.io.sheet import notice
from fekete_ref.io.source import display_name
from fekete_ref.validate.audits.scoring import AnswersByQuantity

_DOUBLES = NumberReader(binary64=True)


def question_and_answers(
    data: str, answers: str, model: ModelOptions, asked: TargetOptions
) -> tuple[ModelAtPoints, AnswersByQuantity]:
    """Every number is read as the double that the program saw."""
    if [data, answers, asked.where.at_file].count("-") > 1:
        others = "" if asked.where.at_file != "-" else " and --at-file"
        raise InputError(f"only one of DATA and ANSWERS{others} can be standard input")
    given = AnswerFile(answers)
    if "weight" in given.columns:
        return _of_weights(data, given, model, asked)
    fit, rows = fitted(data, model, _DOUBLES)
    targets = _targets(given, asked, rows.columns, model.system.operator_column)
    return _question(fit, targets), given.columns


def _question(fit: Interpolant, targets: Functionals) -> ModelAtPoints:
    fitting, others = refiner_of(fit), targets if targets.points is None else None
    sites = list(nearby_points(targets.sites))
    return ModelAtPoints(fitting.model, fitting.data, sites, functionals=others)


def _located(
    given: AnswerFile, nodes: NodeColumns, operators: str | None, count: int | None = None
) -> tuple[list[Any], list[str], bool]:
    """Each row's point or functional, where it stands, and whether the rows have operators."""
    rows = given.rows(nodes, operators, count)
    points = _DOUBLES.rows(rows.points, "a point")
    if rows.operators is None:
        return points, rows.places, False
    return with_operators(points, rows.operators, rows.places), rows.places, True


def _targets(
    given: AnswerFile, asked: TargetOptions, nodes: NodeColumns, operators: str | None
) -> Functionals:
    """Those that the options name, or else those of the file's rows."""
    named = asked.targets(_DOUBLES, nodes, operators)
    if not named.at:
        at, _, by_row = _located(given, nodes, operators)
        if by_row and named.keywords:
            option = next(iter(named.keywords))
            raise InputError(f"{given.name} has operators: leave out --{option}")
        return targets_of(at, nodes.dimension, **named.keywords)[0]
    if not {"weight", "weights"}.isdisjoint(given.other_columns):
        raise InputError(f"{given.name} has weights and other answers: give each a file of its own")
    if others := given.other_columns:
        raise InputError(
            f"the options name the targets, so {given.name} must hold only answers, "
            f"and not {abbreviated(', '.join(others))}"
        )
    if given.row_count != len(named.at):
        raise InputError(
            f"the options name {len(named.at)} target(s), and {given.name} has "
            f"{given.row_count} row(s): give one for each"
        )
    return targets_of(named.at, nodes.dimension, **named.keywords)[0]


def _of_weights(
    data: str, given: AnswerFile, model: ModelOptions, asked: TargetOptions
) -> tuple[ModelAtPoints, AnswersByQuantity]:
    for_values = {
        "--values-file": model.values_file is not None,
        "--prior-mean": model.prior_mean is not None,
        "--normalize": model.normalize,
    }
    for option in filter(for_values.get, for_values):
        raise InputError(f"weights do not depend on the values: leave out {option}")
    system = model.system
    kernel = system.kernel.chosen(_DOUBLES)
    rows, target = _nodes_and_target(data, system, asked, given.dimension(system.operator_column))
    if len(target) != 1:
        raise InputError(
            f"the weights of {given.name} are for one target, and the options name {len(target)}: "
            "give one --at, or several with --average"
        )
    keywords, count = system.keywords(data, rows, _DOUBLES), len(rows.lines)
    with naming_lines(data, rows):
        fit = interpolate(values=[0] * count, kernel=kernel, **keywords)
        for row, earlier in fit.dropped:  # Their weights could be shared in any way.
            raise DependentRows(earlier, row)
    question, cells = _question(fit, target), given.columns["weight"]
    functions = question.model.tail_space.names if question.model.has_tail else []
    if len(cells) not in (count, count + len(functions)):
        more = f", and may then have one for each multiplier, of {', '.join(functions)}"
        raise InputError(
            f"{given.name} has {len(cells)} row(s): it needs one for each of the {count} nodes"
            + more * bool(functions)
        )
    positions = node_positions(fit)
    order = _node_rows(given, keywords["nodes"], rows.columns, system.operator_column)
    columns = {"weight": cells[:count], "multiplier": cells[count:]}
    return (
        replace(question, weighed=[positions[row] for row in order]),
        {name: some for name, some in columns.items() if some},
    )


def _nodes_and_target(
    data: str, system: SystemOptions, asked: TargetOptions, dimension: int
) -> tuple[Observations, Functionals]:
    """The file is taken to have values if that makes it fit the target, or the weights' points.

    `dimension` is the number of coordinates beside the weights, and 0 if there are none.
    """
    name = display_name(data)

    def target_for(rows: Observations) -> Functionals:
        named = asked.targets(_DOUBLES, rows.columns, system.operator_column)
        if not named.at:
            raise InputError(
                "weights need a target: give --at, --at-file, --integral or --expectation"
            )
        if dimension and dimension == rows.columns.dimension - 1:
            raise InputError(f"the weights have {dimension} coordinate(s), and {name} has one more")
        return targets_of(named.at, rows.columns.dimension, **named.keywords)[0]

    rows = read_sites(data, system.selection)
    try:
        target = target_for(rows)
    except InputError as without_values:
        if rows.columns.dimension == 1:
            raise
        if "-" in (data, asked.where.at_file):
            raise InputError(
                f"{without_values}. With standard input, DATA must have no values: "
                "--columns chooses the coordinates"
            ) from None
        rows = read_data(data, system.selection)
        try:
            target = target_for(rows)
        except InputError as with_values:
            if str(with_values) == str(without_values):
                raise
            raise InputError(f"{without_values}; and if {name} has values, {with_values}") from None
        notice(f"{name} has one column more than the target: it is taken for the values")
    else:
        fits_any = len(asked.integral or asked.expectation) == 1 and not dimension
        if fits_any and rows.columns.dimension > 1 and not system.selection.columns:
            notice(f"all columns of {name} are taken as coordinates: --columns leaves out values")
    return rows, target


def _node_rows(
    given: AnswerFile, nodes: list[Any], columns: NodeColumns, operators: str | None
) -> Sequence[int]:
    """For each weight, the row of its node. Nodes that the file cannot tell apart go in order."""
    if not given.other_columns:
        return range(len(nodes))
    named, places, by_operator = _located(given, columns, operators, len(nodes))

    def keys(entries: list[Any]) -> Sequence[Hashable]:
        functionals, _ = targets_of(entries, columns.dimension)
        return functionals.keys() if by_operator else functionals.sites

    unweighed = defaultdict[Hashable, deque[int]](deque)
    for row, key in enumerate(keys(nodes)):
        unweighed[key].append(row)
    found = []
    for key, place in zip(keys(named), places, strict=True):
        if not unweighed[key]:
            fault = "this node has a weight already" if key in keys(nodes) else "this is no node"
            raise InputError(
                f"{place}: {fault}; print 17 digits, or give only the weights, in the nodes' order"
            )
        found.append(unweighed[key].popleft())
    return found

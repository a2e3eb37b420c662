"""The template that a program in any language fills in, and the results that come back."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy

from fekete_ref.certified.error_analysis.answer import Answer
from fekete_ref.certified.error_analysis.verdict import Tolerance
from fekete_ref.io.files import read_results
from fekete_ref.io.output import to_csv
from fekete_ref.io.source import display_name
from fekete_ref.validate.case import Case, Reference, cases, references
from fekete_ref.validate.reports.report import Report
from fekete_ref.validate.scores import NotOffered, score
from fekete_ref.validate.suites import ONE_A_CASE

_ID = re.compile(r"\b[a-z][a-z0-9.-]{1,40}-n[0-9]+/\w+(?:/[0-9]+){0,2}", re.IGNORECASE)
_NOT_OFFERED = re.compile(r"not[ _-]offered\b", re.IGNORECASE)


TemplateRow = dict[str, Any]


def _coordinates(x: Iterable[float]) -> TemplateRow:
    return {f"x{axis + 1}": float(t) for axis, t in enumerate(x)}


def _settings(case: Case) -> dict[str, Any]:
    """The model's numbers beside the kernel's own."""
    return {"variance": case.variance, "nugget": case.nugget, "degree": case.degree}


def _every_input(case: Case) -> Iterator[TemplateRow]:
    """The rows that describe a case. Each number is in the field f."""
    sizes = {"i": case.n, "j": case.dimension}
    yield {"id": f"{case.id}/kernel", "kind": "kernel", "name": case.kernel, **sizes}
    for name, given in (case.parameters | _settings(case)).items():
        for axis, number in enumerate(numpy.atleast_1d(given).tolist(), 1):
            row = {"kind": "parameter", "name": name, "f": number}
            if numpy.ndim(given):
                yield row | {"id": f"{case.id}/parameter_{name}/{axis}", "i": axis}
            else:
                yield row | {"id": f"{case.id}/parameter_{name}"}
    for k, (x, value) in enumerate(zip(case.nodes, case.values.tolist(), strict=True), 1):
        yield {"id": f"{case.id}/node/{k}", "kind": "node", "i": k, "f": value, **_coordinates(x)}
    for k, x in enumerate(case.at, 1):
        yield {"id": f"{case.id}/at/{k}", "kind": "at", "i": k, **_coordinates(x)}


def _input_rows(case: Case) -> list[TemplateRow]:
    return [row for row in _every_input(case) if row["kind"] in case._suite.template.input_kinds]


def _address(reference: Reference) -> TemplateRow:
    """Which entry of its quantity a value is: a parameter's name, or its points i and j, or x."""
    case, index = reference.case, reference.index
    known: TemplateRow = {}
    if reference.quantity == "gradient":
        known = {"name": case.gradient_names[index]}
    elif reference.quantity == "covariance":
        row, column = divmod(index, case._point_count)
        known = {"i": row + 1, "j": column + 1}
    elif reference.quantity not in ONE_A_CASE:
        known = {"i": index + 1, "x": case.at[index].tolist()}
    return {key: known.get(key) for key in case._suite.template.address_keys}


def _result_rows(case: Case, quantities: Sequence[str]) -> list[TemplateRow]:
    """A row for each value that is asked for."""
    return [
        {"id": each.id, "case": case.id, "kind": each.quantity, **_address(each), "value": None}
        for each in references(case, quantities)
    ]


def template_csv(chosen: Sequence[Case], quantities: Sequence[str]) -> str:
    """For each case the rows that describe it, and then a row for each value that is asked for."""
    columns, lines = chosen[0]._suite.template.columns, []
    for case in chosen:
        shared = {"case": case.id, "dimension": case.dimension, "eps": case.eps}
        for row in (*_input_rows(case), *_result_rows(case, quantities)):
            cells = shared | row | _coordinates(row.get("x") or [])
            lines.append([cells.get(name) for name in columns])
    return to_csv([columns, *lines])


def _json_case(case: Case) -> TemplateRow:
    parameters = {key: numpy.asarray(value).tolist() for key, value in case.parameters.items()}
    model = {"eps": case.eps, "kernel": case.kernel, "parameters": parameters, **_settings(case)}
    return {
        "id": case.id,
        "grade": case.grade,
        **{key: model[key] for key in case._suite.template.model_keys},
        "nodes": case.nodes.tolist(),
        "values": case.values.tolist(),
        "at": case.at.tolist(),
    }


def template_json(chosen: Sequence[Case], quantities: Sequence[str]) -> str:
    """The cases' inputs under `cases`, and under `results` a null for each value asked for."""
    results = [row for case in chosen for row in _result_rows(case, quantities)]
    listed = [",\n".join(map(json.dumps, rows)) for rows in (map(_json_case, chosen), results)]
    return '{{"cases": [\n{}\n], "results": [\n{}\n]}}'.format(*listed)


def score_results(
    path: str,
    chosen: Sequence[Case],
    quantities: Sequence[str],
    tolerance: Tolerance,
    table: str | None = None,
) -> Report:
    """Rows of cases and quantities that were not chosen are known, and are not scored."""
    suite = chosen[0]._suite
    every = cases(suite=suite.name)
    known = {reference.id for case in every for reference in references(case, suite.quantities)}
    inputs = {row["id"] for case in every for row in _input_rows(case)}
    answers: dict[str, list[Answer]] = {}
    unknown = []
    for result in read_results(path, _ID, table):
        label = result.id.casefold()
        if label in known:
            answer = result.value
            if suite.has_many_models and isinstance(answer, str) and _NOT_OFFERED.match(answer):
                answer = NotOffered(label.split("/")[1])
            answers.setdefault(label, []).append(answer)
        elif label not in inputs:
            unknown.append(result.id or f"(no id, line {result.line})")
    scores = [
        min(
            (score(reference, answer, tolerance) for answer in answers.get(reference.id, [None])),
            key=lambda each: each.severity(),
        )
        for case in chosen
        for reference in references(case, quantities)
    ]
    repeated = [label for label, given in answers.items() if len(given) > 1]
    return Report.of(display_name(path), tolerance, scores, repeated=repeated, unknown=unknown)

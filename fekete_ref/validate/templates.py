"""The template that a program in any language fills in, and the results that come back."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy

from fekete_ref.certified.error_analysis.verdict import Answer, NotOffered, Tolerance, score
from fekete_ref.io.files import read_results
from fekete_ref.io.output import to_csv
from fekete_ref.io.source import display_name
from fekete_ref.validate.case import (
    DEFAULT_SUITE,
    ONE_A_CASE,
    SUITES,
    Array,
    Case,
    Reference,
    cases,
    references,
)
from fekete_ref.validate.reports.report import Report

_COLUMNS = ("id", "case", "kind", "dimension", "eps", "x1", "x2", "f", "value")
_MODEL_COLUMNS = (
    "id",
    "case",
    "kind",
    "name",
    "i",
    "j",
    "x1",
    "x2",
    "x3",
    "x4",
    "x5",
    "f",
    "value",
)
_ID = re.compile(r"\b[a-z][a-z0-9.-]{1,40}-n[0-9]+/\w+(?:/[0-9]+){0,2}", re.IGNORECASE)
_NOT_OFFERED = re.compile(r"not[ _-]offered\b", re.IGNORECASE)


def _node_ids(case: Case) -> list[str]:
    return [f"{case.id}/node/{k + 1}" for k in range(case.n)]


def _csv_rows(case: Case, quantities: Sequence[str]) -> Iterator[list[object]]:
    def row(label: str, kind: str, x: Array | None, f: object = "") -> list[object]:
        coordinates = [] if x is None else [repr(float(t)) for t in x]
        x1, x2, *_ = [*coordinates, "", ""]
        return [label, case.id, kind, case.dimension, case.eps, x1, x2, f, ""]

    for label, node, value in zip(_node_ids(case), case.nodes, case.values.tolist(), strict=True):
        yield row(label, "node", node, value)
    for reference in references(case, quantities):
        x = None if reference.quantity == "log_det" else case.at[reference.index]
        yield row(reference.id, reference.quantity, x)


def _settings(case: Case) -> dict[str, Any]:
    """The model's numbers beside the kernel's own."""
    return {"variance": case.variance, "nugget": case.nugget, "degree": case.degree}


def _model_inputs(case: Case) -> Iterator[dict[str, Any]]:
    """The rows that describe a case of the later suites. Each number is in the column f."""

    def place(x: Array) -> dict[str, float]:
        return {f"x{axis + 1}": t for axis, t in enumerate(x.tolist())}

    yield {
        "id": f"{case.id}/kernel",
        "kind": "kernel",
        "name": case.kernel,
        "i": case.n,
        "j": case.dimension,
    }
    for name, given in (case.parameters | _settings(case)).items():
        for axis, number in enumerate(numpy.atleast_1d(given).tolist(), 1):
            row = {"kind": "parameter", "name": name, "f": number}
            if numpy.ndim(given):
                yield row | {"id": f"{case.id}/parameter_{name}/{axis}", "i": axis}
            else:
                yield row | {"id": f"{case.id}/parameter_{name}"}
    for k, (x, value) in enumerate(zip(case.nodes, case.values.tolist(), strict=True), 1):
        yield {"id": f"{case.id}/node/{k}", "kind": "node", "i": k, "f": value, **place(x)}
    for k, x in enumerate(case.at, 1):
        yield {"id": f"{case.id}/at/{k}", "kind": "at", "i": k, **place(x)}


def _asked(reference: Reference) -> dict[str, Any]:
    """Which entry of its quantity a value is: the points i and j, from 1, or a parameter's name."""
    if reference.quantity == "gradient":
        return {"name": reference.case.gradient_names[reference.index]}
    if reference.quantity == "covariance":
        row, column = divmod(reference.index, len(reference.case.at))
        return {"i": row + 1, "j": column + 1}
    return {} if reference.quantity in ONE_A_CASE else {"i": reference.index + 1}


def _model_csv_rows(case: Case, quantities: Sequence[str]) -> Iterator[list[object]]:
    asked = ({"id": r.id, "kind": r.quantity, **_asked(r)} for r in references(case, quantities))
    for row in (*_model_inputs(case), *asked):
        yield [(row | {"case": case.id}).get(name) for name in _MODEL_COLUMNS]


def template_csv(chosen: Sequence[Case], quantities: Sequence[str]) -> str:
    """For each case a row for each node, and then a row for each value that is asked for."""
    first_suite = chosen[0].suite == DEFAULT_SUITE
    columns, write = (_COLUMNS, _csv_rows) if first_suite else (_MODEL_COLUMNS, _model_csv_rows)
    return to_csv([columns, *(row for case in chosen for row in write(case, quantities))])


def _json_model(case: Case) -> dict[str, Any]:
    if case.suite == DEFAULT_SUITE:
        return {"eps": case.eps}
    parameters = {key: numpy.asarray(value).tolist() for key, value in case.parameters.items()}
    return {"kernel": case.kernel, "parameters": parameters, **_settings(case)}


def _json_place(reference: Reference) -> dict[str, Any]:
    case = reference.case
    if case.suite != DEFAULT_SUITE:
        return dict.fromkeys(("name", "i", "j")) | _asked(reference)
    return {"x": None if reference.quantity in ONE_A_CASE else case.at[reference.index].tolist()}


def template_json(chosen: Sequence[Case], quantities: Sequence[str]) -> str:
    """The cases' inputs under `cases`, and under `results` a null for each value asked for."""
    problems = [
        {
            "id": case.id,
            "grade": case.grade,
            **_json_model(case),
            "nodes": case.nodes.tolist(),
            "values": case.values.tolist(),
            "at": case.at.tolist(),
        }
        for case in chosen
    ]
    results = [
        {
            "id": reference.id,
            "case": case.id,
            "kind": reference.quantity,
            **_json_place(reference),
            "value": None,
        }
        for case in chosen
        for reference in references(case, quantities)
    ]
    listed = [",\n".join(map(json.dumps, entries)) for entries in (problems, results)]
    return '{{"cases": [\n{}\n], "results": [\n{}\n]}}'.format(*listed)


def score_results(
    path: str,
    chosen: Sequence[Case],
    quantities: Sequence[str],
    tolerance: Tolerance,
    table: str | None = None,
) -> Report:
    """Rows of cases and quantities that were not chosen are known, and are not scored."""
    suite = chosen[0].suite
    every, first_suite = cases(suite=suite), suite == DEFAULT_SUITE
    known = {reference.id for case in every for reference in references(case, SUITES[suite])}
    if first_suite:
        inputs = {label for case in every for label in _node_ids(case)}
    else:
        inputs = {row["id"] for case in every for row in _model_inputs(case)}
    answers: dict[str, list[Answer]] = {}
    unknown = []
    for result in read_results(path, _ID, table):
        label = result.id.casefold()
        if label in known:
            answer = result.value
            if not first_suite and isinstance(answer, str) and _NOT_OFFERED.match(answer):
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

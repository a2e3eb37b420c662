"""The template that a program in any language fills in, and the results that come back."""

import json
import re
from collections.abc import Iterator, Sequence

from fekete_ref.io.files import read_results
from fekete_ref.io.source import display_name
from fekete_ref.validate.report import Report
from fekete_ref.validate.scoring import Answer, Tolerance, score
from fekete_ref.validate.vectors import QUANTITIES, Array, Case, cases, references

_COLUMNS = ("id", "case", "kind", "dimension", "eps", "x1", "x2", "f", "value")
_ID = re.compile(r"\b[a-z]+-eps[0-9.]+-n[0-9]+/\w+(?:/[0-9]+)?", re.IGNORECASE)


def _node_ids(case: Case) -> list[str]:
    return [f"{case.id}/node/{k + 1}" for k in range(case.n)]


def _csv_rows(case: Case, quantities: Sequence[str]) -> Iterator[str]:
    def row(label: str, kind: str, x: Array | None, f: object = "") -> str:
        coordinates = [] if x is None else [repr(float(t)) for t in x]
        x1, x2, *_ = [*coordinates, "", ""]
        return f"{label},{case.id},{kind},{case.dimension},{case.eps},{x1},{x2},{f},"

    for label, node, value in zip(_node_ids(case), case.nodes, case.values.tolist(), strict=True):
        yield row(label, "node", node, value)
    for reference in references(case, quantities):
        x = None if reference.quantity == "log_det" else case.at[reference.index]
        yield row(reference.id, reference.quantity, x)


def template_csv(chosen: Sequence[Case], quantities: Sequence[str]) -> str:
    """For each case a row for each node, and then a row for each value that is asked for."""
    rows = (row for case in chosen for row in _csv_rows(case, quantities))
    return "\n".join([",".join(_COLUMNS), *rows])


def template_json(chosen: Sequence[Case], quantities: Sequence[str]) -> str:
    """The cases' inputs under `cases`, and under `results` a null for each value asked for."""
    problems = [
        {
            "id": case.id,
            "grade": case.grade,
            "eps": case.eps,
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
            "x": None if reference.quantity == "log_det" else case.at[reference.index].tolist(),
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
    known = {reference.id for case in cases() for reference in references(case, QUANTITIES)}
    inputs = {label for case in cases() for label in _node_ids(case)}
    answers: dict[str, list[Answer]] = {}
    unknown = []
    for result in read_results(path, _ID, table):
        label = result.id.casefold()
        if label in known:
            answers.setdefault(label, []).append(result.value)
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
    return Report(display_name(path), tolerance, scores, repeated, unknown)

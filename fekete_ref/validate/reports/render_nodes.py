"""The scores of a node list as text, as JSON and as CSV."""

from decimal import Context, Decimal
from typing import Any

from fekete_ref.certified.arithmetic.exact import exact_text
from fekete_ref.io.output import heading, to_csv
from fekete_ref.validate.node_list import NodeReport, NodeScore
from fekete_ref.validate.reports.render import listed, table, ulps_text

_COLUMNS = ("node", "position", "passed", "digits", "error", "ulps", "given", "true")


def _error_text(score: NodeScore) -> str:
    # A float would turn an error of 1e-400 into 0.
    error = Context(prec=2).divide(Decimal(score.error.numerator), score.error.denominator)
    return f"{error:.1e}" if error else "0"


def _record(score: NodeScore) -> dict[str, Any]:
    entries = (
        *(score.rank, score.position, score.passed, round(score.digits, 2)),
        *(_error_text(score), score.ulps, score.given, score.true),
    )
    return dict(zip(_COLUMNS, entries, strict=True))


def as_json(report: NodeReport) -> dict[str, Any]:
    """The report as a dictionary for `output.to_json`, with the worst node first."""
    return {
        "problem": report.problem,
        "passed": report.passed,
        "rtol": exact_text(report.rtol),
        "digits": round(report.scores[0].digits, 2),
        "conventions": report.causes,
        "results": [_record(score) for score in report.scores],
    }


def as_csv(report: NodeReport) -> str:
    """A header and a row for each node, the worst first."""
    records = [_record(score) | {"true": score.true.mid} for score in report.scores]
    names = [name for name in _COLUMNS if name != "given"]
    rows = [names, *([str(record[name]).lower() for name in names] for record in records)]
    return to_csv(rows)


def as_text(report: NodeReport, everything: bool) -> str:
    """The verdict and a table of the worst nodes, or with `everything` of all."""
    worst, count = report.scores[0], len(report.scores)
    passing = sum(score.passed for score in report.scores)
    rows = [
        [str(s.rank), f"{s.digits:.1f}", _error_text(s), ulps_text(s.ulps), s.given, s.true.mid]
        for s in report.scores
    ]
    header, *lines = table([["node", "digits", "error", "ulps", "given", "true"], *rows])
    return "\n".join(
        [
            heading(report.problem),
            f"{'PASS' if report.passed else 'FAIL'}: {passing} of {count} nodes are within "
            f"rtol = {exact_text(report.rtol)}",
            f"The worst has {worst.digits:.1f} correct digits: node {worst.rank} from the left, "
            f"number {worst.position} in the file.",
            *report.causes,
            "",
            header,
            *listed(lines, everything),
        ]
    )

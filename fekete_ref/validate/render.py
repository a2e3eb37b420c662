"""A report as text, as JSON and as CSV."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from fekete_ref.balls.exact import exact_text
from fekete_ref.io.output import aligned
from fekete_ref.validate.report import Report
from fekete_ref.validate.scoring import Score
from fekete_ref.validate.vectors import QUANTITIES

_CSV_COLUMNS = (
    *("id", "verdict", "digits", "attainable", "ulps", "value", "true", "sensitivity"),
    *("n", "grade", "finding"),
)
_SHOWN = 10  # Entries of a list, without --all.
_LINE = 160  # Characters of a line that quotes a user.


def _one_line(text: str) -> str:
    """Text from a user's file or library, which must not steer the terminal."""
    printable = "".join(character if character.isprintable() else " " for character in text)
    return printable if len(printable) <= _LINE else f"{printable[: _LINE - 3]}..."


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    """The lines of the rows in aligned columns."""
    return aligned(rows).split("\n")


def ulps_text(ulps: float | None) -> str:
    """An error in ulps, short enough for a column: `12`, `3e7`, or `-` for None."""
    if ulps is None:
        return "-"
    return f"{ulps:.0f}" if ulps < 1e4 else f"{ulps:.0e}".replace("e+0", "e").replace("e+", "e")


def _record(score: Score) -> dict[str, Any]:
    reference = score.reference
    return {
        "id": reference.id,
        "verdict": score.verdict,
        "digits": round(score.digits, 2),
        "attainable": round(score.attainable, 2),
        "ulps": score.ulps,
        "value": score.value,
        "true": reference.answer.mid,
        "sensitivity": float(reference.sensitivity),
        "n": reference.case.n,
        "grade": reference.case.grade,
        "finding": score.finding,
    }


def _worst_first(report: Report) -> list[dict[str, Any]]:
    return [_record(score) for score in sorted(report.scores, key=Score.severity)]


def as_json(report: Report) -> dict[str, Any]:
    """The whole report as a dictionary for JSON, with the worst results first."""
    return {
        "subject": report.subject,
        "passed": report.passed,
        "slack": report.tolerance.slack,
        "rtol": exact_text(report.tolerance.rtol),
        "verdicts": dict(Counter(score.verdict for score in report.scores)),
        "correctly_rounded": sum(score.correctly_rounded for score in report.scores),
        "conventions": report.conventions,
        "breakdown": [asdict(breakdown) for breakdown in report.breakdowns()],
        "missing": report.missing,
        "repeated": report.repeated,
        "unknown": report.unknown,
        "warnings": [{"message": text, "cases": ids} for text, ids in report.warnings.items()],
        "results": _worst_first(report),
    }


def as_csv(report: Report) -> str:
    """Repeated and unknown ids come first, with that as verdict."""
    records = [
        *({"id": label, "verdict": "repeated"} for label in report.repeated),
        *({"id": label, "verdict": "unknown"} for label in report.unknown),
        *_worst_first(report),
    ]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_CSV_COLUMNS)
    writer.writerows([_csv_cell(row.get(name), name) for name in _CSV_COLUMNS] for row in records)
    return text.getvalue().removesuffix("\n")


def _csv_cell(value: Any, column: str) -> Any:
    if column not in ("id", "finding") or not value:
        return "" if value is None else value
    # A spreadsheet would run these as a formula, also after a semicolon that it splits at.
    text = _one_line(value).replace(";", ",").strip()
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text


def listed(entries: Sequence[str], everything: bool) -> list[str]:
    """The first few entries and a count of the rest, or with `everything` all of them."""
    if everything or len(entries) <= _SHOWN:
        return list(entries)
    return [*entries[:_SHOWN], f"and {len(entries) - _SHOWN} more (--all lists them)"]


def _headline(report: Report) -> list[str]:
    verdicts = Counter(score.verdict for score in report.scores)
    total, passing = len(report.scores), sum(score.passed for score in report.scores)
    rounded = sum(score.correctly_rounded for score in report.scores)
    counts = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common())
    full_marks = report.passed and rounded == total
    return [
        f"{'PASS' if report.passed else 'FAIL'}: {_one_line(report.subject)}: "
        f"{passing} of {total} values pass ({counts})",
        "Full marks: every value is correctly rounded."
        if full_marks
        else f"{rounded} of {total} are correctly rounded.",
        *report.conventions,
    ]


def _breakdown_table(report: Report) -> list[str]:
    cells: dict[str, dict[str, str]] = {}
    for found in report.breakdowns():
        text = f"{found.unstable or '-'} / {found.lost or '-'}"
        cells.setdefault(found.series, {})[found.quantity] = text
    names = [name for name in QUANTITIES if any(name in row for row in cells.values())]
    rows = [[series, *(row.get(name, "") for name in names)] for series, row in cells.items()]
    return table([["series", *names], *rows])


def _worst_table(report: Report, everything: bool) -> list[str]:
    rows = [
        [s.reference.id, f"{s.digits:.1f}", f"{s.attainable:.1f}", ulps_text(s.ulps), s.verdict]
        for s in report.worst_of_each_case()
        if everything or s.value is not None
    ]
    if not rows:
        return []
    header, *lines = table([["id", "digits", "attainable", "ulps", "verdict"], *rows])
    return [header, *listed(lines, everything)]


def _findings(report: Report) -> list[str]:
    events = [
        *((s.reference.case.id, s.finding) for s in report.scores if s.verdict != "missing"),
        *((case, f"warning: {text}") for text, cases in report.warnings.items() for case in cases),
    ]
    # Messages that differ only in their numbers are one finding.
    groups: dict[str, dict[str, str]] = {}
    for case, text in events:
        if text:
            groups.setdefault(re.sub(r"[0-9][0-9.e+-]*", "", text), {}).setdefault(case, text)
    lines = []
    for group in sorted(groups.values(), key=len, reverse=True):
        (case, text), *others = group.items()
        lines.append(f"{case} and {len(others)} more: {text}" if others else f"{case}: {text}")
    return lines


def _missing(report: Report, everything: bool) -> list[str]:
    answered = {quantity for _, quantity in report.curves()}
    absent = {score.reference.quantity for score in report.scores} - answered
    options = " ".join(f"--quantity {name}" for name in QUANTITIES if name in answered)
    hint = [f"To score only the quantities that you gave, add {options}"]
    return listed(report.missing, everything) + (hint if absent and answered else [])


def as_text(report: Report, everything: bool) -> str:
    """The verdict, then each section that has content. `everything` leaves long lists uncut."""
    sections = {
        "First n that fails / first n with no correct digit": (
            _breakdown_table(report) if report.curves() else []
        ),
        "Worst value of each case, by digits lost": _worst_table(report, everything),
        "Findings": listed(_findings(report), everything),
        f"Missing ids ({len(report.missing)})": _missing(report, everything),
        f"Repeated ids ({len(report.repeated)})": listed(report.repeated, everything),
        f"Unknown ids ({len(report.unknown)})": listed(report.unknown, everything),
    }
    lines = _headline(report)
    for title, body in sections.items():
        if body:
            lines += ["", f"{title}:", *(f"  {_one_line(line)}" for line in body)]
    return "\n".join(lines)

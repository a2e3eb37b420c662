"""A report as text, as JSON and as CSV."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from fekete_ref.certified.arithmetic.exact import exact_text
from fekete_ref.io.output import aligned, to_csv
from fekete_ref.validate.reports.report import Report
from fekete_ref.validate.scores import STYLES, Score
from fekete_ref.validate.suites import CASE_SUITES, EVERY_QUANTITY

_CSV_COLUMNS = (
    *("id", "verdict", "digits", "attainable", "ulps", "value", "true", "sensitivity"),
    *("n", "grade", "finding"),
)
# What a report has besides, unless it is frozen.
_LATER_COLUMNS = ("sound", "excess")
_SHOWN = 10  # Entries of a list, without --all.
_LINE = 160  # Characters of a line that quotes a user.


def printable(text: str) -> str:
    """Text from a user's file or library, which must not steer the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def _one_line(text: str) -> str:
    return printable(text if len(text) <= _LINE else f"{text[: _LINE - 3]}...")


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    """The lines of the rows in aligned columns."""
    return aligned(rows).split("\n")


def ulps_text(ulps: float | None) -> str:
    """An error in ulps, short enough for a column: `12`, `3e7`, or `-` for None."""
    if ulps is None:
        return "-"
    return f"{ulps:.0f}" if ulps < 1e4 else f"{ulps:.0e}".replace("e+0", "e").replace("e+", "e")


def _record(score: Score, frozen: bool) -> dict[str, Any]:
    reference, sensitivity = score.reference, score.reference.sensitivity
    later = {} if frozen else {"sound": round(score.sound, 2), "excess": score.excess}
    return {
        "id": reference.id,
        "verdict": score.verdict,
        "digits": round(score.digits, 2),
        "attainable": None if sensitivity is None else round(score.attainable, 2),
        "ulps": score.ulps,
        "value": score.value,
        "true": reference.answer.mid,
        "sensitivity": None if sensitivity is None else float(sensitivity),
        "n": reference.case.n,
        "grade": reference.case.grade if reference.case.suite in CASE_SUITES else None,
        "finding": score.finding,
    } | later


def _worst_first(report: Report) -> list[dict[str, Any]]:
    frozen = report.is_frozen
    return [_record(score, frozen) for score in sorted(report.scores, key=Score.severity)]


def _not_offered(report: Report) -> dict[str, int]:
    """How many values are left out for each reason, the most first."""
    return dict(Counter(score.finding for score in report.not_offered).most_common())


def as_json(report: Report) -> dict[str, Any]:
    """The whole report as a dictionary for JSON, with the worst results first."""
    later = {"yardstick": report.tolerance.yardstick.name, "not_offered": _not_offered(report)}
    return {
        "subject": report.subject,
        "passed": report.passed,
        "slack": report.tolerance.slack,
        "rtol": exact_text(report.tolerance.rtol),
        "verdicts": dict(Counter(score.verdict for score in report.scores)),
        "correctly_rounded": sum(score.correctly_rounded for score in report.scores),
        "conventions": report.causes,
        "breakdown": [asdict(breakdown) for breakdown in report.breakdowns()],
        "missing": report.missing,
        "repeated": report.repeated,
        "unknown": report.unknown,
        "warnings": [{"message": text, "cases": ids} for text, ids in report.warnings.items()],
        **({} if report.is_frozen else later),
        "results": _worst_first(report),
    }


def as_csv(report: Report) -> str:
    """Repeated and unknown ids come first, with that as verdict."""
    records = [
        *({"id": label, "verdict": "repeated"} for label in report.repeated),
        *({"id": label, "verdict": "unknown"} for label in report.unknown),
        *_worst_first(report),
        *(
            {"id": s.reference.id, "verdict": s.verdict, "finding": s.finding}
            for s in report.not_offered
        ),
    ]
    columns = _CSV_COLUMNS if report.is_frozen else _CSV_COLUMNS + _LATER_COLUMNS
    return to_csv([columns, *([_csv_cell(row.get(name)) for name in columns] for row in records)])


def _csv_cell(value: Any) -> Any:
    return _one_line(value).strip() if isinstance(value, str) else value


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
        f"{passing} of {total} values pass ({counts or 'none is offered'})",
        "Full marks: every value is correctly rounded."
        if full_marks
        else f"{rounded} of {total} are correctly rounded.",
        *report.causes,
    ]


def _breakdown_table(report: Report) -> list[str]:
    cells: dict[str, dict[str, str]] = {}
    for found in report.breakdowns():
        text = f"{found.unstable or '-'} / {found.lost or '-'}"
        cells.setdefault(found.series, {})[found.quantity] = text
    names = [name for name in EVERY_QUANTITY if any(name in row for row in cells.values())]
    rows = [[series, *(row.get(name, "") for name in names)] for series, row in cells.items()]
    return table([["series", *names], *rows])


def _quantity_table(report: Report) -> list[str]:
    rows = []
    for name in EVERY_QUANTITY:
        if scores := [score for score in report.scores if score.reference.quantity == name]:
            worst = max(
                (score.excess for score in scores if score.excess is not None), default=None
            )
            passing = f"{sum(score.passed for score in scores)} of {len(scores)}"
            rows.append([name, passing, "-" if worst is None else f"{worst:.2g}"])
    return table([["quantity", "pass", "worst error / yardstick"], *rows]) if rows else []


def _worst_table(report: Report, everything: bool) -> list[str]:
    rows = [
        [s.reference.id, f"{s.digits:.1f}", f"{s.expected:.1f}", ulps_text(s.ulps), s.verdict]
        for s in report.worst_of_each_case()
        if everything or s.value is not None
    ]
    if not rows:
        return []
    expected = STYLES[report.tolerance.yardstick].column
    header, *lines = table([["id", "digits", expected, "ulps", "verdict"], *rows])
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
    options = " ".join(f"--quantity {name}" for name in EVERY_QUANTITY if name in answered)
    hint = [f"To score only the quantities that you gave, add {options}"]
    return listed(report.missing, everything) + (hint if absent and answered else [])


def as_text(report: Report, everything: bool) -> str:
    """The verdict, then each section that has content. `everything` leaves long lists uncut."""
    by_size = report.suite.grows_in_n
    absent = [f"{reason} ({count} values)" for reason, count in _not_offered(report).items()]
    sections = {
        "First n that fails / first n with no correct digit": (
            _breakdown_table(report) if by_size and report.curves() else []
        ),
        "By quantity": [] if by_size else _quantity_table(report),
        "Worst value of each case, by digits lost": _worst_table(report, everything),
        "Findings": listed(_findings(report), everything),
        "Not offered": listed(absent, everything),
        f"Missing ids ({len(report.missing)})": _missing(report, everything),
        f"Repeated ids ({len(report.repeated)})": listed(report.repeated, everything),
        f"Unknown ids ({len(report.unknown)})": listed(report.unknown, everything),
    }
    lines = _headline(report)
    for title, body in sections.items():
        if body:
            lines += ["", f"{title}:", *(f"  {_one_line(line)}" for line in body)]
    return "\n".join(lines)

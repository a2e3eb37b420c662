"""Correct digits, drawn."""

from fekete_ref.certified.arithmetic.exact import as_fraction
from fekete_ref.io.plots import figure
from fekete_ref.validate.node_list import NodeReport
from fekete_ref.validate.reports.report import Report
from fekete_ref.validate.scores import FULL_DIGITS, STYLES, digits_of
from fekete_ref.validate.suites import EVERY_QUANTITY, SCORED_QUANTITIES


def _label(report: Report) -> str:
    return f"what {STYLES[report.tolerance.yardstick].of_digits}"


def _draw_against_yardstick(path: str, report: Report) -> None:
    """Each value's correct digits against those of its yardstick. Failures lie below the line."""
    with figure(path, 6, 5) as drawing:
        panel, slack = drawing.subplots(), report.tolerance.slack
        for name in SCORED_QUANTITIES:
            if scores := [score for score in report.scores if score.reference.quantity == name]:
                expected, digits = [s.expected for s in scores], [s.digits for s in scores]
                panel.plot(expected, digits, ".", markersize=4, label=name)
        panel.plot([slack, FULL_DIGITS], [0, FULL_DIGITS - slack], "k:", label="needed to pass")
        panel.set(xlabel=_label(report), ylabel="correct digits")
        drawing.suptitle(report.subject, parse_math=False)
        drawing.legend(loc="outside lower center", ncols=3, frameon=False)


def _draw_against_n(path: str, report: Report) -> None:
    """A panel for each quantity: the digits of each case's worst value, against n."""
    curves = report.curves()
    names = [name for name in EVERY_QUANTITY if any(quantity == name for _, quantity in curves)]
    series = list(dict.fromkeys(name for name, _ in curves))
    with figure(path, max(3 * len(names), 8), 4) as drawing:
        panels = drawing.subplots(1, len(names) or 1, sharey=True, squeeze=False)[0]
        handles = {}
        for (name, quantity), curve in curves.items():
            panel, colour = panels[names.index(quantity)], f"C{series.index(name)}"
            sizes = [scores[0].reference.case.n for scores in curve]
            digits = [min(score.digits for score in scores) for scores in curve]
            attainable = [min(score.expected for score in scores) for scores in curve]
            failed = [
                n
                for n, scores in zip(sizes, curve, strict=True)
                if any(score.value is None for score in scores)
            ]
            panel.plot(sizes, attainable, ":", color=colour, linewidth=1)
            (handles[name],) = panel.plot(sizes, digits, ".-", color=colour, linewidth=1)
            panel.plot(failed, [0] * len(failed), "x", color=colour)
            panel.set(title=quantity, xlabel="n", xscale="log")
            panel.set_xticks([3, 5, 10, 20, 40, 80], ["3", "5", "10", "20", "40", "80"])
            panel.minorticks_off()
        (handles[_label(report)],) = panels[0].plot([], [], "k:")
        (handles["no answer"],) = panels[0].plot([], [], "kx")
        panels[0].set(ylabel="correct digits", ylim=(-0.7, FULL_DIGITS + 0.7))
        panels[0].set_yticks(range(0, FULL_DIGITS + 1, 4))
        drawing.suptitle(report.subject, parse_math=False)
        drawing.legend(
            handles.values(), handles.keys(), loc="outside lower center", ncols=4, frameon=False
        )


def draw_report(path: str, report: Report) -> None:
    """Write the picture that suits the report's suite."""
    draw = _draw_against_n if report.suite.grows_in_n else _draw_against_yardstick
    draw(path, report)


def draw_nodes(path: str, title: str, report: NodeReport) -> None:
    """Write a picture of each node's correct digits against x, with the digits that pass."""
    scores = sorted(report.scores, key=lambda score: score.rank)
    with figure(path) as drawing:
        panel = drawing.subplots()
        panel.plot([float(score.true) for score in scores], [score.digits for score in scores], "o")
        if report.rtol > 0:
            needed = digits_of(as_fraction(report.rtol), float("inf"))
            panel.axhline(needed, color="k", linestyle=":", label="needed to pass")
            drawing.legend(loc="outside lower center", frameon=False)
        panel.set(xlabel="x", ylabel="correct digits", ylim=(0, None))
        panel.set_title(title, fontsize=9)

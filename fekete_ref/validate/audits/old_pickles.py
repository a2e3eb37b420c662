"""Loading an audit of release ec92d04, which pickled its whole report with internal classes.

`fekete_ref.old_pickles` loads those as bare attributes. Here the answers are scored again.
"""

from typing import Any

from fekete_ref.certified.error_analysis.true_answers import ModelAtPoints
from fekete_ref.certified.error_analysis.verdict import Tolerance
from fekete_ref.certified.error_analysis.yardsticks import YARDSTICKS
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.systems.fit import Data
from fekete_ref.certified.systems.model import Model
from fekete_ref.validate.audits.result import Audit
from fekete_ref.validate.case import Case, own_case, references
from fekete_ref.validate.reports.report import Report
from fekete_ref.validate.scores import score
from fekete_ref.validate.suites import EVERY_QUANTITY


def _case(old: Case) -> Case:
    asked = old._inputs["problem"]
    model = asked.model  # It held the data too.
    parts = tuple(map(AtPlaces, model.blocks))
    rebuilt = ModelAtPoints(
        Model(model.kernel, parts, model.variance, model.nuggets, model.degree),
        Data(model.values, model.normalize),
        asked.at,
        asked.noise,
        asked.scaling,
    )
    return own_case(old.id, rebuilt, old._inputs["nodes"], old._answers)


def _report(old: Any) -> Report:
    used = old.tolerance
    tolerance = Tolerance(YARDSTICKS[used.yardstick], used.slack, used.rtol)
    asked = {
        reference.id: reference
        for case in {each.reference.case for each in old.scores}
        for reference in references(_case(case), EVERY_QUANTITY)
    }
    scores = []
    for each in old.scores:
        answer = each.finding if each.value is None else each.value
        scores.append(score(asked[each.reference.id], answer, tolerance))
    return Report(old.subject, tolerance, scores)


class OldAudit(Audit):
    """It turns into an `Audit` when its state is loaded."""

    def __setstate__(self: Any, state: dict[str, Any]) -> None:
        self.__class__ = Audit
        vars(self).update(vars(Audit(_report(state["_report"]))))

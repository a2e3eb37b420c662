"""The evidence for the solver's yardstick and its slack: the tables of docs/yardstick.md.

It scores sound and faulty solvers on both suites, and on the same series at further sizes. It
exits 1 if a sound solver fails or a fault goes unnamed. Give the sizes as arguments.
"""

import math
import sys
from dataclasses import replace

from support.float_solvers import FAULTY, SOUND

from fekete_ref import validate
from fekete_ref.certified.error_analysis.true_answers import TrueAnswers
from fekete_ref.certified.error_analysis.verdict import SOUND_SOLVER
from fekete_ref.certified.systems.refiner import Fitting
from fekete_ref.tabulation import model_cases as models
from fekete_ref.tabulation.case_records import MODEL_QUANTITIES, asked_by
from fekete_ref.validate.adapter import Adapter
from fekete_ref.validate.causes.search import causes
from fekete_ref.validate.library import score_adapter

# The series that are grown: both extremes of smoothness, tails, twins and far coordinates.
GROWN = {
    "gaussian-2d": (2, 12),
    "gaussian-linear": (8,),
    "matern12-1d": (12,),
    "matern32-twins": (10,),
    "periodic-years": (4,),
    "thin-plate-metres": (None,),
    "quintic-2d": (None,),
}


def certified(question):
    asked = asked_by(question.inputs)

    def attempt(fit):
        truth, found = TrueAnswers(asked, fit), {}
        for name in MODEL_QUANTITIES:
            found[name] = truth.rounded(name, 25)
            found[f"{name}_allowance"] = truth.rounded_allowances(name)
            found[f"{name}_sensitivity"] = [None] * len(found[name])
        return found

    answers = Fitting(asked.model, asked.data, 25).run(attempt)
    return validate.Case(question.id, math.nan, question.inputs, answers, "regression")


def grown(n):
    listed = {series.name: series for series in (*models._RBF, *models._REGRESSION)}
    chosen = [replace(listed[name], powers=powers, sizes=(n,)) for name, powers in GROWN.items()]
    return [certified(question) for question in models._questions("grown", chosen)]


def scored(adapter, cases):
    return score_adapter(Adapter("", adapter), cases, (), SOUND_SOLVER)


def row(report):
    return " | ".join(
        f"{max(s.excess or 0 for s in report.scores if s.reference.quantity == name):.2g}"
        for name in MODEL_QUANTITIES
    )


def main(sizes):
    shipped = [case for suite in ("regression", "rbf") for case in validate.cases(suite=suite)]
    sound = True
    for n in (None, *sizes):
        cases = grown(n) if n else shipped
        for name, adapter in SOUND.items():
            report = scored(adapter, cases)
            worst = min(report.scores, key=lambda each: each.severity()).reference.id
            print(f"| {name} | {n or 'the suites'} | {row(report)} | {worst}", flush=True)
            sound &= report.passed
    for name, (adapter, words) in FAULTY.items():
        report = scored(adapter, shipped)
        failing = {s.reference.case for s in report.scores if not s.passed}
        found = causes(report.scores, most=None)
        named = sum(len(ids) for cause, ids in found.items() if words in cause)
        worst = max(s.excess or 0 for s in report.scores)
        others = {cause: len(ids) for cause, ids in found.items() if words not in cause}
        print(
            f"| {name} | {len(failing)} | {worst:.0e} | {named} | {sum(others.values())} |", others
        )
        sound &= named > 0
    return int(not sound)


if __name__ == "__main__":
    sys.exit(main([int(word) for word in sys.argv[1:]]))

"""Scores answers to a user's own model against true answers that are certified on the spot."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from fekete_ref.certified.arithmetic.precision import Imprecise, bits_for, precision
from fekete_ref.certified.error_analysis.answer import Answer, Root
from fekete_ref.certified.error_analysis.true_answers import ModelAtPoints, TrueAnswers, few_digits
from fekete_ref.certified.error_analysis.verdict import Tolerance
from fekete_ref.certified.systems.fit import Fit
from fekete_ref.certified.systems.refiner import Fitting
from fekete_ref.errors import InputError, NoDerivative
from fekete_ref.validate.case import Case, Reference, own_case, references
from fekete_ref.validate.reports.report import Report
from fekete_ref.validate.scores import Score, score

_DIGITS = 30
# With more nodes, what needs all of A⁻¹ or of A's derivatives is done only on request.
MOST_NODES_UNASKED = 300
_HAS_KINK = "has_kink"  # A key among a case's answers.

AnswersByQuantity = Mapping[str, Sequence[Answer]]


@dataclass(frozen=True)
class Output:
    """One output of a model, and the answers for it. Its `name` starts their ids, if it has one."""

    name: str
    asked: ModelAtPoints
    given: AnswersByQuantity


def is_small(asked: ModelAtPoints) -> bool:
    """Whether everything is computed for this model, also if nobody asks."""
    return asked.model.count <= MOST_NODES_UNASKED


def fewest_digits(scores: Sequence[Score]) -> Score:
    """The value by which an audit describes its quantity."""
    return min(scores, key=lambda each: (each.digits, each.passed))


def _why_no_sensitivity(asked: ModelAtPoints) -> str | None:
    """What keeps this question from having a sensitivity to its inputs, if anything does."""
    model, prior = asked.model, asked.data.prior_mean
    obstacles = {
        "weights": bool(asked.weighed),
        "targets other than values at points": asked.functionals is not None,
        "data other than values at points": not model.is_exact,
        "a model that is indefinite or unsymmetric": not model.is_definite,
        "a prior mean that is no number": prior is not None and bool(prior.formula.variables()),
    }
    return next((words for words, applies in obstacles.items() if applies), None)


def lacks_sensitivity(case: Case) -> bool:
    """Whether the yardstick `inputs` would be refused, so that no advice may name it."""
    return _HAS_KINK in case._answers or _why_no_sensitivity(case._asked) is not None


def _scores(fit: Fit, output: Output, tolerance: Tolerance, attainable: bool) -> list[Score]:
    truth, known = TrueAnswers(output.asked, fit), dict[str, Any]()
    case = own_case(output.name, output.asked, fit.system.nodes.sites, known)

    def with_sensitivity(reference: Reference) -> Reference:
        sensitivity = truth.sensitivity(reference.quantity, reference.index)
        return replace(reference, sensitivity=few_digits(sensitivity))

    found = []
    for quantity, answers in output.given.items():
        known[quantity] = truth.rounded(quantity, _DIGITS)
        known[f"{quantity}_allowance"] = truth.rounded_allowances(quantity)
        known[f"{quantity}_sensitivity"] = [None] * len(answers)
        asked = list(references(case, [quantity]))
        if tolerance.yardstick.needs_sensitivity:
            asked = list(map(with_sensitivity, asked))
        scores = [score(reference, answers[reference.index], tolerance) for reference in asked]
        worst = fewest_digits(scores).reference
        if attainable and worst.sensitivity is None:
            try:
                described = with_sensitivity(worst)
            except NoDerivative:  # A formula has a kink at a node. No verdict needs its slope.
                known[_HAS_KINK] = True
            else:
                scores[worst.index] = replace(scores[worst.index], reference=described)
        found += scores
    return found


def score_outputs(outputs: Sequence[Output], tolerance: Tolerance, attainable: bool) -> list[Score]:
    """The outputs differ only in their data, and share one solve.

    With `attainable`, the worst value of each quantity has its sensitivity.
    """
    fitting = Fitting(outputs[0].asked.model, outputs[0].asked.data, _DIGITS)
    found = []
    for output in outputs:
        attempt = partial(_scores, output=output, tolerance=tolerance, attainable=attainable)
        found += fitting.run(attempt)
    return found


def _require_stds(asked: ModelAtPoints) -> None:
    """Raises InputError if a target has no std, since then no answer for it is right."""
    asked.model.require_definite("std or variance to score")
    for k in range(len(asked.functionals or ())):
        try:
            # A formula's kink looks like a lack of precision. The fit tells which it is.
            with precision(bits_for(_DIGITS)), suppress(Imprecise):
                asked.targets.subset([k]).priors(asked.model.kernel)
        except NoDerivative as reason:
            raise InputError(
                f"the target of answer {k + 1} has no std or variance, since {reason}: "
                "score its mean in a file without that column"
            ) from None


def score_columns(
    subject: str, asked: ModelAtPoints, columns: AnswersByQuantity, tolerance: Tolerance
) -> Report:
    """The report on a mean, std or variance for each target, or on weights and multipliers."""
    obstacle = _why_no_sensitivity(asked)
    if obstacle and tolerance.yardstick.needs_sensitivity:
        raise InputError(
            f"what the inputs allow is not defined for {obstacle}: use the yardstick solver"
        )
    if "std" in columns or "variance" in columns:
        _require_stds(asked)
    given = {name: cells for name, cells in columns.items() if name != "variance"}
    outputs = [Output("", asked, given)]
    if "variance" in columns:
        roots = [Root.of(cell) if isinstance(cell, float) else cell for cell in columns["variance"]]
        if "std" in given:  # Both are scored, the second as a further output with ids of its own.
            outputs.append(Output("variance", asked, {"std": roots}))
        else:
            given["std"] = roots
    attainable = is_small(asked) and not obstacle
    return Report.of(subject, tolerance, score_outputs(outputs, tolerance, attainable))

"""How many digits of a library's fitted model are right, and what is at fault."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy

from fekete_ref.api.arguments import inputs
from fekete_ref.certified.arithmetic.exact import Number
from fekete_ref.errors import InputError
from fekete_ref.validate.audits.result import Audit
from fekete_ref.validate.audits.scoring import Output, is_small, score_outputs
from fekete_ref.validate.libraries.base import ModelReading
from fekete_ref.validate.libraries.known import read_model
from fekete_ref.validate.reports.report import Report
from fekete_ref.validate.scores import chosen_tolerance
from fekete_ref.validate.suites import OWN_MODEL

_MOST_COVARIANCES = 100_000


def _checked_quantities(reading: ModelReading, quantities: Any) -> list[str]:
    first = reading.outputs[0]
    if quantities is None:
        unasked = ("mean", "std", "log_likelihood") if is_small(first) else ("mean", "std")
        quantities = [name for name in reading.offered if name in unasked]
    names = [
        inputs.one_of(name, reading.offered, "a quantity of this model")
        for name in inputs.listed(quantities)
    ]
    if not names:
        raise InputError("quantities is empty, so nothing would be checked")
    if "covariance" in names and len(first.at) ** 2 > _MOST_COVARIANCES:
        raise InputError(
            f"the covariance is past the limit of {_MOST_COVARIANCES} values: use fewer points"
        )
    return names


def _outputs(reading: ModelReading, names: Sequence[str]) -> Iterator[Output]:
    """Asks the library."""
    count = len(reading.outputs)
    results = {name: numpy.reshape(reading.ask(name), (-1, count)) for name in names}
    for k, asked in enumerate(reading.outputs):
        given = {name: table[:, k].astype(float).tolist() for name, table in results.items()}
        yield Output(f"output-{k + 1}" if count > 1 else "", asked, given)


def audit(
    model: Any,
    at: Any,
    *,
    quantities: Any = None,
    attainable: bool | None = None,
    yardstick: str = "solver",
    slack: Number | None = None,
    rtol: Number = 0,
) -> Audit:
    """Score a fitted scikit-learn GaussianProcessRegressor or SciPy RBFInterpolator at `at`.

    `quantities` takes mean, std, covariance and log_likelihood. The default is all that the model
    offers but the covariance; past 300 nodes it leaves out the likelihood too, and the digits that
    the inputs allow need `attainable=True`. InputError names what cannot be translated exactly.
    """
    tolerance = chosen_tolerance(OWN_MODEL, yardstick, slack, rtol)
    reading = read_model(model, at)
    outputs = list(_outputs(reading, _checked_quantities(reading, quantities)))
    if attainable is None:
        attainable = is_small(reading.outputs[0])
    scores = score_outputs(outputs, tolerance, attainable)
    for each in scores:
        if not each.passed and each.reference.quantity in reading.stale:
            raise reading.stale[each.reference.quantity]
    return Audit(Report.of(reading.title, tolerance, scores, suspects=reading.suspects))

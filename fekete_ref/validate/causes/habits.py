"""Recognises results that answer a neighbouring question.

This is a diagnosis in binary64, on the smallest cases. It never changes a verdict.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy

from fekete_ref.tabulation.case_records import INTERPOLATION_QUANTITIES
from fekete_ref.validate.case import Array, Reference
from fekete_ref.validate.scores import Score

# A convention fits where it explains all but this share of the error.
UNEXPLAINED = 1e-3
_LARGEST_PROBE = 5  # Only cases of so few nodes are diagnosed, since binary64 must solve them.


@dataclass(frozen=True)
class _Model:
    description: str
    eps: Callable[[float], float] = float
    nugget: float = 0.0
    constant: bool = False


# The ε that a library really uses, when it is given ours.
WIDTHS: dict[str, Callable[[float], float]] = {
    "1/ε in place of ε, the kernel exp(−(r/ε)²): pass 1/ε": lambda eps: 1 / eps,
    "ε taken as a length scale L in exp(−r²/(2L²)): pass L = 1/(√2 ε)": lambda eps: 0.5**0.5 / eps,
    "the length scale L = 1/ε in exp(−r²/(2L²)): pass L = 1/(√2 ε)": lambda eps: 0.5**0.5 * eps,
    "ε taken as γ in exp(−γr²): pass γ = ε²": math.sqrt,
}
_MODELS = (
    _Model(""),
    *(_Model(description, eps) for description, eps in WIDTHS.items()),
    _Model("an added constant term, as in SciPy's default degree: switch it off", constant=True),
    *(
        _Model(f"a nugget of 1e-{power} on the diagonal: set it to 0", nugget=10.0**-power)
        for power in range(4, 13)
    ),
)
_SCALES: dict[str, dict[str, Callable[[float], float]]] = {
    "std": {
        "a variance in place of a standard deviation: take its square root": lambda std: std**2,
        "the square root of a standard deviation: take no second root": math.sqrt,
    },
    "log_det": {
        "half of log det, as from a Cholesky factor: double it": lambda log: log / 2,
        "a logarithm to base 10: use the natural one": lambda log: log / math.log(10),
        "the determinant itself: take its logarithm": math.exp,
        "the negative of log det: change its sign": lambda log: -log,
    },
}


def _predict(reference: Reference, model: _Model) -> float:
    case = reference.case

    def kernel(points: Array) -> Array:
        squares = ((case.nodes[:, None] - points) ** 2).sum(axis=2)
        return numpy.asarray(numpy.exp(-(model.eps(case.eps) ** 2) * squares))

    gram = kernel(case.nodes) + model.nugget * numpy.eye(case.n)
    if reference.quantity == "log_det":
        return float(numpy.linalg.slogdet(gram)[1])
    here = kernel(case.at)[:, reference.index]
    cardinals = numpy.linalg.solve(gram, here)
    if reference.quantity == "std":
        return math.sqrt(abs(1 - here @ cardinals))
    if model.constant:
        weights = numpy.linalg.solve(gram, numpy.ones(case.n))
        cardinals += weights * (1 - cardinals.sum()) / weights.sum()
    return float(cardinals @ case.values if reference.quantity == "mean" else abs(cardinals).sum())


def _fitting(quantity: str, wrong: list[tuple[Reference, float]]) -> Iterator[list[str]]:
    scales = {"": float, **_SCALES.get(quantity, {})}
    for model, (scale, convert) in itertools.product(_MODELS, scales.items()):
        if all(
            abs(value - convert(_predict(reference, model)))
            < UNEXPLAINED * abs(value - float(reference.answer))
            for reference, value in wrong
        ):
            yield [description for description in (model.description, scale) if description]


def diagnose(scores: Sequence[Score]) -> list[str]:
    """A sentence for each other convention that explains the errors."""
    found: dict[str, list[str]] = {}
    for quantity in INTERPOLATION_QUANTITIES:
        probes = [
            score
            for score in scores
            if score.reference.quantity == quantity and score.reference.case.n <= _LARGEST_PROBE
        ]
        # Rounding errors can fail a strict tolerance, but no convention explains them.
        wrong = [
            (score.reference, score.value)
            for score in probes
            if score.value is not None and not score.passed and score.digits < 12
        ]
        well_conditioned = [pair for pair in wrong if pair[0].case.condition < 1e3]
        if wrong and 4 * len(wrong) >= len(probes):
            for description in next(_fitting(quantity, well_conditioned or wrong), []):
                found.setdefault(description, []).append(quantity)
    return [f"The values of {', '.join(names)} fit {text}." for text, names in found.items()]

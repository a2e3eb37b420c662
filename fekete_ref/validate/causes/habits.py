"""The habits that a diagnosis tries: ways in which libraries depart from the question."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy

from fekete_ref.validate.case import Array
from fekete_ref.validate.causes import imitation
from fekete_ref.validate.causes.evidence import Evidence
from fekete_ref.validate.causes.imitation import Manner

# Each other convention for the width costs a kernel matrix, so larger cases go without.
_MOST_NODES_FOR_WIDTHS = 300


@dataclass(frozen=True)
class Habit:
    """What a report calls it, with its cure, and how it is imitated."""

    words: str
    manner: Manner


# These cause rounding errors, which can be repeated in size, but not always in value.
SCALED = Habit(
    "coordinates that are scaled before they are subtracted: subtract first, or centre them",
    Manner(squares=imitation.divided_first),
)
EXPANDED = Habit(
    "distances from |x|² − 2x·y + |y|²: subtract the coordinates first, or centre them",
    Manner(squares=imitation.expanded),
)
INVERSE = Habit("an explicit inverse: solve with a factorisation", Manner(inverse=True))
BINARY32 = Habit("arithmetic in binary32: use doubles", Manner(binary32=True))
PLAIN_POWER = Habit(
    "the rational quadratic kernel as (1 + t)**-alpha, which multiplies the rounding of 1 + t by "
    "alpha: use exp(-alpha*log1p(t)), or a smaller alpha",
    Manner(plain_power=True),
)
# Of a library that we know nothing about. Binary32 needs a sign in the numbers themselves.
ANY_LIBRARY = (SCALED, EXPANDED, INVERSE, PLAIN_POWER)

# For each quantity, what libraries report in its place.
_MISREPORTS: dict[str, dict[str, Callable[[Array], Array]]] = {
    "std": {
        "a variance in place of a standard deviation: take its square root": (
            lambda std: std * abs(std)
        ),
        "the square root of a standard deviation: take no second root": numpy.sqrt,
    },
    "log_det": {
        "half of log det, as from a Cholesky factor: double it": lambda log: log / 2,
        "a logarithm to base 10: use the natural one": lambda log: log / math.log(10),
        "the determinant itself: take its logarithm": numpy.exp,
        "the negative of log det: change its sign": lambda log: -log,
    },
}


def _times(factor: float) -> Callable[[Array], Array]:
    return lambda length: factor * length


# The length that a library uses, where L is the length scale, the radius or 1/ε.
_OTHER_LENGTHS: dict[str, Callable[[Array], Array]] = {
    "L/√2 in place of L, as in exp(−r²/L²)": _times(0.5**0.5),
    "√2·L in place of L, as in exp(−ε²r²/2)": _times(2**0.5),
    "2L in place of L": _times(2),
    "L/2 in place of L": _times(0.5),
    "L/3 in place of L, as in exp(−3r/L)": _times(1 / 3),
    "√3·L in place of L, as in a Matérn kernel without its √(2ν)": _times(3**0.5),
    "√5·L in place of L, as in a Matérn kernel without its √(2ν)": _times(5**0.5),
    "√(2/π)·L in place of L, as in exp(−πr²/(4L²))": _times((2 / math.pi) ** 0.5),
    "1/L in place of L": lambda length: 1 / length,
    "1/(√2·L) in place of L, as if L were ε": lambda length: 0.5**0.5 / length,
    "√2/L in place of L, as if ε were a length scale": lambda length: 2**0.5 / length,
    "√L in place of L": numpy.sqrt,
    "L² in place of L": numpy.square,
}
# The same where only ε is asked: the ε that a library really uses, when it is given ours.
OTHER_EPS: dict[str, Callable[[Any], Any]] = {
    "1/ε in place of ε, the kernel exp(−(r/ε)²): pass 1/ε": lambda eps: 1 / eps,
    "ε taken as a length scale L in exp(−r²/(2L²)): pass L = 1/(√2 ε)": lambda eps: 0.5**0.5 / eps,
    "the length scale L = 1/ε in exp(−r²/(2L²)): pass L = 1/(√2 ε)": lambda eps: 0.5**0.5 * eps,
    "ε taken as γ in exp(−γr²): pass γ = ε²": lambda eps: eps**0.5,
}


def _as_length(other_eps: Callable[[Array], Array]) -> Callable[[Array], Array]:
    return lambda length: 1 / other_eps(1 / length)


# The only ones that a frozen report names, in its words.
FROZEN_HABITS = (
    *(Habit(words, Manner(width=_as_length(eps))) for words, eps in OTHER_EPS.items()),
    Habit("an added constant term, as in SciPy's default degree: switch it off", Manner(degree=0)),
    *(
        Habit(f"a nugget of 1e-{power} on the diagonal: set it to 0", Manner(jitter=10.0**-power))
        for power in range(4, 13)
    ),
)


def misreports(quantity: str) -> list[Habit]:
    """The habits of reporting something else in place of this quantity."""
    listed = _MISREPORTS.get(quantity, {}).items()
    return [Habit(words, Manner(misreport=(quantity, reported))) for words, reported in listed]


def repeatable_habits(evidence: Evidence) -> Iterator[Habit]:
    """Those whose values can be repeated exactly in this case, the cheap ones first."""
    model, nuggets = evidence.asked.model, evidence.imitation.nuggets
    yield from misreports("std")
    if nuggets.any():
        yield Habit(
            "the noise counted in the std: leave the nugget out of it", Manner(noisy_std=True)
        )
    for degree in range(model.kernel.least_degree, model.degree + 3):
        if degree != model.degree:
            tail = f"a tail of degree {degree}" if degree >= 0 else "no tail"
            yield Habit(f"{tail}, which was not asked for: set the degree", Manner(degree=degree))
    if evidence.asked.data.normalize:
        yield Habit("values that are not normalised", Manner(normalize=False))
    else:
        yield Habit(
            "normalised values, which were not asked for: switch that off", Manner(normalize=True)
        )
    yield Habit("values that are centred, but not scaled", Manner(normalize=True, centre_only=True))
    if nuggets.any() and nuggets.min() == nuggets.max():
        for words, used in (("no nugget", 0), ("the square of the nugget", nuggets[0] ** 2)):
            yield Habit(f"{words} on the diagonal", Manner(jitter=used - nuggets[0]))
    if len(evidence.values) > 2:  # One free number explains fewer values by chance.
        jitter = evidence.jitter()
        yield Habit(f"a hidden jitter of {jitter:.3g} on the diagonal", Manner(jitter=jitter))
    yield SCALED
    yield Habit(SCALED.words, Manner(squares=imitation.multiplied_first))
    yield PLAIN_POWER
    yield Habit(
        "values that are held in binary32: give them as doubles", Manner(binary32_values=True)
    )
    yield Habit(
        "coordinates rounded to binary32: use doubles", Manner(squares=imitation.rounded_first)
    )
    if evidence.imitation.n <= _MOST_NODES_FOR_WIDTHS:
        for words, width in _OTHER_LENGTHS.items():
            yield Habit(f"another convention for the width: {words}", Manner(width=width))

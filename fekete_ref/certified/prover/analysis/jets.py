"""Taylor coefficients and Taylor models of a formula, in its named variables."""

from collections.abc import Mapping, Sequence

from flint import arb, arb_mat, arb_series

from fekete_ref.certified.arithmetic.precision import current_bits
from fekete_ref.certified.arithmetic.reals import total
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.prover.boxes import NamedBox
from fekete_ref.certified.suprema import jets
from fekete_ref.certified.suprema.models import remainders, taylor_models
from fekete_ref.certified.suprema.taylor import NotSmooth

HIGHEST_ORDER = 64
# Bounds the product of a series' length, the precision and the size of the formula.
_WORK = 10**7
_LONGEST_SERIES = 1_400

NamedBalls = Mapping[str, arb]


def balls(box: NamedBox) -> dict[str, arb]:
    """A ball around each side, its open ends included."""
    if not all(side.bounded for side in box.values()):
        raise NotSmooth("no ball holds an unbounded side")
    return {name: side.interval.ball() for name, side in box.items()}


def highest_order(formula: Formula, dimension: int) -> int:
    """The highest order of a jet that is still cheap."""
    length = min(_LONGEST_SERIES, _WORK // (current_bits() * formula.size))
    orders = range(HIGHEST_ORDER + 1)
    return max((k for k in orders if (k + 1) ** dimension <= length), default=0)


def _on_series(formula: Formula, variables: Mapping[str, object]) -> jets.OnSeries:
    def on_series(series: Sequence[arb_series]) -> arb_series:
        return formula.on_series(dict(zip(variables, series, strict=True)))

    return on_series


def along(formula: Formula, at: NamedBalls, direction: NamedBalls, order: int) -> list[arb]:
    """The Taylor coefficients of s ↦ f(x + s·v), for all x in `at` and v in `direction`."""
    steps = [direction.get(name, arb(0)) for name in at]
    return jets.along(_on_series(formula, at), list(at.values()), steps, order)


def jet(formula: Formula, at: NamedBalls, order: int) -> dict[jets.Exponents, arb]:
    """The Taylor coefficients of f, for all x in `at`. Requires order ≥ 1."""
    terms = jets.jet(_on_series(formula, at), list(at.values()), [arb(1)] * len(at), order)
    return dict(zip(jets.positions(len(at), order), terms, strict=True))


def quadratic(formula: Formula, at: NamedBalls) -> tuple[arb, arb_mat, arb_mat]:
    """The value, the gradient and the Hessian."""
    size, terms = len(at), jet(formula, at, 2)
    gradient = [[terms[jets.monomial(size, i)]] for i in range(size)]
    hessian = [
        [terms[jets.monomial(size, i, j)] * (2 if i == j else 1) for j in range(size)]
        for i in range(size)
    ]
    return terms[jets.monomial(size)], arb_mat(gradient), arb_mat(hessian)


def is_positive(formula: Formula, box: NamedBox) -> bool:
    """Whether a Taylor model about the middle proves f > 0 on the box."""
    whole, centre = balls(box), {name: arb(side.middle) for name, side in box.items()}
    radii = {
        name: arb(max(side.high.above - side.middle, side.middle - side.low.below))
        for name, side in box.items()
    }
    linear = [along(formula, centre, {name: radius}, 1) for name, radius in radii.items()]
    room = linear[0][0] - total(abs(slope) for _, slope in linear)
    if not room > 0:
        return False
    f, scales = _on_series(formula, box), list(radii.values())
    highest = highest_order(formula, len(box))
    for length in (4, highest + 1) if highest > 3 else (4,):
        rests = remainders(f, list(whole.values()), scales, length)
        if room + rests[2] > 0:
            return True
        for order in range(2, min(length - 1, highest) + 1):
            if 4 * abs(rests[order + 1]) < room:
                model = taylor_models(f, list(centre.values()), scales, order, rests[order + 1])
                return bool(model.ranges[0][0] > 0)
    return False

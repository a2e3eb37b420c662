"""Guesses for the rules: points, surfaces, ends and numbers. Each rule checks what it needs."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, islice, product

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits
from fekete_ref.certified.arithmetic.reals import bounds, magnitude, simplest_between, total
from fekete_ref.certified.formulas.formula import Formula, call, number
from fekete_ref.certified.formulas.intervals import Interval
from fekete_ref.certified.prover.algebra.factors import factorisation
from fekete_ref.certified.prover.algebra.forms import Form
from fekete_ref.certified.prover.algebra.identities import form_of
from fekete_ref.certified.prover.analysis import jets
from fekete_ref.certified.prover.boxes import Coordinate, NamedBox
from fekete_ref.certified.prover.goal import INAPPLICABLE, is_above_zero
from fekete_ref.certified.suprema.taylor import NotSmooth
from fekete_ref.heuristics.finders.linear_algebra import approximate_solve
from fekete_ref.heuristics.prover.cuts import inner_point as inner_point

NEWTON_STEPS = 16
_MOST_CORNERS = 4
_FAR_OUT = 16  # A bounded side beyond this is also tried as part of a half-line.
_FEW_TERMS = 12
_SHORT_BITS = 40
_INVERSES = {
    "atan": "tan",
    "asin": "sin",
    "acos": "cos",
    "tanh": "atanh",
    "exp": "log",
    "log": "exp",
}


def _middle(box: NamedBox) -> dict[str, fmpq]:
    return {x: side.middle if side.bounded else inner_point(side).below for x, side in box.items()}


def looks_false(f: Formula, box: NamedBox, strict: bool, corners: bool = False) -> bool:
    """Whether the inequality fails at the middle of the box, or at one of a few corners."""
    points = [_middle(box)]
    if corners:
        ends = [
            [x.below for x in (side.low, side.high) if isinstance(x.below, fmpq)] or [fmpq(0)]
            for side in box.values()
        ]
        points = [dict(zip(box, x, strict=True)) for x in islice(product(*ends), _MOST_CORNERS)]
    for point in points:
        with suppress(*INAPPLICABLE):
            # An enclosed end may lie outside, so it gets the working precision's doubt.
            at = {
                x: v if v.height_bits() < current_bits() else arb(v, abs(v) / 2**_SHORT_BITS)
                for x, v in point.items()
            }
            if is_above_zero(-f.at(at), not strict or corners):
                return True
    return False


def touches(f: Formula, box: NamedBox) -> bool:
    """Whether f may vanish at the simplest point of a line, which no Taylor model gets past."""
    if len(box) != 1 or not all(side.bounded for side in box.values()):
        return not box
    with suppress(*INAPPLICABLE):
        return (
            not f.at({x: simplest_between(s.low.below, s.high.above) for x, s in box.items()}) > 0
        )
    return False


def critical_point(formula: Formula, box: NamedBox) -> dict[str, fmpq]:
    """Newton's method, and then the simplest rationals nearby."""
    point = {name: arb(x).mid() for name, x in _middle(box).items()}
    tolerance = fmpq(1, 2 ** (current_bits() // 2))
    for _ in range(NEWTON_STEPS):
        _, gradient, hessian = jets.quadratic(formula, point)
        steps = dict(zip(box, approximate_solve(hessian, gradient).entries(), strict=True))
        point = {name: (x - steps[name]).mid() for name, x in point.items()}
        if not all(abs(point[name] - side.middle) < 2 * side.width for name, side in box.items()):
            raise Imprecise("the minimum is not near the box")
        if all(abs(steps[name]) < tolerance * side.width for name, side in box.items()):
            break
    slack = {name: arb(0, tolerance * side.width) for name, side in box.items()}
    # The detour by the width keeps an absurdly small coordinate from becoming a rational.
    return {
        name: simplest_between(*bounds(x - box[name].width + slack[name] + box[name].width))
        for name, x in point.items()
    }


def valleys(f: Formula, box: NamedBox) -> Iterator[tuple[str, Formula]]:
    """Surfaces x = p(others) that meet the box: x = ±y, and the zeros of functions' arguments."""
    variables = [form_of(Formula("variable", name=name)) for name in box]
    guesses = [x + y.scaled(sign) for x, y in combinations(variables, 2) for sign in (-1, 1)]
    guesses += [argument for atom in form_of(f).atoms() for argument in atom.arguments]
    for guess in guesses if len(box) > 1 else ():
        for atom in guess.atoms() if all(a.kind == "variable" for a in guess.atoms()) else ():
            parts, name = guess.by_power_of(atom), atom.formula.name
            if set(parts) == {0, 1} and (slope := parts[1].rational()):
                surface, side = parts[0].scaled(-1 / slope).formula, box[name]
                reach = surface.on_box({x: s.interval for x, s in box.items()}, known_defined=True)
                if reach.low <= side.high.above and side.low.below <= reach.high:
                    yield name, surface


def ends_to_expand(f: Formula, box: NamedBox) -> Iterator[tuple[str, bool, bool]]:
    """A variable, whether the end is its lower one, and whether that end is taken as infinite."""
    for name, side in box.items():
        for end, direction, is_open in side.ends():
            infinite = not isinstance(end.below, fmpq)
            far = side.high.above <= -_FAR_OUT if direction > 0 else side.low.below >= _FAR_OUT
            if is_open and not infinite:
                yield name, direction > 0, False
            if infinite or (far and len(box) == 1 and side.width >= 1):
                yield name, direction > 0, True


def wants_more_terms(length: int, reach: fmpq, lead: Interval | Form | None) -> bool:
    """Whether a longer expansion may succeed, given the leading coefficient of this one."""
    cancelled = isinstance(lead, Interval) and not lead.excludes_zero()
    return cancelled or (length < _FEW_TERMS and reach * _FAR_OUT <= 1)


def singular_ends(f: Formula, box: NamedBox) -> Iterator[tuple[str, Coordinate]]:
    """Closed ends at which f has no power series."""
    centre = {name: arb(x) for name, x in _middle(box).items()}
    for name, side in box.items():
        for end, _, is_open in side.ends():
            try:
                if not is_open:
                    jets.along(f, {**centre, name: arb(end.below).union(end.above)}, {}, 1)
            except NotSmooth:
                yield name, end


def thresholds(f: Formula) -> Iterator[tuple[Formula, fmpq]]:
    """If f is a·g(u) + b for a function g with an inverse: u, and numbers next to the zero."""
    part = f
    while part.kind in ("+", "-", "*", "/", "negate"):
        moving = [argument for argument in part.arguments if argument.variables()]
        if len(moving) != 1:
            return
        part = moving[0]
    if part.kind in _INVERSES:
        b, a_plus_b = (f.with_part(part, number(k)) for k in (0, 1))
        zero = call(_INVERSES[part.kind], b / (b - a_plus_b)).at({})
        if abs(magnitude(zero)) < _SHORT_BITS:
            x, step = bounds(zero)[0], fmpq(2) ** (magnitude(zero) - _SHORT_BITS)
            for low in (x + step, x - 2 * step):
                yield part.arguments[0], simplest_between(low, low + step)


def has_powers(f: Formula) -> bool:
    """Whether logarithms would bring a variable down from an exponent."""
    return any(
        part.kind in ("^", "gamma", "factorial") and part.arguments[-1].variables()
        for part in f.parts()
    )


def is_simpler(changed: Form, form: Form) -> bool:
    """Whether the changed form, or else each of its factors, has fewer variables."""
    factors = [factor for factor, _ in factorisation(changed)] or [changed]
    return all(len(x.formula.variables()) < len(form.formula.variables()) for x in factors)


def multipliers(f: Formula, g: Formula, box: NamedBox) -> list[fmpq]:
    """Numbers λ for which f − λg may be easier: that which makes it flattest, and a small one."""
    found = []
    with suppress(*INAPPLICABLE):
        at = {name: arb(x) for name, x in _middle(box).items()}
        slopes = [[jets.along(h, at, {name: arb(1)}, 1)[1] for h in (f, g)] for name in box]
        best = total(a * b for a, b in slopes) / total(b * b for _, b in slopes)
        if 0 < abs(best) < 2**_SHORT_BITS and abs(best) * 2**_SHORT_BITS > 1:
            found.append(simplest_between(*bounds(best * arb(1, 2.0**-12))))
    return [*found, fmpq(1, 1024)]

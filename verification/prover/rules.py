"""The rules that prove f ≥ 0, or f > 0, on one box. docs/prove.md proves each of them.

False means "not proved". Every rule requires that f is defined on the box.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import combinations

from flint import arb, fmpq

from fekete_ref.balls.formula import Formula
from fekete_ref.balls.functions import Undefined
from fekete_ref.balls.precision import Imprecise
from fekete_ref.errors import UndecidedError
from fekete_ref.verification.prover import jets
from fekete_ref.verification.prover.algebra import derivative, form_of
from fekete_ref.verification.prover.boxes import Box, Constant, Side, intervals, middle
from fekete_ref.verification.prover.budget import check_time
from fekete_ref.verification.prover.convex import convex_minimum
from fekete_ref.verification.prover.factors import factorisation
from fekete_ref.verification.prover.forms import Form, NoForm

# How many further inequalities one rule may examine, and how deeply they may nest.
GOALS_PER_RULE = 60
NESTING = 10
POSITIVE_TAYLOR_TERMS = 2

Rule = Callable[[Formula, Box, bool], bool]
# A rule that ends in one of these does not apply.
INAPPLICABLE = (Imprecise, NoForm, Undefined, UndecidedError)


def _is_above_zero(bound: fmpq | arb, strict: bool) -> bool:
    return bool(bound > 0 if strict else bound >= 0)


class Rules:
    """With `thorough` off, only the two cheap rules are tried."""

    def __init__(self, thorough: bool = True) -> None:
        self.thorough = thorough
        self.tried_thoroughly = False
        self.minimisers: list[dict[str, fmpq]] = []  # Worth trying as counterexamples.
        self._depth = self._goals = 0

    def holds(self, f: Formula, box: Box, strict: bool = False) -> bool:
        check_time()
        names = f.variables()
        box = {name: side for name, side in box.items() if name in names}
        with suppress(*INAPPLICABLE):
            if _is_above_zero(f.on_box(intervals(box), known_defined=True).low, strict):
                return True
        with suppress(*INAPPLICABLE):
            if _is_above_zero(-f.at(middle(box)), not strict):
                return False
        with suppress(*INAPPLICABLE):
            if box and jets.is_positive(f, box):
                return True
        if not self.thorough or self._depth >= NESTING:
            return False
        self.tried_thoroughly = True
        rules = (
            self._by_cancelling,
            self._by_removing_abs,
            self._by_factors,
            self._by_completing_a_square,
            self._by_squaring,
            self._from_a_face,
            self._from_a_valley,
            self._by_convexity,
        )
        return any(self._attempt(rule, f, box, strict) for rule in rules)

    def _attempt(self, rule: Rule, f: Formula, box: Box, strict: bool) -> bool:
        if self._depth == 0:
            self._goals = GOALS_PER_RULE
        elif self._goals <= 0:
            return False
        self._depth += 1
        try:
            return rule(f, box, strict)
        except INAPPLICABLE:
            return False
        finally:
            self._depth -= 1

    def _follows(self, f: Formula | Form, box: Box, strict: bool = False) -> bool:
        self._goals -= 1
        return self.holds(f.formula if isinstance(f, Form) else f, box, strict)

    def _sign(self, f: Formula, box: Box, strict: bool) -> int:
        """1 or −1 if f or −f is proved above zero, and otherwise 0."""
        return 1 if self._follows(f, box, strict) else -1 if self._follows(-f, box, strict) else 0

    def _by_cancelling(self, f: Formula, box: Box, strict: bool) -> bool:
        simpler = form_of(f).formula
        if simpler.variables() < f.variables():
            return self._follows(simpler, box, strict)
        return _is_above_zero(simpler.on_box(intervals(box), known_defined=True).low, strict)

    def _by_removing_abs(self, f: Formula, box: Box, strict: bool) -> bool:
        def without_abs(part: Formula) -> Formula:
            sign = self._sign(part.arguments[0], box, False) if part.kind == "abs" else 0
            return part if sign == 0 else part.arguments[0] if sign > 0 else -part.arguments[0]

        smoother = f.rewritten(without_abs)
        return smoother != f and self._follows(smoother, box, strict)

    def _by_factors(self, f: Formula, box: Box, strict: bool) -> bool:
        form = form_of(f)
        if self._has_positive_factors(form, box, strict):
            return True
        margin = form.terms.get((), fmpq(0))
        return margin > 0 and self._has_positive_factors(form - Form.constant(margin), box, False)

    def _has_positive_factors(self, form: Form, box: Box, strict: bool) -> bool:
        factors, sign = factorisation(form), 1
        if any(not factor.terms for factor, _ in factors):
            return not strict
        for factor, exponent in factors:
            if exponent % 2 == 1 or (strict and exponent > 0):
                sign *= self._sign(factor.formula, box, strict and exponent > 0) ** abs(exponent)
                if sign == 0:
                    return False
        return bool(factors) and sign > 0

    def _by_completing_a_square(self, f: Formula, box: Box, strict: bool) -> bool:
        """a·u² + b·u + c ≥ c − b²/(4a), for a rational a > 0."""
        form = form_of(f)
        for atom in form.atoms():
            parts = form.by_power_of(atom)
            if {1, 2} <= set(parts) <= {0, 1, 2} and (a := parts[2].rational()) and a > 0:
                rest = parts.get(0, Form()) - (parts[1] * parts[1]).scaled(1 / (4 * a))
                return self._follows(rest, box, strict)
        return False

    def _by_squaring(self, f: Formula, box: Box, strict: bool) -> bool:
        """a + b·r, for a root or an absolute value r, has the sign of its larger term."""
        form = form_of(f)
        for atom in form.atoms():
            if atom.kind in ("sqrt", "abs"):
                b = form.by_power_of(atom)[1]
                a = form - b * Form.of(atom)
                excess = a * a - b * b * Form.of(atom, 2)
                return (self._follows(a, box) and self._follows(excess, box, strict)) or (
                    self._follows(b, box) and self._follows(-excess, box, strict)
                )
        return False

    def _from_a_face(self, f: Formula, box: Box, strict: bool) -> bool:
        for name, side in box.items():
            for end, direction in ((side.low, 1), (side.high, -1)):
                with suppress(*INAPPLICABLE):
                    if self._rises_from(f, box, name, end, direction):
                        return self._follows(f.with_formulas({name: end.formula}), box, strict)
        return False

    def _rises_from(self, f: Formula, box: Box, name: str, end: Constant, direction: int) -> bool:
        """Whether each term of a Taylor expansion in one variable is ≥ 0, the remainder too."""
        step, face = {name: arb(direction)}, {**box, name: Side(end, end)}
        inside, on_face = _terms(f, box, step), _terms(f, face, step)
        positive_terms = 0
        for order, (remainder, term) in enumerate(zip(inside, on_face, strict=True), 1):
            if remainder >= 0:
                return True
            if term < 0:
                return False
            if term > 0:
                positive_terms += 1
            else:
                slope = _derivative(f, name, order).scaled(direction**order).formula
                # With one variable, the series was as sharp as the formula can be.
                if len(box) > 1 and self._is_evident(slope, box):
                    return True
                at_end = slope.with_formulas({name: end.formula})
                if form_of(at_end).terms:
                    positive_terms += 1
                    if not self._follows(at_end, box):
                        return False
            if positive_terms > POSITIVE_TAYLOR_TERMS:
                break
        return False

    def _is_evident(self, f: Formula, box: Box) -> bool:
        with suppress(*INAPPLICABLE):
            return bool(f.on_box(intervals(box)).low >= 0) or self._by_factors(f, box, False)
        return False

    def _from_a_valley(self, f: Formula, box: Box, strict: bool) -> bool:
        """If f is convex in x and its slope in x vanishes on a surface, it is least there."""
        for name, surface, wide in _valleys(f, box):
            with suppress(*INAPPLICABLE):
                slope = _derivative(f, name, 1).formula
                if form_of(slope.with_formulas({name: surface})).terms:
                    continue
                curvature = jets.along(f, jets.balls(wide), {name: arb(1)}, 2)[2]
                if curvature >= 0 or self._is_evident(_derivative(f, name, 2).formula, wide):
                    return self._follows(f.with_formulas({name: surface}), box, strict)
        return False

    def _by_convexity(self, f: Formula, box: Box, strict: bool) -> bool:
        if not box:
            return False
        minimum = convex_minimum(f, box)
        if minimum.bound > 0:
            return True
        self.minimisers.append(minimum.point)
        slopes = (_derivative(f, name, 1).formula.with_numbers(minimum.point) for name in box)
        if minimum.bound < 0 or any(form_of(slope).terms for slope in slopes):
            return False
        return self._follows(f.with_numbers(minimum.point), {}, strict)


def _terms(f: Formula, box: Box, step: jets.Balls) -> Iterator[arb]:
    """The Taylor coefficients from order 1 on, computed as they are needed."""
    done = 0
    for order in (4, 16, jets.HIGHEST_ORDER):
        yield from jets.along(f, jets.balls(box), step, order)[done + 1 :]
        done = order


def _derivative(f: Formula, name: str, order: int) -> Form:
    form = form_of(f)
    for _ in range(order):
        form = derivative(form, name)
    return form


def _valleys(f: Formula, box: Box) -> Iterator[tuple[str, Formula, Box]]:
    """Surfaces x = p(others) that meet the box, each with a box in which x covers p too.

    The guesses are x = ±y, and the zeros of functions' arguments. No proof rests on them.
    """
    variables = [form_of(Formula("variable", name=name)) for name in box]
    guesses = [x + y.scaled(sign) for x, y in combinations(variables, 2) for sign in (-1, 1)]
    guesses += [argument for atom in form_of(f).atoms() for argument in atom.arguments]
    for guess in guesses if len(box) > 1 else ():
        for atom in guess.atoms() if all(a.kind == "variable" for a in guess.atoms()) else ():
            parts, name = guess.by_power_of(atom), atom.formula.name
            if set(parts) == {0, 1} and (slope := parts[1].rational()):
                surface, side = parts[0].scaled(-1 / slope).formula, box[name]
                reach = surface.on_box(intervals(box))
                low, high = reach.low, reach.high
                if not (isinstance(low, fmpq) and isinstance(high, fmpq)):
                    continue
                if low <= side.high.above and side.low.below <= high:
                    covered = Side(Constant.rational(low), Constant.rational(high))
                    yield name, surface, {**box, name: side.joined(covered)}

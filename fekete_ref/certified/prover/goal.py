"""What a rule is asked to prove, and how it asks for further inequalities."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.intervals import Interval
from fekete_ref.certified.formulas.partial import Undefined
from fekete_ref.certified.prover.algebra.forms import Form, NoForm
from fekete_ref.certified.prover.boxes import NamedBox, Side, intervals
from fekete_ref.certified.prover.defined import is_defined
from fekete_ref.certified.prover.signature import Hints, Prover
from fekete_ref.errors import UndecidedError

# A rule that ends in one of these does not apply.
INAPPLICABLE = (Imprecise, NoForm, Undefined, UndecidedError, RecursionError)


def is_above_zero(bound: Real, strict: bool) -> bool:
    """Whether the bound is proved to be > 0, or ≥ 0."""
    return bool(bound > 0 if strict else bound >= 0)


@dataclass(frozen=True)
class Goal:
    """f ≥ 0, or f > 0, on a box on which f is defined. Every side is taken as real."""

    f: Formula
    box: NamedBox
    strict: bool
    rules: Prover

    @property
    def hints(self) -> Hints:
        """Guesses, which a rule must check."""
        return self.rules.hints

    def follows(self, f: Formula | Form, strict: bool = False, box: NamedBox | None = None) -> bool:
        """Whether another formula is proved to be defined, and above zero, on a box.

        That is this box unless another is named. No rule has to vouch for what it hands over.
        """
        formula = f.formula if isinstance(f, Form) else f
        box = self.box if box is None else box
        # Most inequalities that are asked for fail, so that is found out first.
        return self.rules.holds(formula, box, strict) and self._is_defined(formula, box)

    def _is_defined(self, formula: Formula, box: NamedBox) -> bool:
        """The parts of f are defined on this box, so on any inside it. The rest needs proof."""
        inside = all(side.covers(box[name]) for name, side in self.box.items() if name in box)
        return is_defined(formula, box, self.rules, known=self._parts if inside else ())

    @cached_property
    def _parts(self) -> frozenset[Formula]:
        return frozenset(self.f.parts())

    def reduces_to(self, f: Formula | Form, box: NamedBox | None = None) -> bool:
        """As `follows`, and as strict as this goal."""
        return self.follows(f, self.strict, box)

    def sign(self, f: Formula | Form, strict: bool = False) -> int:
        """1 or −1 if f or −f is proved above zero, and otherwise 0."""
        return 1 if self.follows(f, strict) else -1 if self.follows(-f, strict) else 0

    def values(self, f: Formula) -> Interval:
        """Encloses a formula that is defined on the box."""
        return f.on_box(intervals(self.box), known_defined=True)

    def side_of(self, f: Formula) -> Side:
        """A side that holds the values of f, open at an end that they are proved to miss."""
        side = Side.around(self.values(f))
        low = side.open_low or self.follows(f - side.low.formula, True)
        high = side.open_high or self.follows(side.high.formula - f, True)
        return replace(side, open_low=low, open_high=high)


# False means "not proved".
Rule = Callable[[Goal], bool]

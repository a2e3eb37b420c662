"""What a rule may call on: the other rules, which it trusts, and hints, which it does not."""

from collections.abc import Iterable
from typing import Protocol

from flint import fmpq

from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.intervals import Interval
from fekete_ref.certified.prover.algebra.forms import Form
from fekete_ref.certified.prover.boxes import Coordinate, NamedBox, Side


class Hints(Protocol):
    """Every guess that a rule takes. A wrong one can lose a proof, but cannot make one."""

    def inner_point(self, side: Side) -> Coordinate:
        """Where to cut a side."""

    def looks_false(self, f: Formula, box: NamedBox, strict: bool, corners: bool = False) -> bool:
        """Whether to give an inequality up."""

    def critical_point(self, formula: Formula, box: NamedBox) -> dict[str, fmpq]:
        """Where a convex function may be least."""

    def valleys(self, f: Formula, box: NamedBox) -> Iterable[tuple[str, Formula]]:
        """Surfaces x = p(others) on which f may be least."""

    def ends_to_expand(self, f: Formula, box: NamedBox) -> Iterable[tuple[str, bool, bool]]:
        """A variable, whether the end is its lower one, and whether it is taken as infinite."""

    def wants_more_terms(self, length: int, reach: fmpq, lead: Interval | Form | None) -> bool:
        """Whether to try a longer expansion."""

    def singular_ends(self, f: Formula, box: NamedBox) -> Iterable[tuple[str, Coordinate]]:
        """Ends that may be easier apart from the rest of their side."""

    def thresholds(self, f: Formula) -> Iterable[tuple[Formula, fmpq]]:
        """A part u of f, and a value of u near which f may change its sign."""

    def has_powers(self, f: Formula) -> bool:
        """Whether to try logarithms."""

    def is_simpler(self, changed: Form, form: Form) -> bool:
        """Whether to go on with a substitution."""

    def multipliers(self, f: Formula, g: Formula, box: NamedBox) -> Iterable[fmpq]:
        """Numbers λ for which f − λg may be easier than f."""


class Prover(Protocol):
    """All the rules together. `minimisers` collects points worth trying as counterexamples."""

    hints: Hints
    minimisers: list[dict[str, fmpq]]

    def holds(self, f: Formula, box: NamedBox, strict: bool = False) -> bool:
        """Whether f ≥ 0, or f > 0, is proved on a box on which f is defined."""

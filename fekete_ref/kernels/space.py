"""What Sections 2 and 3 of the paper need of a kernel on an interval."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from flint import arb, arb_mat, arb_series, fmpq

from fekete_ref.balls.formula import Formula
from fekete_ref.balls.functions import Undefined
from fekete_ref.balls.precision import current_length
from fekete_ref.balls.taylor import coefficients, constant
from fekete_ref.errors import InputError


class Space(Protocol):
    """A kernel K(x, y) = Σ φ_ℓ(x) φ_ℓ(y), on balls and on power series."""

    def kernel(self, x: arb, y: arb) -> arb: ...

    def kernel_series(self, x: arb_series, y: arb_series) -> arb_series: ...

    def basis(self, x: arb_series, count: int) -> list[arb_series]: ...


def gram_matrix(space: Space, points: Sequence[arb]) -> arb_mat:
    lower = [[space.kernel(x, y) for y in points[: k + 1]] for k, x in enumerate(points)]
    return symmetric(lower)


def symmetric(lower: Sequence[list[arb]]) -> arb_mat:
    """The symmetric matrix with these rows up to the diagonal."""
    return arb_mat([row + [below[k] for below in lower[k + 1 :]] for k, row in enumerate(lower)])


def series_matrix(rows: Sequence[arb_series]) -> arb_mat:
    """A row of Taylor coefficients for each series."""
    return arb_mat([coefficients(row, current_length()) for row in rows])


def _series(formula: Formula, arguments: Mapping[str, arb_series]) -> arb_series:
    if current_length() > 1:
        return formula.on_series(arguments)
    # A value alone exists at a kink too.
    return constant(arb(formula.at({k: coefficients(x, 1)[0] for k, x in arguments.items()})))


def _on_diagonal(formula: Formula) -> Formula:
    """A part of K(x, x), with x − y as 0: that is smooth even where |x − y| is not."""
    if formula.kind == "-" and all(argument.kind == "variable" for argument in formula.arguments):
        return Formula("number", number=fmpq(0))
    return formula


@dataclass(frozen=True)
class FormulaSpace:
    """A user's kernel in x and y, and their basis: one formula in x and k, or a list in x."""

    formula: Formula
    functions: Formula | tuple[Formula, ...]

    def kernel(self, x: arb, y: arb) -> arb:
        try:
            value, mirror = (arb(self.formula.at({"x": s, "y": t})) for s, t in ((x, y), (y, x)))
        except Undefined as failure:
            raise InputError(f"the kernel is undefined at a pair of points ({failure})") from None
        if not value.overlaps(mirror):
            raise InputError("the kernel is not symmetric in x and y")
        return value

    def kernel_series(self, x: arb_series, y: arb_series) -> arb_series:
        try:
            return _series(self._diagonal if x is y else self.formula, {"x": x, "y": y})
        except Undefined as failure:
            raise InputError(f"the kernel is undefined at a pair of points ({failure})") from None

    @cached_property
    def _diagonal(self) -> Formula:
        return self.formula.rewritten(_on_diagonal)

    def basis(self, x: arb_series, count: int) -> list[arb_series]:
        if isinstance(self.functions, Formula):
            formulas = [self.functions.with_numbers({"k": fmpq(k)}) for k in range(count)]
        else:
            formulas = list(self.functions[:count])
        if len(formulas) < count:
            raise InputError(f"{count} nodes need {count} basis functions, not {len(formulas)}")
        try:
            return [_series(formula, {"x": x}) for formula in formulas]
        except Undefined as failure:
            raise InputError(f"a basis function is undefined ({failure})") from None

"""A kernel that a user gives as a formula, with a basis or without."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import cast

from flint import arb, arb_series, fmpq

from fekete_ref.balls.formula import Formula
from fekete_ref.balls.functions import Undefined
from fekete_ref.balls.intervals import Interval
from fekete_ref.balls.precision import current_length
from fekete_ref.balls.reals import Real, bounds
from fekete_ref.balls.taylor import coefficients
from fekete_ref.errors import InputError
from fekete_ref.kernels.base import BaseKernel
from fekete_ref.kernels.pairs import Pairs, Scalar, as_series, moved


def _evaluated(formula: Formula, arguments: Mapping[str, Scalar]) -> Scalar:
    """A series if a variable of the formula is one, and otherwise a value, which kinks have too."""
    used = {name: arguments[name] for name in formula.variables()}
    if any(isinstance(x, arb_series) for x in used.values()):
        exact = {name: x for name, x in used.items() if isinstance(x, fmpq)}
        return formula.with_numbers(exact).on_series({k: as_series(x) for k, x in used.items()})
    # With exact ends, the square of a ball around 0 does not reach below 0.
    reals = cast(dict[str, Real], used)
    box = {
        k: Interval.point(x) if isinstance(x, fmpq) else Interval(*bounds(x))
        for k, x in reals.items()
    }
    return formula.on_box(box).real()


def _with_offsets(part: Formula) -> Formula:
    """x − y as one variable d. It is exactly 0 on the diagonal, where |x − y| is then smooth."""
    names = [argument.name for argument in part.arguments if argument.kind == "variable"]
    if part.kind != "-" or sorted(names) != ["x", "y"]:
        return part
    offset = Formula("variable", name="d")
    return offset if names[0] == "x" else -offset


@dataclass(frozen=True)
class FormulaKernel(BaseKernel):
    """A formula in x and y. Its basis is one formula in x and k, or a list of formulas in x."""

    tree: Formula
    functions: Formula | tuple[Formula, ...]

    @cached_property
    def _rewritten(self) -> Formula:
        return self.tree.rewritten(_with_offsets)

    def _at(self, x: list[Scalar], y: list[Scalar], offsets: list[Scalar]) -> Scalar:
        try:
            return _evaluated(self._rewritten, {"x": x[0], "y": y[0], "d": offsets[0]})
        except Undefined as failure:
            raise InputError(f"the kernel is undefined at a pair of points ({failure})") from None

    def row(self, pairs: Pairs) -> list[Scalar]:
        x, found = moved(pairs.x, pairs.x_step), []
        for place, *offsets in zip(pairs.ys, *pairs.offsets, strict=True):
            y = moved(place, pairs.y_step)
            found.append(value := self._at(x, y, offsets))
            if not (pairs.x_step or pairs.y_step):
                mirror = self._at(y, x, [-offset for offset in offsets])
                if not arb(cast(Real, value - mirror)).contains(0):
                    raise InputError("the kernel is not symmetric in x and y")
        return found

    def basis(self, x: arb_series, count: int) -> list[arb_series]:
        if isinstance(self.functions, Formula):
            formulas = [self.functions.with_numbers({"k": fmpq(k)}) for k in range(count)]
        else:
            formulas = list(self.functions[:count])
        if len(formulas) < count:
            raise InputError(f"{count} nodes need {count} basis functions, not {len(formulas)}")
        argument = {"x": x if current_length() > 1 else coefficients(x, 1)[0]}
        try:
            return [as_series(_evaluated(formula, argument)) for formula in formulas]
        except Undefined as failure:
            raise InputError(f"a basis function is undefined ({failure})") from None

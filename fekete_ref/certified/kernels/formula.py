"""A kernel that a user gives as a formula, with a basis or without."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import cast

from flint import arb, arb_series, fmpq

from fekete_ref.certified.arithmetic.precision import current_length
from fekete_ref.certified.arithmetic.reals import Real, bounds
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.intervals import Interval
from fekete_ref.certified.formulas.partial import Undefined
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.places import moved
from fekete_ref.certified.kernels.scalars import Scalar, as_series, head
from fekete_ref.errors import InputError

# x and y on a line, or x1, y1, x2, … The formula's one other variable is the distance r.
COORDINATE = re.compile(r"\b([xy])([1-9][0-9]{0,2})?\b")
_SQUARE = Formula("variable", name="r²")


def evaluated(formula: Formula, arguments: Mapping[str, Scalar]) -> Scalar:
    """A series if a variable of the formula is one, and otherwise a value, which kinks have too."""
    used = {name: arguments[name] for name in formula.variables()}
    if any(isinstance(x, arb_series) for x in used.values()):
        exact = {name: x for name, x in used.items() if isinstance(x, fmpq)}
        return formula.with_numbers(exact).on_series({k: as_series(x) for k, x in used.items()})
    # With exact ends, the square of a ball around 0 does not reach below 0.
    box = {
        name: Interval.point(x) if isinstance(x, fmpq) else Interval(*bounds(x))
        for name, x in cast(dict[str, Real], used).items()
    }
    return formula.on_box(box).real()


def _in_offsets(part: Formula) -> Formula:
    """x − y as one variable d, and r through r². On the diagonal both are then exactly 0."""
    if part.kind == "variable" and part.name == "r":
        return Formula("sqrt", (_SQUARE,))
    if part.kind == "^" and part.arguments[0] == Formula("sqrt", (_SQUARE,)):
        exponent = part.arguments[1].number
        halved = None if exponent is None else Formula("number", number=exponent / 2)
        return part if halved is None else Formula("^", (_SQUARE, halved))
    names = [argument.name for argument in part.arguments if argument.kind == "variable"]
    if part.kind == "-" and sorted(name[0] for name in names) == ["x", "y"]:
        offset = Formula("variable", name=f"d{names[0][1:]}")
        if names[0][1:] == names[1][1:]:
            return offset if names[0][0] == "x" else -offset
    return part


@dataclass(frozen=True)
class FormulaKernel(KernelFunction):
    """A formula and its text. Its basis is one formula in x and k, or a list of formulas in x."""

    text: str
    tree: Formula
    functions: Formula | tuple[Formula, ...]
    has_basis = True

    @cached_property
    def _rewritten(self) -> Formula:
        return self.tree.rewritten(_in_offsets)

    @cached_property
    def arguments(self) -> set[str]:
        """What the formula depends on: "r", "d" for x − y, and "x" and "y" themselves."""
        return {name[0] for name in self._rewritten.variables()}

    def _at(self, x: list[Scalar], y: list[Scalar], offsets: list[Scalar]) -> Scalar:
        arguments = {"x": x[0], "y": y[0], "d": offsets[0]}
        for axis, entries in enumerate(zip(x, y, offsets, strict=True), 1):
            arguments |= {
                f"{name}{axis}": entry for name, entry in zip("xyd", entries, strict=True)
            }
        if "r" in self.tree.variables():
            square = sum((d * d for d in offsets), fmpq(0))
            arguments[_SQUARE.name] = (
                square.nonnegative_part() if isinstance(square, arb) else square
            )
        try:
            return evaluated(self._rewritten, arguments)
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

    def require_dimension(self, dimension: int) -> None:
        for name in sorted(self.tree.variables() - {"r"}):
            if int(name[1:]) > dimension if name[1:] else dimension > 1:
                raise InputError(
                    f"the kernel's formula has {name}, but the dimension is {dimension}: "
                    "write x and y on a line, and otherwise r, or x1, y1, x2, y2, …"
                )

    def basis(self, x: arb_series, count: int) -> list[arb_series]:
        if isinstance(self.functions, Formula):
            formulas = [self.functions.with_numbers({"k": fmpq(k)}) for k in range(count)]
        else:
            formulas = list(self.functions[:count])
        if len(formulas) < count:
            raise InputError(f"{count} nodes need {count} basis functions, not {len(formulas)}")
        argument = {"x": x if current_length() > 1 else head(x)}
        try:
            return [as_series(evaluated(formula, argument)) for formula in formulas]
        except Undefined as failure:
            raise InputError(f"a basis function is undefined ({failure})") from None

    def __str__(self) -> str:
        return self.text

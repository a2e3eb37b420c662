"""A user's function of the coordinates, to which functionals apply: data, a trend, a prior mean."""

from dataclasses import dataclass

from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.samples import coordinate_names, sample
from fekete_ref.certified.kernels.formula import evaluated
from fekete_ref.certified.kernels.places import Direction, Place, moved, nearby_points, point_text
from fekete_ref.certified.kernels.scalars import Scalar
from fekete_ref.certified.suprema.taylor import NotSmooth
from fekete_ref.errors import NoDerivative

# Past this precision, a series that cannot be taken is put down to a kink, and not to rounding.
_ENOUGH_BITS = 512


@dataclass(frozen=True)
class UserFunction:
    """A formula in the variables of `coordinate_names`, and the text that spells it."""

    text: str
    formula: Formula

    def at(self, x: Place, step: Direction = ()) -> Scalar:
        """The value at x, or the power series along a step. InputError if there is none."""
        value = sample(self.formula, x)
        if not step:
            return value
        try:
            return evaluated(
                self.formula, dict(zip(coordinate_names(len(x)), moved(x, step), strict=True))
            )
        except NotSmooth as doubt:
            if current_bits() < _ENOUGH_BITS:
                raise Imprecise(str(doubt)) from None  # NotSmooth would be put down to the kernel.
            where = point_text(nearby_points([x])[0])
            raise NoDerivative(
                f"the function {self.text} has no derivative that can be proved at {where}"
            ) from None

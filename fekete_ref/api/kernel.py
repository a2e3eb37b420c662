"""A user's own kernel."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from fekete_ref.api.inputs import is_list
from fekete_ref.errors import InputError
from fekete_ref.io.expression import parse
from fekete_ref.kernels.space import FormulaSpace


@dataclass(frozen=True)
class Kernel:
    """K(x, y) = Σ φ_k(x) φ_k(y) on an interval, given by formulas.

    `formula` is in x and y. `basis` is one formula in x and k = 0, 1, …, or a list of formulas in
    x. That K is positive definite and the basis orthonormal is your claim, and is not proved.

    >>> import fekete_ref as fr
    >>> szego = fr.Kernel("1/(1 - x*y)", basis="x^k")
    >>> nodes = fr.points(4, kernel=szego, interval=("-1/2", "1/2"), digits=10)
    >>> nodes[2], nodes.optimum
    (Ball(0.2236067977 +/- 5e-11), 'local')
    """

    formula: str
    basis: str | Sequence[str] = ()
    _space: FormulaSpace = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        kernel = parse(self.formula, ["x", "y"])
        if is_list(self.basis):
            object.__setattr__(self, "basis", tuple(self.basis))
            space = FormulaSpace(kernel, tuple(parse(text, ["x"]) for text in self.basis))
        else:
            space = FormulaSpace(kernel, parse(str(self.basis), ["x", "k"]))
        object.__setattr__(self, "_space", space)


def space_of(kernel: Kernel) -> FormulaSpace:
    if not isinstance(kernel, Kernel):
        raise InputError('kernel must be a Kernel, such as Kernel("1/(1 - x*y)", "x^k")')
    return kernel._space

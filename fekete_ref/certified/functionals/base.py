"""What every kind of functional offers. To add a kind, derive from `Functionals` in a new file."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import ClassVar

from flint import arb_mat, fmpq

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.functionals.monomials import Monomials
from fekete_ref.certified.functionals.user_functions import UserFunction
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.places import Direction, Place
from fekete_ref.certified.kernels.scalars import Scalar
from fekete_ref.errors import InputError

# Several functions, evaluated at a place that moves by a step.
Functions = Callable[[Place, Direction], list[Scalar]]
# A matrix, row by row, whose entries are exact where they can be.
EntryRows = list[list[Real]]
# The factor of each functional in a sum, by a key that stands for that functional.
Expansion = Mapping[Hashable, fmpq]


class Functionals(ABC):
    """A list of linear functionals λ_i of one kind: the data of a system, or its targets.

    A kind must define the abstract methods. The others have defaults that are right for any kind,
    which it may replace by faster or more exact ones.
    """

    # Of two kinds, `block` asks the one that comes later here. So a new kind takes a higher number
    # than those that it knows, and they need not know it.
    precedence: ClassVar[int]

    @property
    @abstractmethod
    def sites(self) -> Sequence[Place]:
        """A place near each functional. It tells their number and dimension; no digit uses it."""

    @abstractmethod
    def subset(self, positions: Sequence[int]) -> "Functionals":
        """The functionals at these positions."""

    @abstractmethod
    def applied(self, functions: Functions) -> EntryRows:
        """λ_i f_j, with a row for each functional and a column for each function."""

    @abstractmethod
    def against(self, kernel: KernelFunction, others: "Functionals") -> EntryRows:
        """λ_iˣ μ_jʸ K(x, y), for functionals μ_j of this kind or of a lower `precedence`."""

    def __len__(self) -> int:
        return len(self.sites)

    @property
    def points(self) -> Sequence[Place] | None:
        """The places, if the functionals are plain values. Theorems on nodes hold for these."""
        return None

    def require_points(self, what: str) -> Sequence[Place]:
        """`points`, or an InputError that says `what` needs them."""
        if self.points is None:
            raise InputError(f"{what} is defined for values at points only")
        return self.points

    def of(self, functions: Functions) -> arb_mat:
        """`applied`, as a matrix of balls."""
        return arb_mat(self.applied(functions))

    def of_monomials(self, monomials: Monomials) -> EntryRows:
        """`applied` to the monomials."""
        return self.applied(monomials.values)

    def of_function(self, function: UserFunction) -> list[Real]:
        """`applied` to one function that a user gave as a formula."""
        return [entry for (entry,) in self.applied(lambda x, step: [function.at(x, step)])]

    def lower_rows(self, kernel: KernelFunction) -> Iterator[list[Real]]:
        """The rows of the functionals `against` themselves, each up to the diagonal."""
        for k, row in enumerate(self.against(kernel, self)):
            yield row[: k + 1]

    def priors(self, kernel: KernelFunction) -> list[Real]:
        """The diagonal of that matrix."""
        singles = (self.subset([k]) for k in range(len(self)))
        return [single.against(kernel, single)[0][0] for single in singles]

    def keys(self) -> Sequence[Hashable]:
        """Functionals with equal keys, other than None, are the same functional."""
        return [None] * len(self)

    def expansions(self) -> Sequence[Expansion | None]:
        """Each functional as an exact sum of others, if it is known as one."""
        return [None if key is None else {key: fmpq(1)} for key in self.keys()]

    def nearby(self) -> "Functionals":
        """Functionals with exact numbers, that are these or lie very near them."""
        return self

    def in_balls(self) -> "Functionals":
        """The same functionals, for large matrices in which no entry needs to be exact."""
        return self

"""What every route offers. A is the Gram matrix with the nuggets on its diagonal."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property

from flint import arb, arb_mat, fmpq

from fekete_ref import limits
from fekete_ref.certified.arithmetic.linear import column_products, identity
from fekete_ref.certified.arithmetic.precision import current_bits
from fekete_ref.certified.arithmetic.reals import total
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.functionals.block import block
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.systems.tail import Tail
from fekete_ref.errors import InputError, input_name


class System(ABC):
    """Interpolation by a kernel and a tail, at the working precision. The nodes are functionals.

    Each method encloses its answer, or raises Imprecise. With a tail, A⁻¹ stands for
    Q(QᵀAQ)⁻¹Qᵀ, where Q is an orthonormal basis of the vectors that annihilate the tail.
    """

    kernel: KernelFunction
    nodes: Functionals
    bits: int  # The precision at which it was made, and is to be used.
    nuggets: Sequence[fmpq] = ()
    tail: Tail | None = None
    _is_regular = False
    _last_weights: tuple[arb_mat, arb_mat] | None = None

    @cached_property
    def gram(self) -> arb_mat:
        """A."""
        limits.require_square(len(self.nodes), current_bits(), "the Gram matrix")
        matrix = block(self.kernel, self.nodes, self.nodes)
        for k, nugget in enumerate(self.nuggets):
            matrix[k, k] += nugget
        return matrix

    @cached_property
    def inverse(self) -> arb_mat:
        """A⁻¹."""
        limits.require_square(len(self.nodes), current_bits(), "the inverse of the Gram matrix")
        return self.solve(identity(len(self.nodes)))

    @property
    def has_values(self) -> bool:
        """Whether the nodes are plain values at places."""
        return self.nodes.points is not None

    def prove_regular(self) -> None:
        """Raises unless the interpolant is unique. An answer that needs no solve rests on that."""
        by_theorem = self.kernel.definite and self.has_values
        if not (by_theorem or self._is_regular):
            if not (self.kernel.semidefinite and self.nuggets and min(self.nuggets) > 0):
                self.log_det()
            self._is_regular = True

    def weights(self, values: arb_mat) -> arb_mat:
        """`solve`, done once for callers that pass the same matrix. None may change either one."""
        last = self._last_weights
        if last is None or last[0] is not values:
            last = self._last_weights = values, self.solve(values)
        return last[1]

    @cached_property
    def _noiseless(self) -> dict[Hashable, int]:
        keys = enumerate(self.nodes.keys())
        exact = ((k, key) for k, key in keys if not (self.nuggets and self.nuggets[k] != 0))
        return {key: k for k, key in exact if key is not None}

    def positions(self, at: Functionals) -> list[int | None]:
        """For each functional, the position of a node without a nugget that is known to be it."""
        if not self._noiseless:
            return [None] * len(at)
        return list(map(self._noiseless.get, at.keys()))

    @abstractmethod
    def solve(self, values: arb_mat) -> arb_mat:
        """A⁻¹·values: the weights of the kernel's translates, for each column of values."""

    @abstractmethod
    def interpolant(self, values: arb_mat) -> Callable[[Functionals], arb_mat]:
        """Applies functionals, one a row, to the interpolant of each column of values."""

    @abstractmethod
    def cardinals(self, at: Functionals) -> arb_mat:
        """Applies functionals, one a column, to the cardinal functions, one a row."""

    @abstractmethod
    def explained(self, at: Functionals) -> tuple[arb_mat, arb_mat]:
        """Two matrices F and G such that the posterior covariance is the prior one less FᵀG."""

    @abstractmethod
    def log_det(self) -> arb:
        """log det A, and with a tail log det QᵀAQ."""

    def tail_weights(self, values: arb_mat, weights: arb_mat) -> arb_mat:
        """The weights of the tail's functions that match values − A·weights."""
        return arb_mat(0, values.ncols())

    def multipliers(self, at: Functionals, cardinals: arb_mat) -> arb_mat:
        """For each functional a column μ with A·cardinals + P·μ = k. P is the tail's matrix."""
        if self.tail is None:
            return arb_mat(0, len(at))
        return self.tail_weights(block(self.kernel, at, self.nodes).transpose(), cardinals)

    def variances(self, at: Functionals) -> list[arb]:
        """The posterior variances. For values without noise they are P² (2.4)."""
        pairs = zip(at.priors(self.kernel), column_products(*self.explained(at)), strict=True)
        return [prior - part for prior, part in pairs]

    def covariance(self, at: Functionals) -> arb_mat:
        """The posterior covariances between the functionals."""
        first, second = self.explained(at)
        return block(self.kernel, at, at) - first.transpose() * second

    def lebesgue(self, at: Functionals) -> list[arb]:
        """Σ|u_k| for each functional."""
        return [total(map(abs, row)) for row in self.cardinals(at).transpose().tolist()]


def only_means_and_weights(what: str) -> InputError:
    """The refusal of what only a positive definite model has."""
    return InputError(
        f"a model that is {input_name('indefinite')} or {input_name('unsymmetric')} has no {what}: "
        "only means and weights exist"
    )

"""An interpolation problem as an exact description, apart from its data."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from math import prod
from typing import cast

from flint import fmpq

from fekete_ref import limits
from fekete_ref.certified.arithmetic.precision import Imprecise, precision, refine
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.functionals.dependence import LinearSpan
from fekete_ref.certified.functionals.user_functions import UserFunction
from fekete_ref.certified.kernels.base import KernelFunction, NoKernel
from fekete_ref.certified.kernels.combinations import Constant, Product
from fekete_ref.certified.kernels.places import Place, Point, grid_places, nearby_points
from fekete_ref.certified.nodes.on_interval import IntervalNodes, power_scale
from fekete_ref.certified.suprema.taylor import NotSmooth
from fekete_ref.certified.systems.base import only_means_and_weights
from fekete_ref.certified.systems.definiteness import is_singular, require_regular
from fekete_ref.certified.systems.tail import Tail, basis_tail
from fekete_ref.certified.systems.tail_space import TailSpace
from fekete_ref.errors import InputError

# Functionals in any dimension, or a family of nodes on an interval.
NodePart = Functionals | IntervalNodes

# The least precision for which room is checked beforehand, and the first at which nodes are.
_USUAL_BITS = 128


def _located(part: NodePart) -> Functionals:
    if isinstance(part, IntervalNodes):
        return AtPlaces([(x,) for x in part.locate().points])
    return part


def grid_of(parts: Sequence[Functionals]) -> Functionals:
    """The one part, or the values on the grid of several lines."""
    if len(parts) == 1:
        return parts[0]
    return AtPlaces(grid_places([line.require_points("a grid") for line in parts]))


@dataclass(frozen=True)
class Model:
    """Interpolation at the product of `parts`, in row-major order, by the kernel variance·K.

    There is one part, or one for each axis of a grid. Without a `variance` the kernel is K itself,
    with no parameter more. `nuggets` is empty, or has one a node. `degree` is that of the tail.
    The `kind` "kernel" interpolates from the kernel's translates and the tail. On intervals,
    "basis" takes the first functions of the kernel's basis instead, and "polynomial" monomials.

    `trends` are further functions of the tail. If the model is `indefinite`, its matrix need only
    be regular. If it is `unsymmetric`, the translates are those at the nodes' points, whatever
    operator each node applies there.
    """

    kernel: KernelFunction
    parts: tuple[NodePart, ...]
    variance: fmpq | None = None
    nuggets: tuple[fmpq, ...] = ()
    degree: int = -1
    kind: str = "kernel"
    trends: tuple[UserFunction, ...] = ()
    indefinite: bool = False
    unsymmetric: bool = False

    @property
    def has_tail(self) -> bool:
        """Whether there are polynomials or trends beside the kernel."""
        return self.degree >= 0 or bool(self.trends)

    @property
    def is_definite(self) -> bool:
        """Whether its matrix must be positive definite, so that it has variances."""
        return not (self.indefinite or self.unsymmetric)

    def require_definite(self, what: str) -> None:
        """Raises InputError, which names `what`, unless it has more than means and weights."""
        if not self.is_definite:
            raise only_means_and_weights(what)

    @property
    def shape(self) -> list[int]:
        """The number of nodes in each part."""
        return [part.n if isinstance(part, IntervalNodes) else len(part) for part in self.parts]

    @property
    def count(self) -> int:
        """The number of nodes."""
        return prod(self.shape)

    @property
    def dimension(self) -> int:
        """The number of coordinates."""
        return sum(1 if isinstance(x, IntervalNodes) else len(x.sites[0]) for x in self.parts)

    @property
    def axes(self) -> tuple[IntervalNodes, ...]:
        """The parts that are families on an interval. Either all are, or none is."""
        return tuple(part for part in self.parts if isinstance(part, IntervalNodes))

    @cached_property
    def least_nugget(self) -> fmpq:
        """It is 0 if some node has none."""
        return min(self.nuggets, default=fmpq(0))

    @cached_property
    def scaled_kernel(self) -> KernelFunction:
        """variance·K."""
        if self.variance is None:
            return self.kernel
        return Product((self.kernel, Constant(self.variance)))

    @cached_property
    def factors(self) -> list[KernelFunction] | None:
        """The kernel of each axis, if the Gram matrix is the Kronecker product of theirs."""
        plain_grid = len(self.parts) > 1 and not (self.nuggets or self.has_tail)
        return self.scaled_kernel.along_axes(len(self.parts)) if plain_grid else None

    @property
    def follows_from_axes(self) -> bool:
        """Whether P and the Lebesgue function follow from a curve on each axis, with no system."""
        if not self.axes or self.nuggets or self.has_tail or self.variance is not None:
            return False
        return self.kind != "kernel" or self.axes[0].is_gaussian

    def nodes_by_part(self) -> list[Functionals]:
        """The nodes of each part, at the working precision."""
        return [_located(part) for part in self.parts]

    def nodes(self) -> Functionals:
        """All nodes, at the working precision."""
        return grid_of(self.nodes_by_part())

    def centres(self) -> Functionals:
        """The functionals that make the kernel's translates."""
        return AtPlaces(self.nodes().sites) if self.unsymmetric else self.nodes()

    @cached_property
    def _rough_nodes(self) -> Functionals:
        return refine(self.nodes, _USUAL_BITS)

    @cached_property
    def _noiseless(self) -> list[Point]:
        """The points at which there is a value without a nugget, or exact ones very near them."""
        points = nearby_points(self._rough_nodes.points or ())
        pairs = zip(points, self.nuggets or repeat(0), strict=False)
        return [x for x, nugget in pairs if nugget == 0]

    @cached_property
    def is_exact(self) -> bool:
        """Whether the nodes are values at points that are known as rationals."""
        points = self._rough_nodes.points
        return points is not None and all(isinstance(t, fmpq) for x in points for t in x)

    @cached_property
    def tail_space(self) -> TailSpace:
        """The tail's functions, if there are any."""
        return TailSpace(self.degree, self._rough_nodes, self.trends)

    @cached_property
    def tail(self) -> Tail | None:
        """The tail for a system, if there is one. InputError if the nodes do not determine it."""
        if self.kind == "basis":
            return basis_tail(self.kernel, self.count)
        return self.tail_space.tail if self.has_tail else None

    def _require_kernel(self) -> None:
        """Raises InputError if there is no kernel to interpolate with."""
        for axis in self.axes:
            axis.require_kernel()
        if isinstance(self.kernel, NoKernel):
            self.kernel.refuse()

    def require_solvable(self) -> None:
        """Raises InputError, before any long work, for a system that is singular or too large.

        No digit rests on this: each route proves for itself that its matrix is regular.
        """
        self._require_kernel()
        if self.count > limits.GRID_POINTS:
            raise InputError(f"the grid is past the limit of {limits.GRID_POINTS} points")
        if self.kind != "kernel":
            return
        self._require_room()
        degree = -1 if self.tail is None else self.degree  # Making the tail checks its nodes.
        if self._rough_nodes.points is None and not self.unsymmetric:
            refine(self._require_entries, _USUAL_BITS)
        if self.is_definite and not self.kernel.definite:
            with precision(_USUAL_BITS), suppress(Imprecise):
                require_regular(self.kernel, self._noiseless, degree, self.trends)

    def _require_entries(self) -> None:
        """Raises InputError if a node is too rough for the kernel, or its row is all 0."""
        with suppress(NotSmooth):
            priors = self.nodes().priors(self.kernel)
            has_other_rows = self.has_tail or self.indefinite or not self.kernel.semidefinite
            for prior, nugget in zip(priors, self.nuggets or repeat(0), strict=False):
                if prior == 0 and nugget == 0 and not has_other_rows:
                    raise InputError(
                        "the Gram matrix is singular: one of the nodes gives 0 for every function "
                        f"of the kernel {self.kernel}. Leave it out, or add a nugget"
                    )

    def _require_room(self) -> None:
        if not (self.is_definite and self.least_nugget > 0 and self.kernel.semidefinite):
            side = max(self.shape) if self.factors else self.count
            advice = ", or far more with a nugget at every node and a named kernel"
            limits.require_square(side, _USUAL_BITS, "the Gram matrix", advice)

    def require_unique(self) -> None:
        """`require_solvable`, unless the quantities need no system."""
        if not self.follows_from_axes:
            self.require_solvable()

    @cached_property
    def _span(self) -> LinearSpan:
        """That of the nodes without a nugget, as far as they are known exactly."""
        span, nuggets = LinearSpan(), self.nuggets or [fmpq(0)] * self.count
        for k, expansion in enumerate(self._rough_nodes.expansions()):
            if expansion is not None and nuggets[k] == 0:
                span.add(k, expansion)
        return span

    def determines(self, one: Functionals) -> bool:
        """Whether this functional is proved to follow from the nodes without a nugget."""
        if one.points is not None and self._rough_nodes.points is not None:
            return self._determines_value(one.points[0])
        (expansion,) = one.expansions()
        return expansion is not None and expansion in self._span

    def _determines_value(self, x: Place) -> bool:
        if self.kernel.definite:
            return bool(self.nuggets) and self.is_exact and x in self._noiseless
        # For a formula, a null vector of a part of A need not be one of A.
        provable = self.is_exact and (self.kernel.semidefinite or not self.nuggets)
        return provable and is_singular(
            self.kernel, [*self._noiseless, cast(Point, x)], self.degree, self.trends
        )

    def is_singular_without_tail(self) -> bool:
        """Whether A is proved singular, for a kernel that needs no tail."""
        plain = self.kernel.least_degree < 0 and bool(self._noiseless) and self.is_exact
        return plain and self.kernel.semidefinite and is_singular(self.kernel, self._noiseless, -1)

    def std_scales(self, at: Functionals) -> list[Real | None]:
        """For each target, the size against which its std counts as zero, if it may be zero."""
        low_rank = self.kernel.semidefinite and not self.kernel.definite
        partly_noisy = bool(self.nuggets) and self.least_nugget == 0
        are_values = at.points is not None and self._rough_nodes.points is not None
        is_decidable = are_values and not self.trends
        # In these cases `determines` cannot tell whether the variance is 0.
        if (low_rank and not (is_decidable and self.is_exact)) or (
            not self.kernel.semidefinite and (not is_decidable or partly_noisy)
        ):
            return [fmpq(1)] * len(at)
        if not (are_values or self.axes):
            unknown = None in self._rough_nodes.expansions()
            return [fmpq(1) if unknown or each is None else None for each in at.expansions()]
        if not (self.axes and at.points):
            return [None] * len(at)
        return [power_scale(self.axes, cast(Point, x)) for x in at.points]

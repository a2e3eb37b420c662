"""What a solved model says before it has any data: variances and cardinal functions."""

from collections.abc import Callable, Iterable, Sequence

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.linear import column
from fekete_ref.certified.arithmetic.reals import Real, sqrt_nonnegative
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.systems.model import Model
from fekete_ref.certified.systems.routes import system_for
from fekete_ref.errors import InputError


def deviation(variance: Real) -> Real:
    """The root of a variance. One that is proved negative exposes a user's kernel."""
    if isinstance(variance, fmpq) and variance == 0:
        return variance
    if variance < 0:
        raise InputError("the kernel is not positive definite, or its basis not orthonormal")
    return sqrt_nonnegative(arb(variance))


class Posterior:
    """A model, solved at the precision `bits`. Methods give an entry for each functional."""

    def __init__(self, model: Model) -> None:
        self.model, self.system = model, system_for(model)
        self.bits = self.system.bits

    @property
    def spread(self) -> Real:
        """The factor by which variances are scaled back."""
        return fmpq(1)

    def _off_nodes(
        self,
        at: Functionals,
        at_node: Callable[[int], Real],
        elsewhere: Callable[[Functionals], Iterable[Real]],
    ) -> list[Real]:
        """Exact answers for nodes that have no noise, and enclosures for the rest."""
        self.system.prove_regular()
        nodes = self.system.positions(at)
        others = [k for k, node in enumerate(nodes) if node is None]
        found = iter(elsewhere(at.subset(others)) if others else ())
        return [next(found) if node is None else at_node(node) for node in nodes]

    def std(self, at: Functionals) -> list[Real]:
        """The posterior standard deviation, without the nugget."""
        self.model.require_definite("standard deviation")

        def elsewhere(rest: Functionals) -> Iterable[Real]:
            for k, variance in enumerate(self.system.variances(rest)):
                # A variance can be exactly 0 at a point that is no node.
                may_vanish = variance.contains(0)
                if may_vanish and self.model.determines(rest.subset([k])):
                    yield fmpq(0)
                else:
                    yield deviation(variance * self.spread)

        return self._off_nodes(at, lambda _: fmpq(0), elsewhere)

    def covariance(self, at: Functionals) -> list[list[Real]]:
        """The posterior covariance. A functional without variance has exact zeros."""
        free = [std != 0 or isinstance(std, arb) for std in self.std(at)]
        uncertain = [k for k, is_free in enumerate(free) if is_free]
        found = iter(self.system.covariance(at.subset(uncertain)).entries() if uncertain else ())
        return [[next(found) * self.spread if a and b else fmpq(0) for b in free] for a in free]

    def cardinals(self, one: Functionals) -> Sequence[Real]:
        """One functional of each cardinal function u_k."""
        (node,) = self.system.positions(one)
        if node is None:
            return self.system.cardinals(one).entries()
        self.system.prove_regular()
        return [fmpq(int(k == node)) for k in range(self.model.count)]

    def rule(self, one: Functionals) -> tuple[Sequence[Real], Sequence[Real]]:
        """The `cardinals` w, and the multipliers μ with A·w + P·μ = k, in x's own monomials."""
        weights, model = self.cardinals(one), self.model
        if not model.has_tail:
            return weights, []
        if self.system.positions(one) != [None]:
            return weights, [fmpq(0)] * len(model.tail_space.anchors)
        multipliers = self.system.multipliers(one, column(list(map(arb, weights))))
        return weights, model.tail_space.in_own_coordinates(multipliers.entries())

    def lebesgue(self, at: Functionals) -> list[Real]:
        """Σ|u_k|."""
        return self._off_nodes(at, lambda _: fmpq(1), self.system.lebesgue)

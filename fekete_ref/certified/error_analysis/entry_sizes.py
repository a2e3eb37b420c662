"""The natural size of each entry of a system, of which a sound solver may lose 2⁻⁵³.

A functional is a sum of terms, and terms that differ only in their point are of one *sort*. An
entry between two sorts has the size of the largest such entry: docs/yardstick.md.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import prod
from operator import mul
from typing import cast

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.reals import Real, largest, sqrt_nonnegative, total
from fekete_ref.certified.error_analysis.phases import with_phase_errors
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.base import EntryRows, Functionals
from fekete_ref.certified.functionals.block import Entries, block
from fekete_ref.certified.functionals.monomials import Monomials
from fekete_ref.certified.functionals.partials import Partial
from fekete_ref.certified.functionals.sums import Sums, Term, enclosed_factor
from fekete_ref.certified.functionals.user_functions import UserFunction
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.suprema.taylor import NotSmooth
from fekete_ref.certified.systems.fit import Fit
from fekete_ref.errors import InputError

# The orders of a partial derivative. Any other term, such as an integral, is a sort of its own.
Sort = Hashable
BySort = Mapping[Sort, arb]
VALUE: Sort = ()


def greatest(values: Iterable[Real]) -> arb:
    """The largest absolute value."""
    return largest(abs(arb(value)) for value in values)


def paired(masses: BySort, sizes: BySort) -> arb:
    """Σ mass·size over the sorts."""
    return total(mass * sizes[sort] for sort, mass in masses.items())


def _sort_of(term: Term) -> Sort:
    return tuple(term.alone.orders) if isinstance(term, Partial) else term


class SortedTerms:
    """Some functionals' terms, `by_sort`. Each functional has `masses`: Σ|factor| for each sort."""

    def __init__(self, functionals: Functionals) -> None:
        self.functionals = functionals
        self.by_sort: dict[Sort, Functionals]
        self.masses: list[BySort]
        if isinstance(functionals, AtPlaces):
            self.by_sort = {tuple(functionals.orders): functionals}
            self.masses = [dict.fromkeys(self.by_sort, arb(1))] * len(functionals)
            return
        assert isinstance(functionals, Sums), "a user's functionals are of no other kind"
        alike, self.masses = defaultdict[Sort, dict[Term, None]](dict), []
        for terms in functionals.sums:
            masses = defaultdict[Sort, arb](arb)
            for term, factor in terms.items():
                alike[_sort_of(term)][term] = None
                masses[_sort_of(term)] += abs(arb(enclosed_factor(factor)))
            self.masses.append(masses)
        self.by_sort = {sort: next(iter(some)).listed([*some]) for sort, some in alike.items()}

    def combined(self, weights: Sequence[arb]) -> BySort:
        """The masses of the sum of the functionals with these weights, none of them negative."""
        found = dict.fromkeys(self.by_sort, arb(0))
        for weight, masses in zip(weights, self.masses, strict=True):
            for sort, mass in masses.items():
                found[sort] += weight * mass
        return found

    def largest(self, apply: Callable[[Functionals], EntryRows]) -> BySort:
        """For each sort, the largest entry that its terms give."""
        return {sort: largest(map(greatest, apply(some))) for sort, some in self.by_sort.items()}

    def largest_of(self, function: UserFunction) -> BySort:
        """For each sort, the most that its terms give for a function."""
        return self.largest(lambda some: [some.of_function(function)])


class _RoundedKernel:
    """The kernel's entries between points that lie so far apart, with its rounded phases."""

    def __init__(self, kernel: KernelFunction, spans: Sequence[fmpq], site: Point) -> None:
        self._kernel, self._for_values = kernel, with_phase_errors(kernel, spans)
        self._site = AtPlaces([site])

    @cached_property
    def _phase_factor(self) -> arb:
        """A rounded phase costs any other entry the same share as it does a value."""
        plain, counted = (greatest(self._site.priors(k)) for k in (self._kernel, self._for_values))
        return counted / plain if plain > 0 else arb(1)

    def _chosen(self, *sorts: Sort) -> tuple[KernelFunction, arb]:
        if all(sort == VALUE for sort in sorts):
            return self._for_values, arb(1)
        return self._kernel, self._phase_factor

    def priors(self, terms: SortedTerms) -> dict[Sort, arb]:
        """The largest entry of a term with itself, for each sort that has one."""
        found = {}
        for sort, some in terms.by_sort.items():
            kernel, factor = self._chosen(sort)
            try:
                found[sort] = greatest(some.priors(kernel)) * factor
            except (InputError, NotSmooth):
                continue  # A mean needs no such entry, so the kernel may be too rough for it.
        return found

    def sizes(
        self, rows: SortedTerms, columns: SortedTerms, priors: BySort
    ) -> dict[tuple[Sort, Sort], arb]:
        """For each pair of sorts, the largest entry, and at least the mean of their priors."""
        # By Cauchy and Schwarz, no entry of such a kernel is larger than that mean.
        peaks_at_zero = self._kernel.semidefinite and self._kernel.least_degree < 0
        found = {}
        for (a, ours), (b, theirs) in product(rows.by_sort.items(), columns.by_sort.items()):
            found[a, b] = _mean_prior(priors, a, b)
            if not (peaks_at_zero and a in priors and b in priors):
                kernel, factor = self._chosen(a, b)
                singles = (ours.subset([k]) for k in range(len(ours)))
                entries = (block(kernel, one, theirs, Entries.whole)[0] for one in singles)
                found[a, b] = found[a, b].max(largest(map(greatest, entries)) * factor)
        return found


def _mean_prior(priors: BySort, a: Sort, b: Sort) -> arb:
    """The geometric mean, which is 0 if a sort has no prior."""
    first, second = (priors.get(sort, arb(0)) for sort in (a, b))
    return first if a == b else sqrt_nonnegative(first * second)


def _joined(first: BySort, second: BySort) -> BySort:
    return {**first, **{sort: size.max(first.get(sort, size)) for sort, size in second.items()}}


@dataclass(frozen=True)
class TargetSizes:
    """Of one target's entries: with a translate of each sort, with itself, and with the tail."""

    kernel: BySort
    prior: arb
    tail: list[arb]


class EntrySizes:
    """The sizes in one fit's system, whose rows are its `nodes` and whose columns its `centres`.

    The tail has a size for each of its *groups*: all monomials, and then each trend.
    """

    def __init__(self, fit: Fit) -> None:
        self._model, self._kernel, nodes = fit.model, fit.system.kernel, fit.system.nodes
        self.nodes = SortedTerms(nodes)
        self.centres = SortedTerms(AtPlaces(nodes.sites)) if fit.model.unsymmetric else self.nodes
        sites = cast(Sequence[Point], nodes.sites)
        self._box = [(min(line), max(line)) for line in zip(*sites, strict=True)]
        self._monomials = Monomials(fit.model.degree, tuple((a + b) / 2 for a, b in self._box))
        self._among_nodes = self._rounded_kernel(sites[:1])

    def _rounded_kernel(self, sites: Sequence[Point]) -> _RoundedKernel:
        lines = zip(self._box, *sites, strict=True)
        spans = [max(b, *line) - min(a, *line) for (a, b), *line in lines]
        return _RoundedKernel(self._kernel, spans, sites[0])

    @cached_property
    def _priors(self) -> BySort:
        of_nodes = self._among_nodes.priors(self.nodes)
        if self.centres is self.nodes:
            return of_nodes
        return _joined(of_nodes, self._among_nodes.priors(self.centres))

    @cached_property
    def gram(self) -> Mapping[tuple[Sort, Sort], arb]:
        """The size of the kernel's entries between a sort of node and a sort of centre."""
        return self._among_nodes.sizes(self.nodes, self.centres, self._priors)

    def _monomial_rows(self, at: Functionals) -> EntryRows:
        """Of the monomials in coordinates in which the nodes span [−1, 1]."""
        scales = [2 / (b - a or fmpq(2)) for a, b in self._box]
        factors = [prod(map(pow, scales, powers)) for powers in self._monomials.exponents]
        return [list(map(mul, row, factors)) for row in at.of_monomials(self._monomials)]

    def tail_rows(self, at: Functionals) -> EntryRows:
        """The functionals of those monomials, and then of the trends."""
        columns = [at.of_function(trend) for trend in self._model.trends]
        rows = zip(self._monomial_rows(at), *columns, strict=True)
        return [[*monomials, *trends] for monomials, *trends in rows]

    def grouped(self, sizes: Sequence[arb]) -> list[arb]:
        """For each group, the sum of the sizes that belong to its functions."""
        count = len(self._monomials.exponents)
        return [*([total(sizes[:count])] if count else []), *sizes[count:]]

    def _of_tail(self, terms: SortedTerms) -> list[BySort]:
        monomials = [terms.largest(self._monomial_rows)] if self._model.degree >= 0 else []
        return [*monomials, *map(terms.largest_of, self._model.trends)]

    @cached_property
    def tail_at_nodes(self) -> list[BySort]:
        """For each group, the size of its entries."""
        return self._of_tail(self.nodes)

    @cached_property
    def tail_at_centres(self) -> list[BySort]:
        """The same, for the conditions on the weights of the translates."""
        return self.tail_at_nodes if self.centres is self.nodes else self._of_tail(self.centres)

    def of_target(self, target: SortedTerms) -> TargetSizes:
        """For a list of one functional. Its kernel's entries are no smaller than the nodes'."""
        (masses,) = target.masses
        sites = [x for some in target.by_sort.values() for x in some.sites]
        kernel = self._rounded_kernel(cast(list[Point], sites))
        priors = _joined(self._priors, kernel.priors(target))
        sizes = {
            pair: size.max(self.gram.get(pair, size))
            for pair, size in kernel.sizes(target, self.centres, priors).items()
        }
        return TargetSizes(
            kernel={
                b: total(mass * sizes[a, b] for a, mass in masses.items())
                for b in self.centres.by_sort
            },
            prior=total(
                masses[a] * masses[b] * sizes.get((a, b), _mean_prior(priors, a, b))
                for a, b in product(masses, masses)
            ),
            tail=[paired(masses, group) for group in self._of_tail(target)],
        )

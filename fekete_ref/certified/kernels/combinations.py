"""Constants, and the sums, products and powers that build kernels from others."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from math import prod
from operator import add, mul
from types import UnionType
from typing import Any, cast

from flint import fmpq

from fekete_ref.certified.arithmetic.exact import exact_text
from fekete_ref.certified.arithmetic.powers import whole_power
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.kernels.base import KernelFunction, Parameter
from fekete_ref.certified.kernels.derivatives import DerivativeRows, Orders, product_rule
from fekete_ref.certified.kernels.formula import FormulaKernel
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.scalars import Scalar
from fekete_ref.certified.kernels.wrapper import innermost
from fekete_ref.errors import InputError


@dataclass(frozen=True)
class Constant(KernelFunction):
    """A positive number."""

    value: Scalar
    stationary = semidefinite = True
    largest_rank = 1.0

    def row(self, pairs: Pairs) -> list[Scalar]:
        return [pairs.prepared(self.value)] * len(pairs.ys)

    def derivatives(self, pairs: Pairs, wanted: Sequence[Orders]) -> DerivativeRows:
        zeros: list[Real] = [fmpq(0)] * len(pairs.ys)
        return [zeros if any(orders) else self.values(pairs) for orders in wanted]

    def pattern(self, pairs: Pairs) -> list[Real]:
        # Every positive number gives the same null space.
        return [self.value if isinstance(self.value, fmpq) else fmpq(1)] * len(pairs.ys)

    def parameters(self) -> list[Parameter]:
        return [Parameter("", cast(fmpq, self.value))]

    def with_parameters(self, values: Iterator[Scalar]) -> KernelFunction:
        return Constant(next(values))

    def slopes(self, index: int, pairs: Pairs) -> list[Real]:
        return [fmpq(1)] * len(pairs.ys)

    def along_axes(self, dimension: int) -> list[KernelFunction]:
        return [self, *[UNIT] * (dimension - 1)]

    def __str__(self) -> str:
        return exact_text(cast(fmpq, self.value))


UNIT = Constant(fmpq(1))


@dataclass(frozen=True)
class Combination(KernelFunction):
    """A kernel whose value follows from those of its parts."""

    parts: tuple[KernelFunction, ...]

    @abstractmethod
    def combined(self, rows: list[list[Scalar]]) -> list[Scalar]:
        """The values, from those of each part."""

    def row(self, pairs: Pairs) -> list[Scalar]:
        return self.combined([part.row(pairs) for part in self.parts])

    def pattern(self, pairs: Pairs) -> list[Real]:
        if not self.has_pattern:
            return self.values(pairs)
        return cast(list[Real], self.combined([[*part.pattern(pairs)] for part in self.parts]))

    @property
    def stationary(self) -> bool:
        return all(part.stationary for part in self.parts)

    @property
    def semidefinite(self) -> bool:
        return all(part.semidefinite for part in self.parts)

    @property
    def has_pattern(self) -> bool:
        return all(part.has_pattern for part in self.parts)

    @property
    def continuous(self) -> bool:
        return all(part.continuous for part in self.parts)

    @property
    def least_degree(self) -> int:
        return max(part.least_degree for part in self.parts)

    @property
    def smoothness(self) -> float:
        return min(part.smoothness for part in self.parts)

    def require_dimension(self, dimension: int) -> None:
        for part in self.parts:
            part.require_dimension(dimension)

    def parameters(self) -> list[Parameter]:
        return [parameter for part in self.parts for parameter in part.parameters()]

    def with_parameters(self, values: Iterator[Scalar]) -> KernelFunction:
        return replace(self, parts=tuple(part.with_parameters(values) for part in self.parts))

    def owner(self, index: int) -> tuple[int, int]:
        """Which part has this parameter, and its index there."""
        owners = [
            (j, k) for j, part in enumerate(self.parts) for k, _ in enumerate(part.parameters())
        ]
        return owners[index]


@dataclass(frozen=True)
class Sum(Combination):
    """The sum of some kernels."""

    def combined(self, rows: list[list[Scalar]]) -> list[Scalar]:
        return reduce(lambda left, right: list(map(add, left, right)), rows)

    def derivatives(self, pairs: Pairs, wanted: Sequence[Orders]) -> DerivativeRows:
        by_orders = zip(*(part.derivatives(pairs, wanted) for part in self.parts), strict=True)
        return cast(DerivativeRows, [self.combined(cast(Any, rows)) for rows in by_orders])

    def slopes(self, index: int, pairs: Pairs) -> list[Real]:
        part, own = self.owner(index)
        return self.parts[part].slopes(own, pairs)

    @property
    def definite(self) -> bool:
        return self.semidefinite and any(part.definite for part in self.parts)

    @property
    def largest_rank(self) -> float:
        return sum(part.largest_rank for part in self.parts)

    def __str__(self) -> str:
        return " + ".join(map(str, self.parts))


@dataclass(frozen=True)
class Product(Combination):
    """The product of some kernels. One that needs a tail can only be multiplied by numbers."""

    def __post_init__(self) -> None:
        others = [part for part in self.parts if not _is_number(part)]
        _require_no_tail(others if len(others) > 1 else [])

    def row(self, pairs: Pairs) -> list[Scalar]:
        factors = [part for part in self.parts if part != UNIT] or [UNIT]
        return self.combined([part.row(pairs) for part in factors])

    def combined(self, rows: list[list[Scalar]]) -> list[Scalar]:
        return reduce(lambda left, right: list(map(mul, left, right)), rows)

    def derivatives(self, pairs: Pairs, wanted: Sequence[Orders]) -> DerivativeRows:
        factors = [part for part in self.parts if part != UNIT] or [UNIT]
        first, *others = sorted(factors, key=_is_number, reverse=True)
        if not others:
            return first.derivatives(pairs, wanted)
        rest = partial(Product(tuple(others)).derivatives, pairs)
        if _is_number(first):
            numbers = first.values(pairs)
            return [list(map(mul, row, numbers)) for row in rest(wanted)]
        return product_rule(partial(first.derivatives, pairs), rest, wanted)

    def slopes(self, index: int, pairs: Pairs) -> list[Real]:
        part, own = self.owner(index)
        others = Product(self.parts[:part] + self.parts[part + 1 :]).values(pairs)
        return list(map(mul, others, self.parts[part].slopes(own, pairs)))

    @property
    def definite(self) -> bool:
        # By Schur's theorem, if the diagonals of the other factors are positive.
        positive = all(part.definite or part.stationary for part in self.parts)
        return self.semidefinite and positive and any(part.definite for part in self.parts)

    @property
    def largest_rank(self) -> float:
        return prod(part.largest_rank for part in self.parts)

    def along_axes(self, dimension: int) -> list[KernelFunction] | None:
        found = [lines for part in self.parts if (lines := part.along_axes(dimension))]
        splits = len(found) == len(self.parts)
        return list(map(Product, zip(*found, strict=True))) if splits else None

    def __str__(self) -> str:
        return "*".join(_grouped(part, Sum) for part in self.parts)


@dataclass(frozen=True)
class Power(Combination):
    """A whole power, at least the first, of one kernel."""

    exponent: int

    def __post_init__(self) -> None:
        _require_no_tail(self.parts if self.exponent > 1 else [])

    def combined(self, rows: list[list[Scalar]]) -> list[Scalar]:
        return [whole_power(value, self.exponent) for value in rows[0]]

    def derivatives(self, pairs: Pairs, wanted: Sequence[Orders]) -> DerivativeRows:
        if self.exponent == 1:
            return self.parts[0].derivatives(pairs, wanted)
        halves = self.exponent // 2, (self.exponent + 1) // 2
        return Product(tuple(Power(self.parts, half) for half in halves)).derivatives(pairs, wanted)

    @property
    def definite(self) -> bool:
        return self.parts[0].definite

    @property
    def largest_rank(self) -> float:
        return prod([self.parts[0].largest_rank] * self.exponent)

    def __str__(self) -> str:
        return f"{_grouped(self.parts[0], Combination | Constant)}^{self.exponent}"


def _grouped(part: KernelFunction, looser: type | UnionType) -> str:
    # A formula may have any operator on top, unless it prints as formula(…).
    is_formula = isinstance(part, FormulaKernel) and not part.text.startswith("formula(")
    return f"({part})" if is_formula or isinstance(part, looser) else str(part)


def leaves(kernel: KernelFunction) -> list[KernelFunction]:
    """The kernels of which this one is made, that are no combinations themselves."""
    if not isinstance(kernel, Combination):
        return [kernel]
    return [leaf for part in kernel.parts for leaf in leaves(part)]


def split_factor(kernel: KernelFunction) -> tuple[fmpq, KernelFunction]:
    """c and k, if the kernel is k times some constants, whose product is c. Else 1 and itself."""
    parts = kernel.parts if isinstance(kernel, Product) else ()
    others = [part for part in parts if not isinstance(part, Constant)]
    if len(others) != 1:
        return fmpq(1), kernel
    factor, rest = split_factor(others[0])
    constants = (cast(fmpq, part.value) for part in parts if isinstance(part, Constant))
    return reduce(mul, constants, factor), rest


def without_factors(kernel: KernelFunction) -> KernelFunction:
    """k, if the kernel is k times some numbers, which need not be rational. Else itself."""
    if not isinstance(kernel, Product):
        return kernel
    others = [part for part in kernel.parts if not _is_number(part)]
    return without_factors(others[0]) if len(others) == 1 else kernel


def _is_number(kernel: KernelFunction) -> bool:
    return all(isinstance(innermost(leaf), Constant) for leaf in leaves(kernel))


def _require_no_tail(factors: Sequence[KernelFunction]) -> None:
    for factor in factors:
        if factor.least_degree >= 0:
            raise InputError(
                f"{factor} needs a tail, so only a number may multiply it: "
                "its product with a kernel, or its power, need not be definite for any tail"
            )


def parameter_names(kernel: KernelFunction) -> list[str]:
    """A name for each parameter: `lengthscale` for a lone kernel, else `matern.lengthscale`.

    A number is a `constant`. A kernel that occurs more than once is counted: `gaussian_2.eps`.
    """
    varied, names = [leaf for leaf in leaves(kernel) if leaf.parameters()], list[str]()
    kinds = ["constant" if _is_number(x) else str(x).partition("(")[0] for x in varied]
    seen = Counter[str]()
    for leaf, kind in zip(varied, kinds, strict=True):
        seen[kind] += 1
        owner = f"{kind}_{seen[kind]}" if kinds.count(kind) > 1 else kind
        for name in (parameter.name for parameter in leaf.parameters()):
            names.append(name if name and leaf is kernel else f"{owner}.{name}".rstrip("."))
    return names

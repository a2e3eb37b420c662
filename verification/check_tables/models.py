"""The inputs that state a model with its nodes and data, and their hypotheses: §7."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations_with_replacement
from math import comb, prod
from typing import TypeVar

from .fields import (
    Fields,
    Reader,
    integer,
    known_word,
    list_of,
    read_nonnegative,
    read_number,
    read_positive,
)
from .kernels import KERNELS, Coordinates, GaussianByEps, Kernel, Parameter
from .matrices import exact_rank
from .question import MOST_DIMENSIONS, MOST_NODES
from .verdicts import Unknown, Wrong

MOST_DEGREE = 10
MOST_POINTS = 200
NO_TAIL = -1

Entry = TypeVar("Entry")


@dataclass(frozen=True)
class Observations:
    """A datum at each node, and the points at which the model is asked."""

    nodes: list[Coordinates]
    data: list[Fraction]
    points: list[Coordinates]

    @property
    def dimension(self) -> int:
        return len(self.nodes[0])


@dataclass(frozen=True)
class KernelModel:
    """The kernel variance·K, a nugget on the nodes' diagonal, and a polynomial tail."""

    observations: Observations
    kernel: Kernel
    # In the order of the gradient. Each has one number for all axes, or one for each.
    parameters: Mapping[str, list[Fraction]]
    variance: Fraction | None = None  # None is a variance of 1 that does not count as an input.
    nugget: Fraction = Fraction(0)
    degree: int = NO_TAIL

    def monomials(self) -> list[tuple[int, ...]]:
        """The tail's monomials, each as the axes of its factors: (0, 0, 1) is x₀²x₁."""
        axes = range(self.observations.dimension)
        found: list[tuple[int, ...]] = []
        for degree in range(self.degree + 1):
            found += combinations_with_replacement(axes, degree)
        return found

    def for_each_axis(self, entries: list[Entry]) -> list[Entry]:
        """A parameter's entries, with a shared one repeated."""
        return entries * self.observations.dimension if len(entries) == 1 else entries


def read_gaussian_model(inputs: Fields) -> KernelModel:
    """Interpolation with the Gaussian kernel of one ε, without a nugget or a tail."""
    observations = _read_observations(inputs)
    eps = inputs.required("eps", read_positive)
    model = KernelModel(observations, GaussianByEps(), {"eps": [eps]})
    _require_hypotheses(model)
    return model


def read_model(inputs: Fields) -> KernelModel:
    """A model with any kernel of KERNELS."""
    observations = _read_observations(inputs)
    variance = inputs.required("variance", read_positive)
    nugget = inputs.required("nugget", read_nonnegative)
    degree = inputs.required("degree", integer(NO_TAIL, MOST_DEGREE))

    name = inputs.required("kernel", known_word(*KERNELS))
    given = inputs.required("parameters", lambda value, key: Fields(value, key, noun="parameter"))
    form = _form_with_keywords(name, given.unread_keys())
    parameters = {}
    for parameter in form.parameters:
        read = _parameter_reader(parameter, observations.dimension)
        parameters[parameter.name] = given.required(parameter.name, read)
    settings = [given.required(setting, read_number) for setting in form.settings]

    model = KernelModel(observations, form(*settings), parameters, variance, nugget, degree)
    _require_hypotheses(model)
    return model


def _read_observations(inputs: Fields) -> Observations:
    n = inputs.required("n", integer(1, MOST_NODES))
    nodes = inputs.required("nodes", list_of(list_of(read_number)))
    if len(nodes) != n:
        raise Wrong("n is not the number of nodes")
    dimension = len(nodes[0])
    if any(len(x) != dimension for x in nodes):
        raise Wrong("the nodes differ in their number of coordinates")
    if dimension > MOST_DIMENSIONS:
        raise Unknown(f"more than {MOST_DIMENSIONS} coordinates")
    data = inputs.required("data", list_of(read_number, n))
    points = inputs.required("at", list_of(list_of(read_number, dimension)))
    if len(points) > MOST_POINTS:
        raise Unknown(f"more than {MOST_POINTS} points")
    return Observations([tuple(x) for x in nodes], data, [tuple(x) for x in points])


def _form_with_keywords(name: str, keywords: set[str]) -> type[Kernel]:
    choices = []
    for form in KERNELS[name]:
        taken = [*form.settings, *(parameter.name for parameter in form.parameters)]
        if set(taken) == keywords:
            return form
        choices.append(" and ".join(taken))
    raise Wrong(f"the kernel {name} takes exactly {', or '.join(choices)}")


def _parameter_reader(parameter: Parameter, dimension: int) -> Reader[list[Fraction]]:
    def read(value: object, name: str) -> list[Fraction]:
        if isinstance(value, list) and parameter.may_vary_by_axis:
            return list_of(parameter.read, dimension)(value, name)
        return [parameter.read(value, name)]

    return read


def _require_hypotheses(model: KernelModel) -> None:
    """Lemma: under these, the Gram matrix A is positive definite on the vectors that annihilate
    the tail, and [A T; Tᵀ 0] is invertible. Only then is there a likelihood, and a variance."""
    kernel = model.kernel
    if model.observations.dimension > kernel.most_dimensions:
        raise Wrong(
            f"the kernel is positive definite only up to dimension {kernel.most_dimensions}"
        )
    if model.degree < kernel.least_degree:
        raise Wrong(f"the kernel needs a tail of degree at least {kernel.least_degree}")
    _require_tail_determined(model)
    if model.nugget == 0:
        _require_independent_nodes(model)


def _tail_rows(model: KernelModel) -> list[list[Fraction]]:
    """T, exactly: a row of the monomials for each node."""
    monomials = model.monomials()
    return [[_monomial_at(x, axes) for axes in monomials] for x in model.observations.nodes]


def _monomial_at(x: Coordinates, axes: Sequence[int]) -> Fraction:
    return prod((x[axis] for axis in axes), start=Fraction(1))


def _require_tail_determined(model: KernelModel) -> None:
    """Unisolvence: no polynomial of the tail but 0 vanishes at all nodes."""
    if model.degree == NO_TAIL:
        return
    # They are counted first, since in many dimensions there are too many to list.
    count = comb(model.degree + model.observations.dimension, model.degree)
    if count > len(model.observations.nodes):
        raise Wrong(f"a tail of degree {model.degree} needs at least {count} nodes")
    if exact_rank(_tail_rows(model)) < count:
        raise Wrong(f"the nodes do not determine a tail of degree {model.degree}")


def _require_independent_nodes(model: KernelModel) -> None:
    """Without a nugget, no vector but 0 may annihilate both the Gram matrix and the tail."""
    nodes = model.observations.nodes
    if len(set(nodes)) < len(nodes):
        raise Wrong("a node is repeated, and there is no nugget")
    given = {name: model.for_each_axis(values) for name, values in model.parameters.items()}
    features = model.kernel.features(given, nodes)
    if features is None:
        return
    rows = [own + tail for own, tail in zip(features, _tail_rows(model), strict=True)]
    if exact_rank(rows) < len(nodes):
        raise Wrong("the Gram matrix is singular, and there is no nugget")

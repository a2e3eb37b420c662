"""Approximate Fekete points for a user's basis. There is no convexity, so they are only local."""

from dataclasses import dataclass
from functools import lru_cache, partial

from flint import arb, fmpq

from fekete_ref.certified import guesses
from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits, precision, refine
from fekete_ref.certified.arithmetic.reals import norm
from fekete_ref.certified.nodes.determinants import Objective, log_det_basis
from fekete_ref.certified.nodes.families import Lobatto
from fekete_ref.certified.nodes.local_certificate import LocalMaximum, certify_local
from fekete_ref.certified.nodes.on_interval import EnclosedNodes, IntervalNodes, equispaced
from fekete_ref.errors import UndecidedError

# The maximum is chosen at this precision, whatever digits are asked for, and only refined later.
_FIRST_BITS = 100
_FIRST_DOUBLINGS = 3  # A budget: more bits seldom help where there is no strict maximum.


@dataclass(frozen=True)
class LocalFekete:
    """A local maximum of |det Φ| (2.8)."""

    name = "fekete"

    def locate(self, axis: IntervalNodes) -> EnclosedNodes:
        found = first = _first_maximum(axis)
        if current_bits() > _FIRST_BITS:
            with precision(current_bits() + guesses.local_guard_bits(axis)):
                found = _maximum_from(axis, list(first.guess))
                _require_same(first, found, axis)
        pinned = found.guess[0] == axis.a, found.guess[-1] == axis.b
        return EnclosedNodes(found.points, pinned)


def _require_same(first: LocalMaximum, later: LocalMaximum, axis: IntervalNodes) -> None:
    """There may be other local maxima, and more digits must be digits of the same one."""
    moves = [arb(x - y) for x, y in zip(later.points, first.guess, strict=True)]
    held = [[x in (axis.a, axis.b) for x in found.guess] for found in (first, later)]
    if held[0] != held[1] or not norm(moves) <= first.reach:
        raise Imprecise("the refined local maximum could not be identified with the first")


def _objective(axis: IntervalNodes) -> Objective:
    return partial(log_det_basis, axis.kernel)


def _maximum_from(axis: IntervalNodes, *starts: list[fmpq]) -> LocalMaximum:
    guess = guesses.local_maximum(_objective(axis), starts, axis)
    return certify_local(_objective(axis), guess, axis.a, axis.b)


@lru_cache(maxsize=256)
def _first_maximum(axis: IntervalNodes) -> LocalMaximum:
    """The maximum that the family stands for. It does not depend on the digits asked for."""

    def attempt() -> LocalMaximum:
        lobatto = [
            x if isinstance(x, fmpq) else x.mid().fmpq() for x in Lobatto().locate(axis).points
        ]
        return _maximum_from(axis, lobatto, equispaced(axis.n, axis.a, axis.b))

    with precision(_FIRST_BITS):
        bits = _FIRST_BITS + guesses.local_guard_bits(axis)
    try:
        return refine(attempt, bits, doublings=_FIRST_DOUBLINGS)
    except UndecidedError as failure:
        raise UndecidedError(f"no strict local maximum was proved ({failure})") from None

"""The prover's rules and cover, with the heuristics that `prove` hands them."""

from fekete_ref.certified.prover.cover import Cover
from fekete_ref.certified.prover.rules.rulebook import Rules
from fekete_ref.heuristics.prover.strategy import CutAndTry


def new_rules():
    strategy = CutAndTry()
    return Rules(strategy.hints, strategy.schedule)


def new_cover(statement):
    return Cover(statement, new_rules())

"""How claims rest on each other: the order of their proofs, and the joins of their bounds."""

from collections.abc import Iterable, Iterator, Mapping

from fekete_ref.certified.quantities.paper.formulas import formula
from fekete_ref.verification.claim import Bound, Claim, Hypothesis, Step, Symbolic
from fekete_ref.verification.symbolic import expression


def foundations(claim: Claim, known: Mapping[str, Claim]) -> list[Claim]:
    """All that the claim uses, directly or not, each after what it uses itself.

    ValueError if one of them is unknown, or rests on itself.
    """
    found: dict[str, Claim] = {}

    def visit(path: tuple[str, ...], names: Iterable[str]) -> None:
        for name in names:
            if name in path:
                raise ValueError(f"a circular argument: {' uses '.join([*path, name])}")
            if name not in known:
                raise ValueError(f"{path[-1]} uses {name}, which is no claim")
            if name not in found:
                visit((*path, name), known[name].uses)
                found[name] = known[name]

    visit((claim.id,), claim.uses)
    return list(found.values())


def concluded(
    label: str,
    bound: Bound,
    *,
    at_most: Mapping[str, Symbolic] | None = None,
    at_least: Mapping[str, Symbolic] | None = None,
    squared: bool = False,
    **exactly: Symbolic,
) -> Iterator[Step | Hypothesis]:
    """The end of a derivation: its bound, with what was derived in place of the variables.

    An estimate has a direction. So a variable that is `at_most` something must be the whole left
    side, and one that is `at_least` something the whole right side. `squared` compares squares.
    """
    values = dict(exactly)
    for estimates, where, side, other in (
        (at_most, "left", bound.left, bound.right),
        (at_least, "right", bound.right, bound.left),
    ):
        for name, estimate in (estimates or {}).items():
            alone = side == formula(name) and name not in other.variables()
            yield Hypothesis(f"{name} stands alone on the {where}", alone)
            values[name] = estimate
    left, right = (expression(side, **values) for side in (bound.left, bound.right))
    if squared:
        yield Step("the right side is not negative, so squares may be compared", 0, "≤", right)
        left, right = left**2, right**2
    yield Step(label, left, "≤", right)


def assumed(bound: Bound, *needs: str) -> Iterator[Hypothesis]:
    """What a derivation assumes. Its bound must pass that on to the claims that use it."""
    return (Hypothesis(need, need in bound.needs) for need in needs)


def chained(bound: Bound, used: Mapping[str, Bound]) -> Iterator[Step | Hypothesis]:
    """Derive a bound by applying each of the `used` ones in turn, starting from its left side.

    A bound on a variable replaces that variable, and any other replaces a factor. What each needs
    must be among the needs of the result.
    """
    from sympy import exp, expand_log, log

    reached = expression(bound.left)
    for name, link in used.items():
        left, right = expression(link.left), expression(link.right)
        if link.needs:
            yield Hypothesis(f"the hypotheses of {name} hold", set(link.needs) <= set(bound.needs))
        if left.is_Symbol:
            yield Step(
                f"{name} bounds {left}, with which the bound so far grows",
                0,
                "<",
                reached.diff(left),
            )
            reached = reached.subs(left, right)
        else:
            yield Step(f"{name} bounds a positive factor", 0, "<", left)
            yield Step("and the rest is positive too", 0, "<", reached / left)
            reached = reached / left * right
    stated = expression(bound.right)
    # Logarithms cancel the powers of ε and c, which leaves the prover one variable.
    ratio = exp(expand_log(log(reached / stated)).expand())
    yield Step("the stated bound is positive", 0, "<", stated)
    yield Step("the result is at most the stated bound", ratio, "≤", 1, bool(ratio.free_symbols))

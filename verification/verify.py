"""Checking the paper's claims."""

from collections.abc import Sequence
from concurrent.futures import Executor
from difflib import get_close_matches
from typing import Any

from fekete_ref.certified.arithmetic.exact import Number, Numbers, abbreviated
from fekete_ref.errors import InputError
from fekete_ref.jobs.workers import Workers
from fekete_ref.verification.claim import Claim
from fekete_ref.verification.claims import CLAIMS
from fekete_ref.verification.judge import judge
from fekete_ref.verification.results import Verification
from fekete_ref.verification.scope import Scope, scope_of


def named(ids: Sequence[str]) -> list[Claim]:
    """The claims with these ids, in order and once each. InputError for an unknown id."""
    for name in ids:
        if not isinstance(name, str):
            raise InputError(f'a claim is an id such as "theorem-3.5", not {abbreviated(name)}')
        if name not in CLAIMS:
            near = get_close_matches(name[:100].lower(), CLAIMS, 1)
            hint = f"the nearest is {near[0]}, and " if near else ""
            raise InputError(
                f"there is no claim {abbreviated(name)}: {hint}`fekete-ref verify --list` lists all"
            )
    return [CLAIMS[name] for name in dict.fromkeys(ids)]


def verify_on(ids: Sequence[str], scope: Scope, workers: Workers) -> Verification:
    """`verify` for a checked scope. Without ids, every claim that the scope applies to."""
    claims = named(ids) or [c for c in CLAIMS.values() if c.takes_parameters or not scope.own]
    problem = {"claims": [c.id for c in claims] if ids else "all", **scope.problem}
    return Verification(judge(claims, CLAIMS, scope, workers), problem | {"full": scope.full})


def verify(
    *claims: str,
    n: Number | None = None,
    eps: Numbers | None = None,
    lengthscale: Numbers | None = None,
    gamma: Numbers | None = None,
    interval: Any = None,
    full: bool = False,
    executor: Executor | None = None,
) -> Verification:
    """Compute the verdict of each named claim, or of all, and compare it with the recorded one.

    The claims that they use are checked too. With your own `n` (a number, or a range such as
    "1..20"), width or `interval`, the claims that take parameters are certified there instead. A
    list for `n` is a tensor grid. `full` widens the default range.

    "Proved" is a written proof whose algebraic and numerical steps a machine checked. Each result
    lists those in `machine_checked`, and all else that it rests on in `not_machine_checked`.

    >>> from fekete_ref.verification.verify import verify
    >>> verify("theorem-3.5", "lemma-3.2")
    Verification(1 proved, 1 refuted)
    >>> print(verify("theorem-4.4", n=10, eps=1)["theorem-4.4"].tightest.ratio)
    2.526e4
    """
    if not isinstance(full, bool):
        raise InputError(f"full must be True or False, not {abbreviated(full)}")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError("executor must be a concurrent.futures.Executor")
    scope = scope_of(n, (eps, lengthscale, gamma), interval, full)
    return verify_on(claims, scope, Workers(executor=executor))

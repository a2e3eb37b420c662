"""Seeded random cases: how many a property gets, and the count of those that it really ran.

FEKETE_SOAK is the percentage of the long run, which `make soak` sets. FEKETE_SEED gives other
cases, and FEKETE_CASE runs only the case with that number.
"""

import inspect
import os
import random
import time
import traceback
from collections import Counter
from functools import wraps

import pytest

from fekete_ref.errors import UndecidedError

PERCENT = int(os.environ.get("FEKETE_SOAK", "0"))
SEED, ONLY = os.environ.get("FEKETE_SEED", ""), os.environ.get("FEKETE_CASE")
MOST_FAILURES = 5
# The outcomes of cases in which an answer was put to the test. A refusal or no answer is not one.
TESTED = ("checked", "checked on another route", "proved", "refuted", "zero", "zero or tie")


def scaled(usual, soak):
    """The number of cases of a property that has `usual` in `make test`, and `soak` at length."""
    return max(usual, soak * PERCENT // 100)


def _require_enough(outcomes, shares):
    if not outcomes:
        pytest.fail("no case was run", pytrace=False)
    if set(outcomes) == {"undecided"}:
        pytest.fail("no case was decided", pytrace=False)
    for outcome, share in shares.items():
        quota = max(1, int(share * outcomes.total()))
        if outcomes[outcome] < quota:
            pytest.fail(f"fewer than {quota} cases were {outcome}: {dict(outcomes)}", pytrace=False)


def cases(usual, soak, at_least=None):
    """Runs a test once for each case, with that case's own `rng`. Other arguments are fixtures.

    The test returns a word for its outcome, or None for "checked". UndecidedError is the outcome
    "undecided". `at_least` has the least share of some outcomes, so that a property fails once it
    no longer checks much. By default that is 90% "checked". It also fails if it decided no case.
    """

    def decorate(check):
        @wraps(check)
        def test(request, **fixtures):
            numbers = [int(ONLY)] if ONLY else range(scaled(usual, soak))
            outcomes, failures, start = Counter(), [], time.process_time()
            for number in numbers:
                rng = random.Random(f"{SEED}{request.node.name} {number}")
                try:
                    outcomes[check(rng=rng, **fixtures) or "checked"] += 1
                except UndecidedError:
                    outcomes["undecided"] += 1
                except Exception:
                    outcomes["FAILED"] += 1
                    failures.append(f"FEKETE_CASE={number}: {traceback.format_exc(-4)}")
                    if len(failures) == MOST_FAILURES:
                        break
            seconds = time.process_time() - start
            request.node.user_properties.append(("cases", (dict(outcomes), seconds)))
            if failures:
                pytest.fail("\n".join(failures), pytrace=False)
            _require_enough(outcomes, {} if ONLY else at_least or {"checked": 0.9})

        names = ["request", *(x for x in inspect.signature(check).parameters if x != "rng")]
        test.__signature__ = inspect.Signature(
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY) for name in names
        )
        return pytest.mark.soak(test)

    return decorate


def summary(reports):
    """A line for each property that counted its cases, one for all, and the honest count."""
    rows = sorted(
        (report.nodeid.removeprefix("tests/"), Counter(found[0]), found[1])
        for report in reports
        for key, found in report.user_properties
        if key == "cases"
    )
    everything = sum((row[1] for row in rows), Counter()), sum(row[2] for row in rows)
    for name, outcomes, seconds in [*rows, ("in all", *everything)]:
        kinds = ", ".join(f"{count} {outcome}" for outcome, count in outcomes.most_common())
        yield f"{outcomes.total():7} cases {seconds:6.1f} s of CPU  {name}: {kinds}"
    tested = sum(everything[0][outcome] for outcome in TESTED)
    yield f"{tested:7} of them had an answer that was put to the test"

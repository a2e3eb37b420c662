"""Which rules are worth trying, and for how long."""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from fekete_ref.verification.prover.goal import Goal, Rule
from fekete_ref.verification.prover.search.budget import OutOfTime, check_time, time_limit
from fekete_ref.verification.prover.search.hints import looks_false

# How many further inequalities one rule may examine, and how deeply they may nest.
GOALS_PER_RULE = 300
NESTING = 10
# One attempt gets this many seconds, and this part of the time that has passed.
FIRST_SECONDS, GROWTH = 0.5, 0.25
# While many boxes wait, a rule may waste this part of the time, and more for each success.
SHARE, CREDIT = 0.01, 8

# These multiply the work, so they are not tried again inside themselves.
_NOT_NESTED = ("by_cutting", "by_slope", "by_clearing_divisors", "by_logarithms", "from_a_valley")
_CHEAP = "by_taylor_model"


class Effort:
    """The account of the time that each rule has spent in one search."""

    def __init__(self) -> None:
        self.crowded = False
        self._start, self._goals = time.monotonic(), 0
        self._running: list[tuple[str, int]] = []  # Each rule, and the dimension of its goal.
        self._wasted: dict[str, float] = defaultdict(float)

    def worthwhile(self, rules: Sequence[Rule], goal: Goal) -> Iterator[Rule]:
        """Those of the rules that may succeed on the goal, and can be afforded."""
        check_time()
        self._goals = self._goals - 1 if self._running else 0
        if looks_false(goal.f, goal.box, goal.strict):
            return
        for index, rule in enumerate(rules):
            if index == 1 and looks_false(goal.f, goal.box, goal.strict, corners=True):
                return
            if rule.__name__ == _CHEAP or self._allows(rule.__name__, goal):
                yield rule

    def _allows(self, name: str, goal: Goal) -> bool:
        outer = [rule for rule, _ in self._running]
        if name == "by_slope" and all(side.bounded for side in goal.box.values()):
            return False
        if name == "by_cutting":
            renamed = any(not variable.isidentifier() for variable in goal.box)
            if len(goal.box) != 1 or not (renamed or any(size > 1 for _, size in self._running)):
                return False
        if not outer:
            return not self.crowded or self._wasted[name] <= SHARE * self._elapsed()
        nested = name in _NOT_NESTED and name in outer
        return not nested and len(outer) < NESTING and self._goals > -GOALS_PER_RULE

    def _elapsed(self) -> float:
        return time.monotonic() - self._start

    @contextmanager
    def spent_on(self, rule: Rule, goal: Goal) -> Iterator[list[Rule]]:
        """Run one attempt, and end it when its time is up. It notes a success in the list."""
        successes, outermost, before = list[Rule](), not self._running, self._elapsed()
        self._running.append((rule.__name__, len(goal.box)))
        try:
            if outermost:
                self._goals = 0
                with time_limit(FIRST_SECONDS + GROWTH * before):
                    yield successes
            else:
                yield successes
        except OutOfTime:
            check_time()  # A deadline further out may have passed too.
        finally:
            self._running.pop()
            if outermost:
                spent = self._elapsed() - before
                self._wasted[rule.__name__] += -CREDIT * spent if successes else spent

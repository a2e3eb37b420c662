"""Which rules are worth trying, and for how long."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from fekete_ref.certified.prover.goal import Goal, Rule
from fekete_ref.heuristics.prover.hints import looks_false, touches
from fekete_ref.progress import OutOfTime, check_time, work_limit

# How many further inequalities one rule may examine, and how deeply they may nest.
GOALS_PER_RULE = 300
NESTING = 10
# One attempt gets this many seconds, and this part of the time that has passed.
FIRST_SECONDS, GROWTH = 0.15, 0.1
# These rules, and any rule where no cut can help, get this many times as long.
PATIENCE, _TRUSTY = 10, ("by_taylor_model", "by_expansion", "by_inverting")
# A rule may waste this part of the time, or less while many boxes wait, and more as it succeeds.
SHARE, CROWDED_SHARE, TRUSTY_SHARE = 0.1, 0.02, 0.3
REWARD = 0.3  # The seconds that it earns with each success.

# These multiply the work, so they are not tried again inside themselves.
_NOT_NESTED = ("by_cutting", "by_slope", "by_clearing_divisors", "by_logarithms", "from_a_valley")
# What one rule leaves is often a case for another.
_NEXT = {
    "by_inverting": "by_clearing_divisors",
    "by_clearing_divisors": "by_squaring",
    "by_squaring": "by_coefficients",
}
# Inside another rule, only these are tried on more than a few variables.
_FEW_VARIABLES, _FOR_MANY = 3, ("by_cancelling", "by_coefficients", "by_signs", "by_rewriting")
_FOR_CONSTANTS = (
    *("by_cancelling", "by_rewriting", "by_signs", "by_factors"),
    *("by_completing_a_square", "by_squaring"),
)
_CHEAP = "by_taylor_model"


class Effort:
    """The account of the time that each rule has spent in one search."""

    def __init__(self) -> None:
        self.crowded = self.last_chance = False
        self._start, self._goals = time.thread_time(), 0
        self._running: list[tuple[str, int]] = []  # Each rule, and the dimension of its goal.
        self._wasted: dict[str, float] = defaultdict(float)
        self._stretch: dict[str, int] = defaultdict(lambda: 1)
        self._tried, self._won = Counter[str](), Counter[str]()

    def worthwhile(self, rules: Sequence[Rule], goal: Goal) -> Iterator[Rule]:
        """Those of the rules that may succeed on the goal, and can be afforded."""
        check_time()
        self._goals = self._goals - 1 if self._running else 0
        if looks_false(goal.f, goal.box, goal.strict):
            return
        if favourite := self._running and _NEXT.get(self._running[-1][0]):
            rules = sorted(rules, key=lambda rule: rule.__name__ != favourite)
        for index, rule in enumerate(rules):
            if index == 1 and looks_false(goal.f, goal.box, goal.strict, corners=True):
                return
            name = rule.__name__
            if not touches(goal.f, goal.box) if name == _CHEAP else self._allows(name, goal):
                yield rule

    def _allows(self, name: str, goal: Goal) -> bool:
        outer = [rule for rule, _ in self._running]
        if not goal.box and name not in _FOR_CONSTANTS:
            return False
        if name in ("by_slope", "by_phase") and all(side.bounded for side in goal.box.values()):
            return False
        if name == "by_cutting":
            renamed = any(not variable.isidentifier() for variable in goal.box)
            if len(goal.box) != 1 or not (renamed or any(size > 1 for _, size in self._running)):
                return False
        # Cuts only run further into an open end, so nothing else can take this rule's place.
        at_an_end = any(side.open_low or side.open_high for side in goal.box.values())
        if not outer and name == "by_expansion" and len(goal.box) == 1 and at_an_end:
            return True
        if not outer:
            share = TRUSTY_SHARE if name in _TRUSTY else CROWDED_SHARE if self.crowded else SHARE
            share += 2 * self._won[name] / (self._tried[name] + 2)
            allowance = share * self._elapsed() + REWARD * self._won[name]
            return self.last_chance or not goal.box or self._wasted[name] <= allowance
        if len(goal.box) > _FEW_VARIABLES and name not in (*_FOR_MANY, _NEXT.get(outer[-1])):
            return False
        nested = name in _NOT_NESTED and name in outer
        return not nested and len(outer) < NESTING and self._goals > -GOALS_PER_RULE

    def _elapsed(self) -> float:
        return time.thread_time() - self._start

    @contextmanager
    def spent_on(self, rule: Rule, goal: Goal) -> Iterator[list[Rule]]:
        """Run one attempt, and end it when its time is up. It notes a success in the list."""
        successes, outermost, before = list[Rule](), not self._running, self._elapsed()
        self._running.append((rule.__name__, len(goal.box)))
        try:
            if outermost:
                self._goals = 0
                patient = self.last_chance or not goal.box or rule.__name__ in _TRUSTY
                first = FIRST_SECONDS * (PATIENCE if patient else 1)
                with work_limit(first * self._stretch[rule.__name__] + GROWTH * before):
                    yield successes
            else:
                yield successes
        except OutOfTime:
            check_time()  # A deadline further out may have passed too.
            if rule.__name__ in _TRUSTY:  # Or else a slow machine might never let it finish.
                self._stretch[rule.__name__] *= 3
        finally:
            self._running.pop()
            if outermost and goal.box:
                spent = self._elapsed() - before
                self._wasted[rule.__name__] += 0 if successes else spent
                self._tried[rule.__name__] += 1
                self._won[rule.__name__] += len(successes)

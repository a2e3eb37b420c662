"""All the heuristics of the prover, as the one object that `decide` is handed."""

from contextlib import suppress

from fekete_ref.certified.prover.cover import Cover
from fekete_ref.certified.prover.signature import Hints
from fekete_ref.heuristics.prover import hints
from fekete_ref.heuristics.prover.effort import Effort
from fekete_ref.heuristics.prover.subdivision import Subdivision
from fekete_ref.progress import OutOfTime


class CutAndTry:
    """The strategy for one statement: try points and rules on a box, and else cut it."""

    def __init__(self) -> None:
        self.hints: Hints = hints
        self.schedule = Effort()

    def work_on(self, cover: Cover) -> str:
        """Work until the cover is settled or a budget runs out, and say why tasks are left."""
        search = Subdivision(cover, self.schedule)
        with suppress(OutOfTime):
            search.run()
        return search.why_left()

"""Random measures and kernels on a line, against mpmath's numerical quadrature."""

from flint import fmpq
from support import soak
from support.integrals import PROFILES, at, entry, holds, is_tight, kernel, normal, numerical, over


def random_term(rng, kind):
    # Quarters often put a place on an end, or on the edge of a support.
    start, size = fmpq(rng.randint(-8, 8), rng.choice([4, 4, 7])), fmpq(rng.randint(1, 8), 4)
    return [normal(start, size / 4), over(start, start + size), at(start)][kind]


@soak.cases(6, 1500)
def test_an_entry_holds_the_numerical_integral(rng):
    text, kind = rng.choice(list(PROFILES)), rng.choice([0, 1, 1])
    measure, other = random_term(rng, kind), random_term(rng, rng.randint(kind, 2))
    # At a low precision the remainders matter more than the rounding.
    bits = rng.choice([12, 24, 56])
    found = entry(kernel(text), *rng.sample([measure, other], 2), bits)
    assert holds(found, numerical(PROFILES[text], measure, other))
    assert is_tight(found, 2.0 ** (20 - bits))

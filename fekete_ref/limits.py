"""The largest inputs that are accepted. docs/limits.md explains them."""

from fekete_ref.errors import InputError

NODES = 10_000
SEARCHED_NODES = 100  # For families without a convex problem or a finite search.
GRID_POINTS = 1_000_000
DIGITS = 10_000
NODE_DIGITS = 2_000_000  # n times the digits.
DIMENSION = 100
DEGREE = 100  # Of a tail, and the power of a kernel.
DERIVATIVE = 8  # The total order.
WIDTH = 10**6  # ε(b − a)
EXPONENT = 10_000
NUMBER_LENGTH = 25_000
FILE_BYTES = 100 * 2**20
TABLE_BYTES = 2**30
EXPRESSION_LENGTH = 20_000
EXPRESSION_DEPTH = 100
EXPRESSION_SIZE = 50_000  # Operations, once sums and polynomials are written out.
DEGREE = 500
MATRIX_BYTES = 2**29
RECORDS = 100_000


def require_room(entries: int, bits: int, what: str) -> None:
    """Refuse a ball matrix that would not fit: the work needs several of its size."""
    size = entries * (64 + bits // 8)
    if size > MATRIX_BYTES:
        raise InputError(
            f"{what} needs a matrix of {size >> 20} MiB, past the limit of "
            f"{MATRIX_BYTES >> 20} MiB: use fewer nodes or digits"
        )

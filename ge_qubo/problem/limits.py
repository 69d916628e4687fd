"""The largest problems accepted. Each limit is checked before the memory is taken."""

from ge_qubo.errors import InputError

MAX_VARIABLES = 20_000_000
MAX_DENSE_VARIABLES = 50_000
MAX_ENTRIES = 500_000_000
MAX_MAGNITUDE = 1e100  # leaves room to square and sum coefficients in double precision
MAX_DEGREE = 100  # the factors of one term
MAX_INTEGER = 2**32  # the size of an integer variable
MAX_ROW_REACH = 2**50  # the total size of a row's variables and products, which doubles must add


def check_size(n: int, entries: int = 0) -> None:
    """Refuse a problem of `n` variables, given as a list of entries, that is past the limits."""
    if n > MAX_VARIABLES:
        raise InputError(f"{n:,} variables are more than the limit of {MAX_VARIABLES:,}")
    if entries > MAX_ENTRIES:
        raise InputError(f"{entries:,} entries are more than the limit of {MAX_ENTRIES:,}")


def check_dense_size(n: int) -> None:
    if n > MAX_DENSE_VARIABLES:
        raise InputError(
            f"a dense matrix of {n:,} variables is past the limit of {MAX_DENSE_VARIABLES:,}; "
            "if most entries are zero, give it as a sparse matrix or a list of entries"
        )

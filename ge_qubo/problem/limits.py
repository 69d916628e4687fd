"""The largest problems accepted. Each limit is checked before the memory is taken."""

import numpy as np

from ge_qubo.errors import InputError

MAX_VARIABLES = 20_000_000
MAX_DENSE_VARIABLES = 50_000
MAX_ENTRIES = 500_000_000
MAX_MAGNITUDE = 1e100  # leaves room to square and sum coefficients in double precision
MAX_DEGREE = 100  # the factors of one term
MAX_INTEGER = 2**32  # the size of an integer variable
MAX_ROW_REACH = 2**50  # the total size of a row's variables and products, which doubles must add
# Once integers and spins are written in bits: the terms that one term becomes, and all of them.
MAX_TERM_EXPANSION, MAX_EXPANSION = 100_000, 50_000_000


def check_size(n: int, entries: int = 0) -> None:
    """Refuse a problem of `n` variables, given as a list of entries, that is past the limits."""
    if n > MAX_VARIABLES:
        raise InputError(f"{n:,} variables are more than the limit of {MAX_VARIABLES:,}")
    if entries > MAX_ENTRIES:
        raise InputError(f"{entries:,} entries are more than the limit of {MAX_ENTRIES:,}")


def check_expansion(counts: np.ndarray, each: int = MAX_EXPANSION) -> None:
    """Refuse terms that would multiply out to so many terms over binary variables."""
    sizes = {"one term": (counts.max(initial=0), each), "the model": (counts.sum(), MAX_EXPANSION)}
    for what, (count, limit) in sizes.items():
        if count > limit:
            raise InputError(
                f"with its integers and spins in bits, {what} would multiply out to {count:.3g} "
                f"terms, past the limit of {limit:,}"
            )


def check_dense_size(n: int) -> None:
    if n > MAX_DENSE_VARIABLES:
        raise InputError(
            f"a dense matrix of {n:,} variables is past the limit of {MAX_DENSE_VARIABLES:,}; "
            "if most entries are zero, give it as a sparse matrix or a list of entries"
        )

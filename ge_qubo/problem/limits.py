"""The largest problems accepted. Each limit is checked before the memory is taken."""

from collections.abc import Callable, Hashable

import numpy as np

from ge_qubo.errors import InputError

MAX_VARIABLES = 20_000_000
MAX_DENSE_VARIABLES = 50_000
MAX_ENTRIES = 500_000_000
MAX_PENALISED_PAIRS = 100_000_000  # that declared constraints couple; each takes about 50 bytes
MAX_MAGNITUDE = 1e100  # leaves room to square and sum coefficients in double precision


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


def check_expansion(sizes: np.ndarray, n: int, name: Callable[[int], Hashable]) -> None:
    """Refuse constraints of these sizes, over n variables, if their squares have too many pairs."""
    pairs = min(float(sizes @ (sizes - 1.0)), n * (n - 1.0)) / 2
    if pairs > MAX_PENALISED_PAIRS:
        longest = int(sizes.argmax())
        raise InputError(
            f"as penalties, the constraints would couple {pairs:,.0f} pairs of variables, past the "
            f"limit of {MAX_PENALISED_PAIRS:,}. The longest, {name(longest)!r:.60}, has "
            f"{sizes[longest]:,} variables; shorten it, or use an integer programming solver"
        )

"""Matrix Market files."""

import re

import numpy as np
from scipy.sparse import coo_array

from ge_qubo.formats.text.entries import EntrySyntax, read_entries
from ge_qubo.formats.text.lines import Lines
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.limits import check_dense_size

BANNER = rb"%%?MatrixMarket[ \t]+(.*)"

_QUALIFIERS = re.compile(
    r"matrix\s+(coordinate|array)\s+(real|double|(?:unsigned-)?integer|pattern)\s+"
    r"(general|symmetric|skew-symmetric)\s*"
)
_MIRROR = {"general": 0, "symmetric": 1, "skew-symmetric": -1}


def read_mtx_matrix(source: Source) -> np.ndarray | coo_array:
    """The whole matrix, with the triangle that the file leaves out filled in.

    scipy.io.mmread drops whatever follows the digits it expects, so that it reads `1,5` and an
    integer matrix's `1.5` as 1. The values therefore go through the shared, strict reader.
    """
    banner, line = source.find(BANNER) or ("", 1)
    if not (qualifiers := _QUALIFIERS.fullmatch(banner.lower())):
        raise source.error(
            "expected `%%MatrixMarket matrix`, then coordinate or array, then real, integer or "
            f"pattern, then general or symmetric; found {banner!r:.60}",
            line,
        )
    storage, field, symmetry = qualifiers.groups()
    lines = Lines(source)
    sizes = lines.fields("the matrix's sizes")
    if len(sizes) != (3 if storage == "coordinate" else 2):
        raise lines.error("expected the numbers of rows, columns and, for coordinates, entries")
    n, count = lines.sizes(sizes[0], sizes[2] if storage == "coordinate" else "0")
    if lines.count(sizes[1], "the number of columns") != n:
        raise lines.error(f"the matrix must be square, but is {sizes[0]} by {sizes[1]}")
    mirror = _MIRROR[symmetry]
    if storage == "array":
        return _read_dense(lines, n, mirror)

    syntax = EntrySyntax(n, optional_weight=field == "pattern")
    rows, columns, weights = read_entries(lines, syntax, count, last=True)
    if mirror:
        off = rows != columns
        rows, columns = np.append(rows, columns[off]), np.append(columns, rows[off])
        weights = np.append(weights, mirror * weights[off])
    return coo_array((weights, (rows, columns)), shape=(n, n))


def _read_dense(lines: Lines, n: int, mirror: int) -> np.ndarray:
    """One value a line, column by column; of a mirrored matrix, only the lower triangle."""
    check_dense_size(n)
    count = n * (n + mirror) // 2 if mirror else n * n
    values = read_entries(lines, EntrySyntax(n, indices=0), count, last=True).weights
    if not mirror:
        return values.reshape(n, n).T
    transposed = np.zeros((n, n), values.dtype)
    transposed[np.triu(np.ones((n, n), bool), mirror < 0)] = values
    return transposed.T + mirror * np.triu(transposed, 1)

"""Which format a file is in.

The first of three clues decides: a signature in the content, such as `p qubo`; the extension; the
layout of the first lines.
"""

import re
from itertools import islice

from ge_qubo.formats.readers.arrays import holds_arrays
from ge_qubo.formats.readers.bqm import BQM_MAGIC
from ge_qubo.formats.readers.coo import VARTYPE_COMMENT
from ge_qubo.formats.readers.mtx import BANNER
from ge_qubo.formats.readers.qplib import TYPE_CODE
from ge_qubo.formats.readers.triples import QS_OFFSET
from ge_qubo.formats.text.lines import Lines, is_count, is_number
from ge_qubo.formats.text.source import Source

EXTENSIONS = {
    ".sparse": "biqmac",
    ".qs": "qs",
    ".qplib": "qplib",
    ".qubo": "qbsolv",
    ".coo": "coo",
    ".edges": "edges",
    ".edgelist": "edges",
    ".bqm": "bqm",
    ".lp": "lp",
    ".mtx": "mtx",
    ".csv": "matrix",
    ".tsv": "matrix",
    ".npy": "matrix",
    ".npz": "matrix",
}

_SIGNATURES = {
    "mtx": BANNER,
    "qbsolv": rb"p[ \t]+qubo\b",
    "dimacs": rb"p[ \t]+(edges?|col)[ \t]+\d",
    "coo": VARTYPE_COMMENT,
    "qs": QS_OFFSET,
}
_HEAD_BYTES = 2**18
_LP_START = re.compile(rb"(\s|\\.*)*+(min|max)(imi[sz]e|imum)?\s", re.IGNORECASE)


def detect(source: Source) -> str | None:
    """The format's name, or None for `n m` and lines of `i j w`, which four formats share."""
    return format_by_signature(source) or EXTENSIONS.get(source.suffix) or _by_layout(source)


def format_by_signature(source: Source) -> str | None:
    """The format that the content itself declares, if it declares one."""
    if holds_arrays(source):
        return "matrix"
    if source.starts_with(BQM_MAGIC):
        return "bqm"
    lines = Lines(source)
    lines.at_end()
    head = source.text[: lines.position + _HEAD_BYTES]
    if head.startswith(b"{", lines.position):
        return "bqpjson" if "variable_domain" in source.json else "bqm"
    for name, signature in _SIGNATURES.items():
        if re.search(rb"\n[ \t]*" + signature, b"\n" + head, re.IGNORECASE):
            return name
    lines.next_fields()
    second = lines.next_fields()
    return "qplib" if len(second) == 1 and TYPE_CODE.fullmatch(second[0]) else None


def is_spreadsheet_table(source: Source) -> bool:
    """Whether the extension promises a matrix, and the content is not `n m` and entries."""
    return EXTENSIONS.get(source.suffix) == "matrix" and not _starts_with_sizes(_first_rows(source))


def _first_rows(source: Source) -> list[list[str]]:
    if rows := list(islice(iter(Lines(source).next_fields, []), 5)):
        return rows
    raise source.error("the file is empty, or holds only comments")


def _starts_with_sizes(rows: list[list[str]]) -> bool:
    """Whether the first line is `n m`, the numbers of variables and entries."""
    first = rows[0]
    return len(first) in (2, 3) and all(map(is_count, first[:2])) and not _is_small_table(rows)


def _by_layout(source: Source) -> str | None:
    rows = _first_rows(source)
    if _LP_START.match(source.text) and source.find(rb"(end)\b"):
        return "lp"
    first, widths = rows[0], [len(row) for row in rows]
    if widths[:2] == [1, 2] and all(map(is_count, first + rows[1])) and widths[2:4] != [3, 4]:
        return "orlib"
    if _starts_with_sizes(rows):
        return None
    if source.suffix == ".txt" or all(map(is_number, rows[-1])):
        return "matrix"
    raise source.error("cannot tell the format; name it with --format")


def _is_small_table(rows: list[list[str]]) -> bool:
    """Whether lines that start like `n m` cannot be a list of entries, but can be a matrix."""
    widths = [len(row) for row in rows]
    if widths in ([2, 2], [3, 2, 1]):
        return True
    if widths != [3, 3, 3]:
        return False
    indices = [word for row in rows[1:] for word in row[:2]]
    if not all(word.isdecimal() and len(word) < 20 for word in rows[0][:2] + indices):
        return True
    n, m = map(int, rows[0][:2])
    return n == 0 or (m != 2 and not all(1 <= int(word) <= n for word in indices))

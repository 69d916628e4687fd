"""Which format a file is in.

The first of three clues decides: a signature in the content, such as `p qubo`; the extension; the
layout of the first lines.
"""

import re
from itertools import islice

from ge_qubo.formats.readers.arrays import holds_arrays
from ge_qubo.formats.readers.bqm import BQM_MAGIC, CQM_MAGIC
from ge_qubo.formats.readers.edges import ATTRIBUTE_LINE, VARTYPE_COMMENT
from ge_qubo.formats.readers.literal import LITERAL_START
from ge_qubo.formats.readers.matlab import is_matlab
from ge_qubo.formats.readers.mtx import BANNER
from ge_qubo.formats.readers.opb import SIZES_COMMENT
from ge_qubo.formats.readers.qplib import TYPE_CODE
from ge_qubo.formats.readers.triples import QS_OFFSET
from ge_qubo.formats.text.lines import Lines, is_count, is_number, parse_number
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.list_columns import is_list_header, names_graph_ends

EXTENSIONS = {
    ".sparse": "biqmac",
    ".qs": "qs",
    ".qplib": "qplib",
    ".qubo": "qbsolv",
    ".coo": "coo",
    ".edges": "edges",
    ".edgelist": "edges",
    ".graphml": "graphml",
    ".gml": "gml",
    ".bqm": "bqm",
    ".lp": "lp",
    ".mps": "mps",
    ".qps": "mps",
    ".opb": "opb",
    ".wbo": "opb",
    ".wcnf": "wcnf",
    ".cnf": "wcnf",
    ".mtx": "mtx",
    ".csv": "matrix",
    ".tsv": "matrix",
    ".npy": "matrix",
    ".npz": "matrix",
}

_SIGNATURES = {
    "mtx": BANNER,
    "mps": rb"ROWS[ \t]*\n(?:\s|\*.*)*+[NLGE][ \t]+\S",
    "qbsolv": rb"p[ \t]+qubo\b",
    "dimacs": rb"p[ \t]+(edges?|col)[ \t]+\d",
    "wcnf": rb"p[ \t]+w?cnf[ \t]+\d",
    "opb": SIZES_COMMENT,
    "coo": VARTYPE_COMMENT,
    "qs": QS_OFFSET,
    "gml": rb"graph\s*\[\s",
    "edges": ATTRIBUTE_LINE,
}
_HEAD_BYTES = 2**18
_LP_START = re.compile(rb"(\s|\\.*)*+(min|max)(imi[sz]e|imum)?\s", re.IGNORECASE)


def detect(source: Source) -> str | None:
    """The format's name, or None for `n m` and lines of `i j w`, which four formats share."""
    if name := format_by_signature(source):
        return name
    name = EXTENSIONS.get(source.suffix)
    if name in (None, "matrix") and _heads_edges(source):
        return "edges"
    return name or _by_layout(source)


def _heads_edges(source: Source) -> bool:
    """Whether a header names a graph's ends, and no row has those names, as a matrix's would."""
    rows = [line.strip() for line in source.text[:_HEAD_BYTES].decode(errors="replace").split("\n")]
    for k, row in enumerate(rows[:12]):
        header = re.split(r"[,;\t]" if re.search(r"[,;\t]", row) else r" +(?![12]\b)", row)
        if names_graph_ends(header) and is_list_header(header) and not row.startswith(("#", "%")):
            firsts = {re.split(r"[,;\s]", below)[0].strip('"').lower() for below in rows[k + 1 :]}
            return not {name.strip('" ').lower() for name in header[1:]} - {""} <= firsts
    return False


def format_by_signature(source: Source) -> str | None:
    """The format that the content itself declares, if it declares one."""
    if holds_arrays(source) or is_matlab(source):
        return "matrix"
    if source.starts_with(BQM_MAGIC) or source.starts_with(CQM_MAGIC):
        return "bqm"
    lines = Lines(source)
    lines.at_end()
    head = source.text[: lines.position + _HEAD_BYTES]
    if LITERAL_START.match(head):
        return _literal_format(source)
    if head.startswith(b"<", lines.position) and b"<graphml" in head:
        return "graphml"
    for name, signature in _SIGNATURES.items():
        if re.search(rb"\n[ \t]*" + signature, b"\n" + head, re.IGNORECASE):
            return name
    lines.next_fields()
    code, *remark = lines.next_fields() or [""]
    if remark and "".join(lines.next_fields())[:5].lower() not in ("minim", "maxim"):
        return None
    return "qplib" if TYPE_CODE.fullmatch(code) else None


def _literal_format(source: Source) -> str:
    if re.match(rb'\s*\{\s*"', source.text) and b'"variable_domain"' in source.text:
        return "bqpjson"
    is_dimod = re.search(rb'"type"\s*:\s*"\s*\w+Model|"variable_labels"', source.text)
    return "bqm" if is_dimod else "literal"


def is_table(source: Source) -> bool:
    """Whether a text is laid out as a matrix, and not as `n m` and a list of entries."""
    rows = _first_rows(source)
    if _starts_with_sizes(rows):
        return False
    # `3.0 2.0 0` over two entries is a small table by its looks, but numpy saves a graph so.
    n, m, *_ = [parse_number(word) if is_count(word) else 0 for word in [*rows[0], "0"]]
    two_entries = [len(row) for row in rows] == [3, 3, 3] and n > 0 and m == 2
    return EXTENSIONS.get(source.suffix) == "matrix" or not two_entries


def _first_rows(source: Source) -> list[list[str]]:
    if rows := list(islice(iter(Lines(source).next_fields, []), 5)):
        return rows
    if hashed := re.findall(rb"(?m)^[ \t]*#\w.*\d[ \t]*$", source.text[:_HEAD_BYTES]):
        return [line.decode(errors="replace").split() for line in hashed[:5]]  # labels such as #1
    raise source.error("the file is empty, or holds only comments")


def _starts_with_sizes(rows: list[list[str]]) -> bool:
    """Whether the first line is `n m`, the numbers of variables and entries."""
    first = rows[0]
    if len(first) not in (2, 3) or not all(map(is_count, first[:2])):
        return False
    # `4 4` over four rows of four is a matrix after its shape.
    wide = len(rows) > 4 and all(str(len(row)) == first[0] == first[1] != "3" for row in rows[1:])
    return not (wide or _is_printed_frame(rows) or _is_small_table(rows))


def _is_printed_frame(rows: list[list[str]]) -> bool:
    """Whether the first line numbers the columns, and each row starts with its own number."""
    header, body = rows[0], [row for row in rows[1:] if len(row) > 1]
    if any(len(row) != len(header) + 1 for row in body):
        return False
    return [row[0] for row in body] == header and (len(header) == 3 or header[0] in ("0", "1"))


def _by_layout(source: Source) -> str | None:
    rows = _first_rows(source)
    if _LP_START.match(source.text) and source.find(
        rb"(end|subject to|bin|binary|binaries|generals?)\b"
    ):
        return "lp"
    # OR-Library starts with a count over `n m`. A small or triangular matrix may start alike.
    first, widths = rows[0], [len(row) for row in rows]
    if widths == [1, 2, 2] and first == ["2"]:
        return "matrix"
    if widths[:2] == [1, 2] and all(map(is_count, first + rows[1])) and widths[2:4] != [3, 4]:
        return "orlib"
    if _starts_with_sizes(rows):
        return None
    if source.suffix == ".txt" or all(map(is_number, rows[-1][1:] or rows[-1])):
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

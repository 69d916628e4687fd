"""Lists with no sizes: edge lists of networkx and spreadsheets, and dimod's coordinate lists."""

import io
import re
from typing import Any

from ge_qubo.formats.readers.bqm import kind_of
from ge_qubo.formats.readers.graphs import edge_weights
from ge_qubo.formats.text.entries import Entries
from ge_qubo.formats.text.lines import Lines
from ge_qubo.formats.text.lists import EntryList, number_ends, read_list
from ge_qubo.formats.text.literals import parse_literal
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.problem import Problem

VARTYPE_COMMENT = rb"#[ \t]*vartype[ \t]*[=:][ \t]*([\w.]*)"
# networkx's write_edgelist ends each line with a dictionary: 0 1 {'weight': 7}
ATTRIBUTE_LINE = rb"[^\s{#][^\n{]{1,200}[ \t,;]\{(?:['\"][^\n]*)?\}[ \t]*(?:\n|\Z)"


def read_edges(source: Source) -> Problem:
    if b"{" in source.text and source.find(b"(" + ATTRIBUTE_LINE + b")"):
        entries, names = _read_attribute_lines(source)
    else:
        entries, names = read_list(source, needs_weights=False)
    if names:
        return entries.graph(names, source.notes)

    rows, columns, weights = entries
    base = int(rows.all() and columns.all())
    last = int(max(rows.max(), columns.max()))
    source.notes.append(f"vertices {base} to {last}")
    return Entries(rows - base, columns - base, weights).graph(range(base, last + 1), source.notes)


def read_coo(source: Source) -> Problem:
    """Lines of `i j w`, binary unless a comment says `# vartype=SPIN`."""
    vartype, line = source.find(VARTYPE_COMMENT) or ("BINARY", None)
    with source.at(line):
        kind = kind_of(vartype)
    if line and Lines(source).at_end():
        return Problem.from_entries(0, [], [], [], kind=kind)  # only a vartype marks an empty model
    entries, names = read_list(source, needs_weights=True)
    n = int(max(entries.rows.max(), entries.columns.max())) + 1
    return entries.problem(n, source.notes, kind=kind, labels=names)


def _read_attribute_lines(source: Source) -> EntryList:
    ends: list[tuple[int, str, str]] = []
    attributes: list[dict[Any, Any]] = []
    for line, text in enumerate(map(bytes.decode, io.BytesIO(source.text)), 1):
        if not text.strip() or re.match(r"\s*#(?!\w.*\}\s*$)", text):
            continue
        before, brace, after = text.partition("{")
        pair = _two_ends(before.strip())
        found = parse_literal(source, brace + after, line) if brace else None
        if len(pair) != 2 or not isinstance(found, dict):
            raise source.error(
                f"expected `u v {{'weight': w}}`, but found {text.strip()!r:.60}; if names hold "
                'spaces, write the list with delimiter=";"',
                line,
            )
        ends.append((line, *pair))  # type: ignore[arg-type]
        attributes.append(found)
    weights = edge_weights(source, attributes, lambda k: f"the weight in line {ends[k][0]}")
    return number_ends(source, ((*end, w) for end, w in zip(ends, weights.tolist(), strict=True)))


def _two_ends(text: str) -> list[str]:
    """The delimiter is the one that comes before the dictionary. A grid's (0, 1) is one name."""
    delimiter = text[-1] if text.endswith((",", ";")) else "\t" if "\t" in text else " "
    return [end.strip() for end in re.findall(rf"\([^()]*\)|[^{delimiter}]+", text)]

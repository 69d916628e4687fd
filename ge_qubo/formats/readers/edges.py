"""Edge lists, as networkx and spreadsheets write them: lines of `u v` or `u v w`, with no sizes."""

from copy import copy

from ge_qubo.formats.text.entries import Entries, EntrySyntax, read_entries
from ge_qubo.formats.text.headers import past_header
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.problem import Problem


def read_edges(source: Source) -> Problem:
    lines, names = past_header(source, widths=(2, 3))
    first = copy(lines).fields("lines of `u v` or `u v weight`, with numbered vertices")
    unweighted = len(names or first) == 2  # among weights, a missing one is a fault
    syntax = EntrySyntax(None, base=0, optional_weight=unweighted)
    rows, columns, weights = read_entries(lines, syntax, None)
    if unweighted and (weights != 1).any():
        raise source.error("the first line has no weight, but others have; give all or none")
    base = int(rows.all() and columns.all())
    last = int(max(rows.max(), columns.max()))
    source.notes.append(f"vertices {base} to {last}")
    return Entries(rows - base, columns - base, weights).graph(range(base, last + 1), source.notes)

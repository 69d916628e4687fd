"""DIMACS graphs, `p edge n m` and lines of `e u v` with an optional weight, read as Max-Cut."""

from ge_qubo.formats.text.entries import EntrySyntax, read_entries
from ge_qubo.formats.text.lines import Lines
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.problem import Problem


def read_dimacs(source: Source) -> Problem:
    lines = Lines(source)
    header = [word.lower() for word in lines.fields("`p edge n m`")]
    if len(header) != 4 or header[0] != "p" or header[1] not in ("edge", "edges", "col"):
        raise lines.error(f"expected `p edge n m` or a `c` comment, not {' '.join(header)!r:.60}")
    n, m = lines.sizes(*header[2:])
    entries = read_entries(lines, EntrySyntax(n, optional_weight=True, prefix=b"e"), m)
    lines.finish(f"the {m} edges that it announces")
    return entries.problem(n, source.notes, kind="cut", sense="max", labels=range(1, n + 1))

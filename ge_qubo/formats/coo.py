"""dimod's coordinate lists: lines of `i j w` with no sizes, and perhaps `# vartype=SPIN`."""

from ge_qubo.formats.entries import Layout, read_entries
from ge_qubo.formats.lines import Lines
from ge_qubo.formats.source import Source
from ge_qubo.problem.problem import Kind, Problem

VARTYPE = rb"#[ \t]*vartype[ \t]*[=:][ \t]*([\w.]*)"
KINDS: dict[str, Kind] = {"BINARY": "qubo", "SPIN": "ising"}


def read_coo(source: Source) -> Problem:
    vartype, line = source.find(VARTYPE) or ("BINARY", None)
    kind = KINDS.get(vartype.upper().removeprefix("VARTYPE."))
    if kind is None:
        raise source.error(f"the vartype must be BINARY or SPIN, not {vartype!r:.40}", line)

    lines = Lines(source)
    first = lines.next_fields() if line else lines.fields("lines of `i j weight`")
    if len(first) == 3 and all(word.isidentifier() for word in first):
        source.notes.append(f"`{' '.join(first):.60}` is a header")
    else:
        lines = Lines(source)
    entries = read_entries(lines, Layout(None, base=0), None)
    n = int(max(entries.rows.max(initial=-1), entries.columns.max(initial=-1))) + 1
    return entries.problem(n, source.notes, kind=kind)

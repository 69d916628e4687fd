"""dimod's coordinate lists: lines of `i j w` with no sizes, and perhaps `# vartype=SPIN`."""

from ge_qubo.formats.text.lines import Lines
from ge_qubo.formats.text.lists import read_list
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.problem import Kind, Problem

VARTYPE_COMMENT = rb"#[ \t]*vartype[ \t]*[=:][ \t]*([\w.]*)"
VARTYPES: dict[str, Kind] = {"BINARY": "qubo", "SPIN": "ising"}


def read_coo(source: Source) -> Problem:
    vartype, line = source.find(VARTYPE_COMMENT) or ("BINARY", None)
    kind = VARTYPES.get(vartype.upper().removeprefix("VARTYPE."))
    if kind is None:
        raise source.error(f"the vartype must be BINARY or SPIN, not {vartype!r:.40}", line)

    if line and Lines(source).at_end():
        return Problem.from_entries(0, [], [], [], kind=kind)  # only a vartype marks an empty model
    entries, names = read_list(source, needs_weights=True)
    n = int(max(entries.rows.max(), entries.columns.max())) + 1
    return entries.problem(n, source.notes, kind=kind, labels=names)

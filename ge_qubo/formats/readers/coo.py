"""dimod's coordinate lists: lines of `i j w` with no sizes, and perhaps `# vartype=SPIN`."""

from ge_qubo.formats.text.entries import EntrySyntax, read_entries
from ge_qubo.formats.text.headers import past_header
from ge_qubo.formats.text.lines import Lines
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.problem import Kind, Problem

VARTYPE_COMMENT = rb"#[ \t]*vartype[ \t]*[=:][ \t]*([\w.]*)"
VARTYPES: dict[str, Kind] = {"BINARY": "qubo", "SPIN": "ising"}


def read_coo(source: Source) -> Problem:
    vartype, line = source.find(VARTYPE_COMMENT) or ("BINARY", None)
    kind = VARTYPES.get(vartype.upper().removeprefix("VARTYPE."))
    if kind is None:
        raise source.error(f"the vartype must be BINARY or SPIN, not {vartype!r:.40}", line)

    if not line:
        Lines(source).fields("lines of `i j weight`")  # only a vartype marks an empty model
    lines, _ = past_header(source, widths=(3,))
    entries = read_entries(lines, EntrySyntax(None, base=0), None)
    n = int(max(entries.rows.max(initial=-1), entries.columns.max(initial=-1))) + 1
    return entries.problem(n, source.notes, kind=kind)

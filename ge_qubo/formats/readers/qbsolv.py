"""qbsolv's .qubo files: `p qubo topology n diagonals couplers`, then the entries."""

import numpy as np

from ge_qubo.formats.text.entries import EntrySyntax, read_entries
from ge_qubo.formats.text.lines import Lines, number_in_comment
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.problem import Problem

_HEADER = "`p qubo 0 VARIABLES DIAGONALS COUPLERS`"


def read_qbsolv(source: Source) -> Problem:
    lines = Lines(source)
    header = lines.fields(_HEADER)
    if len(header) != 6 or [word.lower() for word in header[:2]] != ["p", "qubo"]:
        raise lines.error(f"expected {_HEADER} or a `c` comment, not {' '.join(header)!r:.60}")
    n, couplers = lines.sizes(header[3], header[5])
    count = couplers + lines.count(header[4], "the number of diagonal entries")
    entries = read_entries(lines, EntrySyntax(n, base=0), count)
    lines.finish(f"the {count} entries that it announces")

    scale = number_in_comment(source, rb"c[ \t]+scale[ \t]*:[ \t]*(\S*)", default=1)
    offset = number_in_comment(source, rb"c[ \t]+offset[ \t]*:[ \t]*(\S*)", default=0)
    if scale != 1:
        source.notes.append(f"scaled by {scale}, the offset too")
        entries = entries._replace(weights=entries.weights.astype(np.float64) * scale)
    return entries.problem(n, source.notes, offset=scale * offset)

"""The line of column names, such as `i,j,weight`, above a list of entries."""

from ge_qubo.formats.text.lines import Lines, is_number
from ge_qubo.formats.text.source import Source

WEIGHT_NAMES = {"weight", "value", "coeff", "coefficient", "bias", "val", "cost"}
_MOST_TITLES = 10


def past_header(source: Source, widths: tuple[int, ...]) -> tuple[Lines, list[str]]:
    """A cursor at the first entry, and the column names if a header of `widths` gives any."""
    lines, titles = Lines(source), []
    for _ in range(_MOST_TITLES):
        fields = lines.next_fields()
        if not fields or is_number(fields[0]):
            break
        titles.append((fields, lines.start, lines.position))
    if not titles:
        return Lines(source), []
    names, lines.start, lines.position = titles.pop()
    if len(names) not in widths or not all(name.isidentifier() for name in names):
        return Lines(source), []
    if WEIGHT_NAMES & {name.lower() for name in names[:2]}:
        raise lines.error("the weights must be in the third column")
    source.notes += [f"line {source.line_at(start)} is a title" for _, start, _ in titles]
    source.notes.append(f"`{' '.join(names):.60}` is a header")
    return lines, names

"""The formats that announce their sizes, and then list that many entries `i j w`."""

from ge_qubo.errors import InputError
from ge_qubo.formats.text.entries import Entries, EntrySyntax, read_entries
from ge_qubo.formats.text.lines import Lines, parse_number
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.problem import Problem, Sense

QS_OFFSET = rb"#[ \t]*ObjectiveOffset\b[ \t:=]*(\S*)"


def read_maxcut(source: Source) -> Problem:
    """A graph. Unless the user named the format, it may have no self-loop."""
    n, entries = _sizes_and_entries(Lines(source))
    if source.format is None:
        if (entries.rows == entries.columns).any():
            raise InputError(
                "the file has diagonal entries, and four formats share its layout. Choose one: "
                "--format mqlib (maximise x'Qx), --format biqmac or --format qs (minimise x'Qx), "
                "or --format maxcut (a graph, whose self-loops add nothing)"
            )
        source.notes.append("taken for a graph, as it has no diagonal entry")
    return entries.graph(range(1, n + 1), source.notes)


def read_symmetric(source: Source, sense: Sense, offset: float = 0) -> Problem:
    """x'Qx, from one triangle of a symmetric Q."""
    return _symmetric(source, *_sizes_and_entries(Lines(source)), sense, offset)


def read_qs(source: Source) -> Problem:
    return read_symmetric(source, "min", _in_comment(source, QS_OFFSET, default=0))


def read_orlib(source: Source) -> Problem:
    """One of the problems in a file of OR-Library, which starts with their number."""
    lines = Lines(source)
    fields = lines.fields("the number of problems")
    if len(fields) != 1:
        raise lines.error(
            "an OR-Library file starts with its number of problems; "
            "for one that starts with `n m`, use --format mqlib"
        )
    total = lines.count(fields[0], "the number of problems")
    wanted = 1 if source.problem_number is None else source.problem_number
    if not 1 <= wanted <= total:
        raise lines.error(f"there is no problem {wanted}: the file holds {total}, counted from 1")
    for number in range(1, total + 1):
        read = _sizes_and_entries(lines, last=number == total)
        if number == wanted:
            n, entries = read
    hint = " (--problem picks another)" if source.problem_number is None and total > 1 else ""
    source.notes.append(f"problem {wanted} of {total}{hint}")
    return _symmetric(source, n, entries, "max")


def read_dimacs(source: Source) -> Problem:
    """`p edge n m` and lines of `e u v`, with an optional weight, as Max-Cut."""
    lines = Lines(source)
    n, m = lines.sizes(*_problem_line(lines, ("edge", "edges", "col"), "p edge n m"))
    entries = read_entries(lines, EntrySyntax(n, optional_weight=True, prefix=b"e"), m, last=True)
    return entries.graph(range(1, n + 1), source.notes)


def read_qbsolv(source: Source) -> Problem:
    lines = Lines(source)
    header = _problem_line(lines, ("qubo",), "p qubo 0 VARIABLES DIAGONALS COUPLERS")
    n, couplers = lines.sizes(header[1], header[3])
    count = couplers + lines.count(header[2], "the number of diagonal entries")
    entries = read_entries(lines, EntrySyntax(n, base=0), count, last=True)
    scale = _in_comment(source, rb"c[ \t]+scale[ \t]*:[ \t]*(\S*)", default=1)
    offset = _in_comment(source, rb"c[ \t]+offset[ \t]*:[ \t]*(\S*)", default=0)
    return entries.scaled(scale, source.notes).problem(n, source.notes, offset=scale * offset)


def _problem_line(lines: Lines, kinds: tuple[str, ...], shape: str) -> list[str]:
    """The fields after `p` and the kind, in a line of that `shape`."""
    header = [word.lower() for word in lines.fields(f"`{shape}`")]
    if len(header) != len(shape.split()) or header[0] != "p" or header[1] not in kinds:
        raise lines.error(f"expected `{shape}` or a `c` comment, not {' '.join(header)!r:.60}")
    return header[2:]


def _in_comment(source: Source, pattern: bytes, default: int) -> int | float:
    """The number in a comment such as `c scale : 2.7`."""
    word, line = source.find(pattern) or (str(default), None)
    return parse_number(word, line)


def _sizes_and_entries(lines: Lines, last: bool = True) -> tuple[int, Entries]:
    sizes = lines.fields("`n m`, the numbers of variables and entries")
    if len(sizes) not in (2, 3):
        found = " ".join(sizes)
        raise lines.error(f"expected `n m`, the numbers of variables and entries: {found!r:.60}")
    n, m = lines.sizes(*sizes[:2])
    return n, read_entries(lines, EntrySyntax(n), m, last)


def _symmetric(
    source: Source, n: int, entries: Entries, sense: Sense, offset: float = 0
) -> Problem:
    labels = range(1, n + 1)
    return entries.problem(
        n, source.notes, sense=sense, pair_factor=2, offset=offset, labels=labels
    )

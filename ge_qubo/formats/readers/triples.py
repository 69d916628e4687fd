"""The formats made of `n m` and m lines of `i j w`: Max-Cut, OR-Library, MQLib, Biq Mac, qs."""

from ge_qubo.formats.text.entries import Entries, EntrySyntax, read_entries
from ge_qubo.formats.text.lines import Lines, number_in_comment
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.problem import Problem, Sense

QS_OFFSET = rb"#[ \t]*ObjectiveOffset\b[ \t:=]*(\S*)"


def read_maxcut(source: Source) -> Problem:
    n, entries = _whole_file(source)
    return entries.graph(range(1, n + 1), source.notes)


def read_unnamed(source: Source) -> Problem:
    """Read `n m` and entries when nothing names the format.

    Without a diagonal entry the file is taken for a graph. With one it may be any of four formats,
    and is refused.
    """
    n, entries = _whole_file(source)
    if (entries.rows == entries.columns).any():
        raise source.error(
            "the file has diagonal entries, and four formats share its layout. Choose one: "
            "--format mqlib (maximise x'Qx), --format biqmac or --format qs (minimise x'Qx), "
            "or --format maxcut (a graph, whose self-loops add nothing)"
        )
    source.notes.append("taken for a graph, as it has no diagonal entry")
    return entries.graph(range(1, n + 1), source.notes)


def read_mqlib(source: Source) -> Problem:
    return _symmetric_qubo(source, *_whole_file(source), "max")


def read_biqmac(source: Source) -> Problem:
    return _symmetric_qubo(source, *_whole_file(source), "min")


def read_qs(source: Source) -> Problem:
    offset = number_in_comment(source, QS_OFFSET, default=0)
    return _symmetric_qubo(source, *_whole_file(source), "min", offset)


def read_orlib(source: Source) -> Problem:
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
        read = _sizes_and_entries(lines)
        if number == wanted:
            n, entries = read
    lines.finish(f"its {total} problems")
    hint = " (--problem picks another)" if source.problem_number is None and total > 1 else ""
    source.notes.append(f"problem {wanted} of {total}{hint}")
    return _symmetric_qubo(source, n, entries, "max")


def _whole_file(source: Source) -> tuple[int, Entries]:
    lines = Lines(source)
    n, entries = _sizes_and_entries(lines)
    lines.finish(f"the {len(entries.weights)} entries that it announces")
    return n, entries


def _sizes_and_entries(lines: Lines) -> tuple[int, Entries]:
    sizes = lines.fields("`n m`, the numbers of variables and entries")
    if len(sizes) not in (2, 3):
        found = " ".join(sizes)
        raise lines.error(f"expected `n m`, the numbers of variables and entries: {found!r:.60}")
    n, m = lines.sizes(*sizes[:2])
    return n, read_entries(lines, EntrySyntax(n), m)


def _symmetric_qubo(
    source: Source, n: int, entries: Entries, sense: Sense, offset: float = 0
) -> Problem:
    labels = range(1, n + 1)
    return entries.problem(
        n, source.notes, sense=sense, pair_factor=2, offset=offset, labels=labels
    )

"""A portfolio as a table: each kind of instance, and the method that it gets."""

import textwrap
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, takewhile, zip_longest
from typing import NamedTuple

from ge_qubo.algorithms.language.instance_kinds import Asked, kind_of_instance, split
from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.node import Component
from ge_qubo.algorithms.language.printing import as_brief_tree
from ge_qubo.algorithms.language.settling import settled
from ge_qubo.algorithms.language.templates import Filler
from ge_qubo.algorithms.language.trees import Address, parts
from ge_qubo.model.model import MOST_ENUMERATED

_KIND_WIDTH, _METHOD_WIDTH = 52, 43
_FEWEST_IN_GROUP = 3  # rows, for the words that they share to become a heading
_SEARCHES = "..."  # at the end of a component's words, this stands for a list of its searches
_ENUMERATED = f"up to {MOST_ENUMERATED} variables, if the budget allows"
_SWEEP = "A sweep is about the work of flipping every variable once."


class Row(NamedTuple):
    kind: list[str]  # of instance, as phrases that all hold
    method: str


class _Branch(NamedTuple):
    asked: Asked
    method: str
    settings: int = 1  # neighbouring branches that differ only in their numbers share a row


def with_table(algorithm: Search) -> str:
    """`as_brief_tree`, under a portfolio's tables. They are comments, so the text parses back."""
    lines = []
    for number, rows in enumerate(tables(algorithm)):
        title = f"Choice {number}: kind of instance" if number else "Kind of instance"
        heading = [(0, title, "Method"), (0, "-" * _KIND_WIDTH, "-" * _METHOD_WIDTH)]
        lines += [line for cells in (*heading, *_grouped(rows)) for line in _wrapped(*cells)]
        lines.append("")
    if any(" sweep" in line for line in lines):
        lines += [_SWEEP, ""]
    return "\n".join([*(f"# {line}".rstrip() for line in lines), as_brief_tree(algorithm)])


def tables(algorithm: Search) -> list[list[Row]]:
    """The table of the outermost IFs, and then one for each choice within a method.

    There is none for an algorithm that does not begin with a choice.
    """
    top: Component = settled(algorithm, {})
    first = []
    if top.name == "EXACT":
        top, first = top.children["search"], [Row([_ENUMERATED], "trying every solution")]
    if top.name != "IF":
        return []
    inner: list[list[Row]] = []
    return [first + _rows(top, inner), *inner]


def _rows(choice: Component, inner: list[list[Row]]) -> list[Row]:
    return [
        Row(kind_of_instance(asked), _counted(method, settings))
        for asked, method, settings in _branches(choice, (), inner)
    ]


def _branches(part: Component, asked: Asked, inner: list[list[Row]]) -> list[_Branch]:
    """Those that an instance can reach."""
    if part.name != "IF":
        return [_Branch(asked, _method(part, inner))]
    sides = zip(part.children.values(), split(asked, part.parameters["condition"]), strict=True)
    found = [b for child, own in sides if own is not None for b in _branches(child, own, inner)]
    if len({branch.method for branch in found}) == 1:
        return [_Branch(asked, found[0].method, sum(branch.settings for branch in found))]
    return found


def _method(part: Component, inner: list[list[Row]]) -> str:
    """The component's words, or else its name. An IF adds its table to the `inner` ones."""
    if part.name == "IF":
        # What is known outside may not hold here: inside CONTRACT, the problem is another.
        if len(rows := _rows(part, inner)) == 1:
            return rows[0].method
        if rows not in inner:
            inner.append(rows)
        return f"choice {inner.index(rows) + 1} below"

    def child(address: Address, form: str) -> str:
        return _method(dict(parts(part))[address], inner)

    searches = [each for each in part.children.values() if isinstance(each, Search)]
    template = part.in_words or part.name + f" with {_SEARCHES}" * bool(searches)
    words = Filler(part, child, []).fill(template)
    if not words.endswith(_SEARCHES):
        return words
    counts = Counter(_method(each, inner) for each in searches)
    *others, last = [_counted(method, settings) for method, settings in counts.items()] or [""]
    is_plain = not any("," in method or " by " in method for method in counts)
    comma, final = (", ", " and ") if is_plain else ("; ", "; and ")
    return words.removesuffix(_SEARCHES) + (comma.join(others) + final) * bool(others) + last


def _counted(method: str, settings: int) -> str:
    return f"{method} ({settings} settings)" if settings > 1 else method


def _grouped(rows: list[Row], depth: int = 0) -> Iterator[tuple[int, str, str]]:
    """Each row's depth and cells. What several rows begin with is said once, above them."""
    for _, group in groupby(rows, lambda row: row.kind[0]):
        alike = list(group)
        if len(alike) < _FEWEST_IN_GROUP:
            yield from ((depth, ", ".join(kind), method) for kind, method in alike)
            continue
        # Rows exclude each other, so each has a phrase left after those that all share.
        columns = zip(*(row.kind for row in alike), strict=False)
        shared = [first for first, *_ in takewhile(lambda each: len(set(each)) == 1, columns)]
        yield depth, f"{', '.join(shared)}:", ""
        yield from _grouped([Row(kind[len(shared) :], method) for kind, method in alike], depth + 1)


def _wrapped(depth: int, kind: str, method: str) -> Iterator[str]:
    indent = "  " * depth
    left = textwrap.wrap(
        kind, _KIND_WIDTH, initial_indent=indent, subsequent_indent=indent + "    "
    )
    right = textwrap.wrap(method, _METHOD_WIDTH, subsequent_indent="    ")
    for start, end in zip_longest(left, right, fillvalue=""):
        yield f"{start:{_KIND_WIDTH}} | {end}"

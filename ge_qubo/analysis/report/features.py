"""An algorithm's choices and numbers, read from its text alone, so that a plugin need not load."""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from lark import Token, Tree

from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.language.syntax import read_tree
from ge_qubo.algorithms.language.terms import Term
from ge_qubo.errors import InputError

OUTERMOST = "outermost component"


class Features(NamedTuple):
    """A part goes by its component's name, as `SA`. A second of that name is `SA#2`."""

    parts: tuple[str, ...]
    options: dict[str, str]  # as {"SA.schedule": "linear"}
    numbers: dict[str, Size]  # as {"SA.hot": 0.2, "TS.tenure": n/100}


@lru_cache(maxsize=4096)
def features_of(text: str) -> Features:
    try:
        tree = read_tree(text, "component")
    except InputError:
        return Features((), {}, {})
    seen: Counter[str] = Counter()
    parts, options, numbers = [], {OUTERMOST: str(tree.children[0])}, {}
    for node in tree.iter_subtrees_topdown():
        if node.data != "component":
            continue
        name, *arguments = node.children
        seen[str(name)] += 1
        parts.append(part := f"{name}#{seen[str(name)]}".removesuffix("#1"))
        siblings: dict[str, Term] = {}  # so that `cold=hot*0.2` is a number too
        for argument in arguments:
            if isinstance(argument, Tree) and argument.data != "component":
                key, value = argument.children
                if argument.data == "condition":
                    options[f"{part}.feature"] = str(key)
                if set((size := Size(value).given(siblings)).names) <= {"n"}:
                    numbers[f"{part}.{key}"], siblings[str(key)] = size, size.term
                else:  # a word, or a formula that has no one value
                    options[f"{part}.{key}"] = str(value if isinstance(value, Token) else size)
    return Features(tuple(parts), options, numbers)


def value_at(size: Size, n: int) -> float:
    """On an instance of `n` variables, with each `rand` at its middle."""
    return float(size.values({"n": n}, lambda: 0.5))


def changes(before: str, after: str) -> list[str]:
    """What turns one algorithm into another, in words. Parameters of new parts are left out."""
    old, new = features_of(before), features_of(after)
    told = [
        f"{verb} {', '.join(parts)}"
        for verb, parts in (
            ("adds", [part for part in new.parts if part not in old.parts]),
            ("drops", [part for part in old.parts if part not in new.parts]),
        )
        if parts
    ]
    if not told and old.parts != new.parts:
        told = ["rearranges its parts"]
    was, now = ({**each.options, **each.numbers} for each in (old, new))
    changed = (key for key in now if key != OUTERMOST and was.get(key, now[key]) != now[key])
    return told + [f"{key} {was[key]} \N{RIGHTWARDS ARROW} {now[key]}" for key in changed]


def structure_of(text: str) -> str:
    """The text without its parameters."""

    def written(node: Tree[Token]) -> str:
        parts = [written(c) for c in node.children if isinstance(c, Tree) and c.data == "component"]
        return f"{node.children[0]}({', '.join(parts)})" if parts else str(node.children[0])

    return written(read_tree(text, "component"))

"""An algorithm's choices and numbers, read from its text alone, so that a plugin need not load."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.language.terms import Term
from ge_qubo.errors import InputError

OUTERMOST = "outermost component"
_SETTING = re.compile(r"\s*([\w-]+)\s*([=<])\s*(.*?)\s*", re.DOTALL)


class Features(NamedTuple):
    """A part goes by its component's name, as `SA`. A second of that name is `SA#2`."""

    parts: tuple[str, ...]
    options: dict[str, str]  # as {"SA.schedule": "linear"}
    numbers: dict[str, Size]  # as {"SA.hot": 0.2, "TS.tenure": n/100}


class _Part(NamedTuple):
    name: str
    children: list["_Part"]
    settings: list[tuple[str, ...]]  # each a key, `=` or `<`, and a value as it is written

    def with_descendants(self) -> Iterator["_Part"]:
        yield self
        for child in self.children:
            yield from child.with_descendants()

    @property
    def structure(self) -> str:
        inner = ", ".join(child.structure for child in self.children)
        return f"{self.name}({inner})" if inner else self.name


def _part(text: str) -> _Part:
    """Of a journal's text, which is valid. A report reads thousands, too many for the parser."""
    name, _, inner = text.strip().partition("(")
    part, depth, start = _Part(name.strip(), [], []), 0, 0
    for mark in re.finditer(r"[(),]", inner):
        if depth == 0 and mark[0] != "(":
            argument, start = inner[start : mark.start()], mark.end()
            if setting := _SETTING.fullmatch(argument):
                part.settings.append(setting.groups())
            elif argument.strip():
                part.children.append(_part(argument))
        depth += (mark[0] == "(") - (mark[0] == ")")
    return part


@lru_cache(maxsize=2**14)
def _value(written: str) -> Size | str:
    """The text itself if it is no formula."""
    with suppress(ValueError):
        return Size(float(written))
    with suppress(InputError):
        return Size(written)
    return written


@lru_cache(maxsize=4096)
def features_of(text: str) -> Features:
    outermost, seen = _part(text), Counter[str]()
    parts, options, numbers = [], {OUTERMOST: outermost.name}, {}
    for name, _, settings in outermost.with_descendants():
        seen[name] += 1
        parts.append(part := f"{name}#{seen[name]}".removesuffix("#1"))
        siblings: dict[str, Term] = {}  # so that `cold=hot*0.2` is a number too
        for key, sign, written in settings:
            if sign == "<":
                options[f"{part}.feature"] = key
            size = _value(written)
            if isinstance(size, Size) and size.names:
                size = size.given(siblings)
            if isinstance(size, Size) and set(size.names) <= {"n"}:
                numbers[f"{part}.{key}"], siblings[key] = size, size.term
            else:  # a word, or a formula that has no one value
                options[f"{part}.{key}"] = written if written.isidentifier() else str(size)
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
    return _part(text).structure

"""The syntax of algorithm text."""

import re
from functools import cache

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from ge_qubo.errors import InputError

MAX_BRACKETS = 200
MAX_LENGTH = 200_000

_SYNTAX = r"""
    component: NAME ("(" (_argument ("," _argument)* ","?)? ")")?
    _argument: component | parameter | condition
    parameter: NAME "=" sum
    condition: NAME "<" sum

    ?sum: product | sum (PLUS | MINUS) product -> operation
    ?product: factor | product (TIMES | OVER) factor -> operation
    ?factor: atom | atom POWER factor -> operation
           | MINUS factor -> negation
    ?atom: NUMBER | WORD | "(" sum ")"
         | WORD "(" sum ("," sum)* ")" -> call

    NAME: /[A-Za-z][A-Za-z0-9_-]*/
    WORD: /[A-Za-z]\w*/
    NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?/
    PLUS: "+"
    MINUS: "-"
    TIMES: "*"
    OVER: "/"
    POWER.2: "^" | "**"
    %ignore /\s+/
    %ignore /#[^\n]*/
"""


@cache
def _parser() -> Lark:
    return Lark(_SYNTAX, parser="lalr", start=["component", "sum"])


def read_tree(text: str, start: str, source: str | None = None) -> Tree[Token]:
    _check_limits(text, source)
    try:
        return _parser().parse(text, start=start)
    except UnexpectedInput as error:
        raise InputError(_describe(error), source, max(error.line, 1)) from None


def _describe(error: UnexpectedInput) -> str:
    if isinstance(error, UnexpectedCharacters):
        found = error.char
    elif isinstance(error, UnexpectedToken) and error.token.type != "$END":
        found = str(error.token)
    else:
        return "the algorithm ends too early. Is a closing bracket or a value missing?"
    return (
        f"unexpected {found!r} at column {error.column}. "
        "Write NAME(component, ..., parameter=value), as in ILS(STS, RANDOM(UNIFORM), rounds=5)."
    )


def _check_limits(text: str, source: str | None) -> None:
    if len(text) > MAX_LENGTH:
        raise InputError(f"algorithm text may have at most {MAX_LENGTH:,} characters.", source)
    if text.count("(") <= MAX_BRACKETS:
        return
    depth = 0
    for match in re.finditer(r"#[^\n]*|[()]", text):
        depth += {"(": 1, ")": -1}.get(match[0], 0)
        if depth > MAX_BRACKETS:
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(f"brackets may nest at most {MAX_BRACKETS} deep.", source, line)

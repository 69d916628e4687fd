"""Reads BNF text into a `Grammar`, or says on which line it is wrong."""

import re
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import accumulate, pairwise
from math import inf

from lark import Lark, Token, UnexpectedCharacters, UnexpectedInput

from ge_qubo.errors import InputError, did_you_mean
from ge_qubo.grammar.ranges import Range
from ge_qubo.grammar.rules import Alternative, Grammar, Ref, Symbol

MAX_CHARACTERS = 200_000
MAX_RULES = 300
MAX_BOUND = 50
MAX_SYMBOLS = 200  # in an alternative
MAX_SMALLEST = 1000  # codons in an alternative's shortest text; `tune: default` must fit
_LARGEST_BOUND = 1e15  # integers stay exact as floats

_RANGE_KINDS = ("int", "real", "logint", "logreal")
_WORD = r"[A-Za-z_]\w*(?:-[A-Za-z](?!\w*\s*\[)\w*)*"
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_SIGN = r"[<>]=?|\*\*|[-+*\/^(),=]"
TOKEN = re.compile(f"{_WORD}|{_NUMBER}|{_SIGN}")

# A rule's name starts right after its `<`, which tells it from the `<` of a comparison.
_SYNTAX = rf"""
    start: rule+
    rule: HEAD (BAR | REF | RANGE | QUOTE | TEXT)*

    HEAD.3: /<[A-Za-z_][\w -]*>\s*(\{{[^{{}}\n]*\}}\s*)?::=/
    REF.2: /<[A-Za-z_][\w -]*>/
    RANGE.1: /[A-Za-z]+[ \t]*\[[^\[\]\n]*\]/
    TEXT: /{TOKEN.pattern}/
    QUOTE: /["'\u2018\u2019\u201c\u201d]/
    BAR: "|"

    %ignore /\s+/
    %ignore /#[^\n]*/
"""
_SHAPE = "A rule looks like <name> ::= this | that, and a number like int[1, 50] or real[0, 1]."


def read_grammar(text: str, source: str | None = None) -> Grammar:
    """The grammar in `text`. Raises `InputError`, with `source` and the line, if it is faulty."""
    try:
        grammar = _grammar(text, source)
        _check_references(grammar)
        _check_endings(grammar)
    except InputError as error:
        raise InputError(error.cause, source, error.line) from None
    return grammar


@cache
def _parser() -> Lark:
    return Lark(_SYNTAX, parser="lalr", lexer="basic")


def _grammar(text: str, source: str | None) -> Grammar:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"a grammar may have at most {MAX_CHARACTERS:,} characters.")
    try:
        tree = _parser().parse(text)
    except UnexpectedCharacters as error:
        raise InputError(f"unexpected {error.char!r}. {_SHAPE}", line=error.line) from None
    except UnexpectedInput as error:
        line = max(error.line, 1)
        raise InputError(f"the grammar must begin with a rule. {_SHAPE}", line=line) from None
    rules: dict[str, tuple[Alternative, ...]] = {}
    bounds: dict[str, int] = {}
    for rule in tree.iter_subtrees_topdown():
        if rule.data != "rule":
            continue
        head, *body = (token for token in rule.children if isinstance(token, Token))
        name = _rule_name(head)
        if name in rules:
            raise InputError(f"<{name}> is defined twice. Join the two with |.", line=head.line)
        if len(rules) == MAX_RULES:
            raise InputError(f"a grammar may have at most {MAX_RULES} rules.", line=head.line)
        rules[name] = _weighted([_alternative(tokens) for tokens in _split(head, body)])
        if written := re.search(r"\{(.*)\}", head):
            bounds[name] = _bound(written[1].strip(), name, head.line)
    return Grammar(rules, source, bounds)


def _bound(written: str, rule: str, line: int | None) -> int:
    if not (re.fullmatch(r"[0-9]{1,3}", written) and 1 <= int(written) <= MAX_BOUND):
        cause = f"a bound is a whole number from 1 to {MAX_BOUND}, as in <{rule}>{{5}} ::= ..."
        raise InputError(cause, line=line)
    return int(written)


def _rule_name(token: Token) -> str:
    return token[1 : token.index(">")].strip()


def _split(head: Token, body: list[Token]) -> list[list[Token]]:
    """The tokens between bars. A bar may end one line, begin the next, or both."""
    groups: list[list[Token]] = [[]]
    empty = f'<{_rule_name(head)}> has an empty alternative. Fill it, or write "" for nothing.'
    for before, token in pairwise([head, *body]):
        if token.type != "BAR":
            groups[-1].append(token)
        elif groups[-1]:
            groups.append([])
        elif before.type == "BAR" and before.line == token.line:
            raise InputError(empty, line=token.line)
    if not groups[-1]:
        raise InputError(empty, line=[head, *body][-1].line)
    return groups


def _alternative(tokens: list[Token]) -> Alternative:
    line = tokens[0].line or 1
    tokens = [token for token in tokens if token.type != "QUOTE"]
    if len(tokens) > MAX_SYMBOLS:
        raise InputError(f"an alternative may have at most {MAX_SYMBOLS} symbols.", line=line)
    depths = list(accumulate(((token == "(") - (token == ")") for token in tokens), initial=0))
    if min(depths) < 0 or depths[-1]:
        raise InputError("the parentheses of this alternative do not balance.", line=line)
    template = ""
    for before, token in pairwise([None, *tokens]):
        if before and token:
            touching = before.end_pos == token.start_pos
            joinable = any(re.fullmatch(_SIGN, side) for side in (before, token))
            template += "" if touching and joinable else " "
        template += token if token and token.type == "TEXT" else "{}"
    return Alternative(tuple(map(_symbol, tokens)), template, line)


def _symbol(token: Token) -> Symbol:
    if token.type == "REF":
        return Ref(_rule_name(token))
    return _range(token) if token.type == "RANGE" else str(token)


def _range(token: Token) -> Range:
    def wrong(cause: str) -> InputError:
        return InputError(f"{token}: {cause}", line=token.line)

    kind, bounds = (part.strip() for part in token[:-1].lower().split("["))
    if kind not in _RANGE_KINDS:
        raise wrong(f"the ranges are {', '.join(_RANGE_KINDS)}.{did_you_mean(kind, _RANGE_KINDS)}")
    try:
        low, high = map(float, bounds.split(","))
    except ValueError:
        raise wrong(f"a range takes two numbers, as in {kind}[1, 50].") from None
    span = Range(kind, low, high)
    if not (abs(low) <= _LARGEST_BOUND and abs(high) <= _LARGEST_BOUND):
        raise wrong(f"the bounds must be finite, and at most {_LARGEST_BOUND:g}.")
    if low > high:
        raise wrong("the lower bound comes first.")
    if span.whole and not (low.is_integer() and high.is_integer()):
        raise wrong(f"the bounds must be whole numbers. Or use {kind.replace('int', 'real')}.")
    if span.logarithmic and low <= 0:
        raise wrong(f"a log scale needs positive bounds. Or use {kind.removeprefix('log')}.")
    return span


def _weighted(alternatives: list[Alternative]) -> tuple[Alternative, ...]:
    """Repeats become one heavier alternative, so that a mutation always changes something."""
    weights = Counter(alternative.symbols for alternative in alternatives)
    first = {alternative.symbols: alternative for alternative in reversed(alternatives)}
    return tuple(replace(first[symbols], weight=weight) for symbols, weight in weights.items())


def _check_references(grammar: Grammar) -> None:
    for alternatives in grammar.rules.values():
        for alternative in alternatives:
            for ref in alternative.refs:
                if ref not in grammar.rules:
                    hint = did_you_mean(f"<{ref}>", (f"<{rule}>" for rule in grammar.rules))
                    raise InputError(f"no rule defines <{ref}>.{hint}", line=alternative.line)


def _check_endings(grammar: Grammar) -> None:
    # Rules that reach least come first: the fault is theirs, not that of the rules above them.
    rules = sorted(grammar.rules, key=lambda rule: len(grammar.reach[rule]))
    for rule in rules:
        if min(grammar.sizes[rule]) == inf:
            raise InputError(
                f"<{rule}> never ends. Give it an alternative that does not lead back to it.",
                line=grammar.rules[rule][0].line,
            )
    for rule in rules:
        for alternative, size in zip(grammar.rules[rule], grammar.sizes[rule], strict=True):
            if size > MAX_SMALLEST:
                raise InputError(
                    f"<{rule}> nests too much: even its shortest text takes more than "
                    f"{MAX_SMALLEST} rules and ranges.",
                    line=alternative.line,
                )

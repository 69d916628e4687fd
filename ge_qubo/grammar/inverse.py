"""From text back to a genotype.

A grammar may write parameters in any order or leave them out, so components are matched in order
and parameters by name. Where the grammar cannot give a parameter its value, the nearest it can
give stands in, so that an algorithm from outside the grammar still has relatives inside it.
A number that one side writes as a multiple of another, as in `cold=hot*0.1`, is converted.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ge_qubo.grammar.bnf import TOKEN
from ge_qubo.grammar.keywords import Keyword, with_keywords
from ge_qubo.grammar.mapping import Derivation, Domain, Mapper, plainest
from ge_qubo.grammar.ranges import Range
from ge_qubo.grammar.rules import Grammar, Ref, Symbol

_NO_CALL = -1


class _Match(NamedTuple):
    misfit: float = 0.0  # lower is nearer: exact parameters lower it, and stand-ins raise it
    codons: tuple[float, ...] = ()  # depth first

    def then(self, other: "_Match") -> "_Match":
        return _Match(self.misfit + other.misfit, self.codons + other.codons)


Matches = dict[int, _Match]  # the best match that ends at each word


def nearest_derivation(mapper: Mapper, text: str) -> Derivation | None:
    """None if the grammar has no sentence with these components within the depth limit."""
    try:
        match = _Matcher(mapper.grammar, TOKEN.findall(text)).whole([Ref(mapper.grammar.start)])
    except RecursionError:
        return None
    if match is None:
        return None
    codons = iter(match.codons)

    def replay(gene: str, domain: Domain) -> float:
        codon = next(codons)
        if not isinstance(domain, Range) and codon not in domain.alternatives:
            raise LookupError
        return codon

    try:
        return mapper.derive({}, replay)
    except LookupError:
        return None


class _Matcher:
    """A chart parser over the words of a text, apart from its parameters.

    Parentheses are not matched as words. They only show which component, or `call`, a parameter
    belongs to.
    """

    def __init__(self, grammar: Grammar, tokens: Sequence[Symbol]) -> None:
        self.grammar = grammar
        self.words: list[str] = []
        self.values: dict[tuple[int, str], _Matcher] = {}  # by the word that owns it, and by name
        self.chart: dict[tuple[str, int, int], Matches] = {}
        calls = [_NO_CALL]
        for item in with_keywords(tokens):
            if isinstance(item, Keyword):
                self.values[calls[-1], item.name] = _Matcher(grammar, item.value)
            elif item == "(":
                calls.append(len(self.words) - 1)
            elif item == ")":
                calls = calls[:-1] or calls
            elif item != ",":
                self.words.append(str(item).lower())

    def whole(self, symbols: Sequence[Symbol]) -> _Match | None:
        return self._sequence(symbols, 0, _NO_CALL).get(len(self.words))

    def _sequence(self, symbols: Sequence[Symbol], start: int, call: int) -> Matches:
        states: dict[tuple[int, tuple[int, ...]], _Match] = {(start, (call,)): _Match()}
        for item in with_keywords(symbols):
            before, states = states, {}
            for (at, calls), so_far in before.items():
                open_calls = (
                    (*calls, at - 1) if item == "(" else calls[: -1 if item == ")" else None]
                )
                for end, match in self._item(item, at, calls[-1]).items():
                    longer = so_far.then(match)
                    states[end, open_calls] = min(longer, states.get((end, open_calls), longer))
        return {at: match for (at, _), match in states.items()}

    def _item(self, item: Symbol | Keyword, at: int, call: int) -> Matches:
        if isinstance(item, Keyword):
            return {at: self._keyword(item, call)}
        if isinstance(item, Ref):
            return self._rule(item.rule, at, call)
        if isinstance(item, Range):
            signed = self.words[at : at + 1] == ["-"]
            end = at + 1 + signed
            value = _number("".join(self.words[at:end]))
            if value is None:
                return {}
            nearest = item.nearest(value)
            return {end: _Match(0 if nearest == value else 1.5, (nearest,))}
        if item in ("(", ")", ","):
            return {at: _Match()}
        word = "".join(self.words[at : at + 1])
        same = word == item.lower() or (
            _number(word) is not None and _number(word) == _number(item)
        )
        return {at + 1: _Match()} if same else {}

    def _keyword(self, keyword: Keyword, call: int) -> _Match:
        value = self.values.get((call, keyword.name))
        if value and (match := value.whole(keyword.value)):
            # Better than leaving the parameter to its default, and a formula better than a word.
            return _Match(-1 - (len(value.words) - 1) / 1024).then(match)
        for words in self._other_spellings(keyword, call):
            if match := _Matcher(self.grammar, words).whole(keyword.value):
                return _Match(-0.9).then(match)  # rounded, so not quite as good as the text's own
        return _Match(1, self._plainest(keyword.value))

    def _other_spellings(self, keyword: Keyword, call: int) -> Iterator[list[str]]:
        """A parameter's number written out, and relative to each other that the grammar names."""
        if not (number := self._value_of(keyword.name, call)):
            return
        if len(self.values[call, keyword.name].words) > 1:
            yield [f"{number:.3g}"]
        for name in (symbol.lower() for symbol in keyword.value if isinstance(symbol, str)):
            if base := self._value_of(name, call, relative=False):
                yield [name, "*", f"{number / base:.3g}"]
                yield [f"{number / base:.3g}", "*", name]
                yield [name, "/", f"{base / number:.3g}"]

    def _value_of(self, name: str, call: int, relative: bool = True) -> float | None:
        """The number that the text gives a parameter: plainly, or `relative` to a plain one."""
        words = self.values[call, name].words if (call, name) in self.values else []
        if len(words) == 3 and relative:
            left, right = (
                _number(word) or self._value_of(word, call, False) for word in words[::2]
            )
            if left and right:
                return {"*": left * right, "/": left / right}.get(words[1])
        return _number(words[0]) if len(words) == 1 else None

    def _rule(self, rule: str, at: int, call: int) -> Matches:
        if (rule, at, call) in self.chart:
            return self.chart[rule, at, call]
        best = self.chart[rule, at, call] = {}
        while True:  # a left-recursive rule gets further each time round
            known = len(best)
            for index, alternative in enumerate(self.grammar.rules[rule]):
                for end, match in self._sequence(alternative.symbols, at, call).items():
                    if end not in best or match.misfit < best[end].misfit:
                        best[end] = _Match(0, (index,)).then(match)
            if len(best) == known:
                return best

    def _plainest(self, symbols: Sequence[Symbol]) -> tuple[float, ...]:
        codons: list[float] = []
        for symbol in symbols:
            if isinstance(symbol, Range):
                codons.append(plainest("", symbol))
            elif isinstance(symbol, Ref):
                index = self.grammar.smallest[symbol.rule][0]
                codons += [index, *self._plainest(self.grammar.rules[symbol.rule][index].symbols)]
        return tuple(codons)


def _number(word: str) -> float | None:
    try:
        return float(word) if word.lstrip("-")[:1] in "0123456789." else None
    except ValueError:
        return None

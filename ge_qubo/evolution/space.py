"""A design space: a grammar whose sentences are known to be algorithms."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from math import inf
from os import PathLike
from pathlib import Path
from random import Random

from ge_qubo.algorithms.components.combinators import leaf_for
from ge_qubo.algorithms.language.notation import Algorithm, parse
from ge_qubo.algorithms.language.registry import registry
from ge_qubo.errors import InputError, did_you_mean
from ge_qubo.evolution.branches import FeatureValues, pruned, restored
from ge_qubo.evolution.niches import Region, branching, partition
from ge_qubo.evolution.variation import drawing
from ge_qubo.grammar.bnf import read_grammar
from ge_qubo.grammar.checking import check_sentences
from ge_qubo.grammar.inverse import nearest_derivation
from ge_qubo.grammar.mapping import Derivation, Mapper
from ge_qubo.grammar.rules import Grammar
from ge_qubo.grammar.structures import count_structures
from ge_qubo.model.features import FEATURES
from ge_qubo.resources import shipped
from ge_qubo.text import read_text

log = logging.getLogger(__name__)

DEFAULT_DEPTH = 3
MAX_DEPTH = 10
# These win over a file of the same name.
_SHIPPED = {"default": "grammar.bnf"} | {
    name: f"grammars/{name}.bnf" for name in ("2018", "2023", "formulas")
}
_ATTEMPTS, _PROBES, _UNLIMITED = 100, 10, 10**6


@dataclass(frozen=True)
class Space:
    source_text: str
    mapper: Mapper
    tuned: Algorithm | None = None  # the algorithm whose numbers the grammar varies, if it is such

    def judged_part(self, algorithm: Algorithm, instances: Sequence[FeatureValues]) -> Algorithm:
        """Cuts the branches that no instance takes or, in tuning, resets them to the original's."""
        if self.tuned is None:
            return pruned(algorithm, instances)
        return restored(algorithm, self.tuned, instances)

    def derivation_of(self, text: str) -> Derivation | None:
        """The derivation of the nearest sentence, at any depth: the limit is for breeding."""
        return nearest_derivation(self._unlimited, text)

    def niches(self, cases: Sequence[FeatureValues], most: int) -> Region:
        """Splits the cases into up to `most` niches. In tuning, by the algorithm's own branches."""
        if self.tuned is None:
            return partition(cases, most, self._can_choose)
        tree = branching(self.tuned, cases)
        return tree if len(list(tree.niches())) <= most else Region(tree.cases)

    def _can_choose(self, tree: Region) -> bool:
        """Whether the grammar can write these conditions, around any of its algorithms."""
        for branch in self._plain_samples:
            derivation = self.derivation_of(text := tree.written(branch))
            if derivation is None or parse(derivation.sentence).text != parse(text).text:
                return False
        return True

    @cached_property
    def _unlimited(self) -> Mapper:
        return Mapper(replace(self.mapper.grammar, bounds={}), _UNLIMITED, _UNLIMITED)

    @cached_property
    def _plain_samples(self) -> list[str]:
        """A short algorithm from the first and from the last branch of an IF, which may differ."""
        ends = [dict.fromkeys(FEATURES, value) for value in (0.0, inf)]
        samples = list(islice(self.samples(0), _PROBES))
        return [min((leaf_for(each, end).text for each in samples), key=len) for end in ends]

    @property
    def structures(self) -> int | None:
        """Distinct component trees, parameters ignored. None if recursion leaves no bound.

        An outermost IF that may hold itself is left out, so the count is that of one branch.
        Raises `TooIntricateError` if the count would take too long. A search never needs it.
        """
        start, rules = self.mapper.grammar.start, self.mapper.grammar.rules
        plain = [each for each in rules[start] if each.symbols[0] != "IF" or start not in each.refs]
        return count_structures(Grammar({**rules, start: tuple(plain)}), registry)

    def samples(self, seed: int) -> Iterator[Algorithm]:
        """Algorithms drawn by the grammar's weights, without end."""
        draw, refused = drawing(Random(f"samples {seed}")), 0
        while True:
            try:
                yield parse(self.mapper.derive({}, draw).sentence)
                refused = 0
            except InputError as error:  # parts that are each allowed, but not together
                refused += 1
                if refused == _ATTEMPTS:
                    raise InputError(error.cause, self.mapper.grammar.source) from None


def load_space(
    spec: str | int | PathLike[str] = "default",
    base: Path | None = None,
    depth: int = DEFAULT_DEPTH,
) -> Space:
    """The space of a shipped grammar, by name, or of a file, relative to `base`."""
    name = str(spec)
    if name in _SHIPPED and not isinstance(spec, PathLike):
        path = shipped(_SHIPPED[name])
        text = read_text(path)
        # Our tests check its sentences, which takes seconds.
        return Space(text, Mapper(read_grammar(text, str(path)), _checked(depth)))
    path = (base or Path()) / Path(name).expanduser()
    if not path.exists():
        raise InputError(
            f"no such grammar. Give a file, or one of {', '.join(_SHIPPED)}."
            f"{did_you_mean(name, _SHIPPED)}",
            path,
        )
    return space_from_text(read_text(path), str(path), depth)


def space_from_text(text: str, source: str | None = None, depth: int = DEFAULT_DEPTH) -> Space:
    grammar = read_grammar(text, source)
    check_sentences(grammar, parse)
    for rule, alternatives in grammar.rules.items():
        if rule not in grammar.reach[grammar.start]:
            cause = (
                f"<{rule}> is never used: the first rule, <{grammar.start}>, does not lead to it."
            )
            log.warning("%s", InputError(cause, source, alternatives[0].line))
    return Space(text, Mapper(grammar, _checked(depth)))


def _checked(depth: int) -> int:
    if not 1 <= depth <= MAX_DEPTH:
        raise InputError(f"the depth limit must be from 1 to {MAX_DEPTH}, not {depth}.")
    return depth

"""Texts as arrays of words or tokens, so that Python looks only at each distinct one."""

import re
from collections.abc import Callable, Sequence
from itertools import chain, compress, islice

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.problem.labelled import first_seen

NUMBER = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
BREAK = "\0"  # a word that no text holds
_CHUNK = re.compile(r".{1,1000000}\S*", re.DOTALL)


def numbered_words(text: str) -> tuple[list[str], np.ndarray]:
    """The distinct words, and the place of each word of the text among them."""
    return first_seen(chain.from_iterable(chunk[0].split() for chunk in _CHUNK.finditer(text)))


class Tokens:
    """The numbers, names and single signs of many short texts, with a BREAK around each text.

    Each token has one letter as its kind: `x` for a name, `2` for that digit, `0` for any other
    number, and otherwise the sign itself. So a regular expression on `kinds` is a grammar.
    `error` makes the exception for a cause, a text's number and a position in that text.
    """

    def __init__(
        self, texts: Sequence[str], name: str, error: Callable[[str, int, int], InputError]
    ) -> None:
        self._texts, self._error, self._name = texts, error, re.compile(name)
        self._pattern = rf"{NUMBER}|{name}|\S"
        words, order = numbered_words(f" {BREAK} ".join(["", *texts, ""]))
        # Most words are one token, but `-2x` is three. A space ends those of each word.
        pieces = re.findall(f" |{self._pattern}", " ".join(["", *words, ""]))
        self.spellings, codes = first_seen(pieces)
        spaces = np.flatnonzero(codes == 0)
        ends, lengths = spaces[1:][order], (np.diff(spaces) - 1)[order]
        self.codes = codes[np.arange(lengths.sum()) + (ends - lengths.cumsum()).repeat(lengths)]
        letters = "".join(map(self._kind, self.spellings)).encode("ascii", "replace")
        self._letters = np.frombuffer(letters, np.uint8)
        self.kinds = self._letters[self.codes].tobytes()
        self.owners = self.are(BREAK).cumsum(dtype=np.int32) - 1  # the number of each one's text

    def _kind(self, token: str) -> str:
        if token[0] in "0123456789." and token != ".":
            return "2" if token == "2" else "0"
        return "x" if len(token) > 1 or (token != BREAK and self._name.match(token)) else token

    def are(self, kinds: str) -> np.ndarray:
        """Whether each token is of one of these kinds."""
        table = bytes(chr(letter) in kinds for letter in range(256))
        return np.frombuffer(self.kinds.translate(table), bool)

    def follow(self, kinds: str) -> np.ndarray:
        return np.roll(self.are(kinds), 1)

    def names(self) -> tuple[list[str], np.ndarray]:
        """In order of appearance, and for each token that is one, its place among them."""
        is_name = self._letters == ord("x")
        return list(compress(self.spellings, is_name.tolist())), (is_name.cumsum() - 1)[self.codes]

    def values(self, parse: Callable[[str], float]) -> np.ndarray:
        """Each token's value, which is 1 if it is no number.

        They are doubles if those can add them exactly, and else Python's numbers, from `parse`.
        """
        numbers = np.flatnonzero((self._letters == ord("0")) | (self._letters == ord("2"))).tolist()
        values = np.ones(len(self.spellings))
        values[numbers] = [float(self.spellings[k]) for k in numbers]
        if values.max() >= 2**53 / len(self.codes):
            values = np.ones(len(values), object)
            for k in numbers:
                try:
                    values[k] = parse(self.spellings[k])
                except InputError as fault:
                    raise self.error(fault.cause, int(np.argmax(self.codes == k))) from None
        return values[self.codes]

    def signs(self, places: np.ndarray) -> np.ndarray:
        """1 or -1, by the plus and minus signs right before each of these tokens."""
        minuses = self.are("-").cumsum(dtype=np.int32)
        earlier = np.maximum.accumulate(np.where(self.are("+-"), 0, minuses))
        return 1 - 2 * ((minuses - earlier)[places - 1] % 2)

    def error(self, cause: str, token: int, quoting: bool = False) -> InputError:
        """At a token, or for a BREAK at its text's end. `quoting` adds the rest of its line."""
        owner = int(self.owners[token - 1])
        text, before = self._texts[owner], token - 1 - int(np.searchsorted(self.owners, owner))
        found = next(islice(re.finditer(self._pattern, text), before, None), None)
        position = found.start() if found else len(text.rstrip())
        line = text[position : position + 30].partition("\n")[0]
        return self._error(f"{cause}, but found {line!r}" if quoting else cause, owner, position)

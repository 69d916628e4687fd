"""Names that LP's syntax would take apart, such as `a-b` and `2a`. Gurobi and PuLP write them.

Those programs put spaces around every name. So each such word is swapped for an alias before the
text is parsed, and swapped back in the labels and the messages.
"""

import re
from collections import Counter
from itertools import chain, filterfalse

from ge_qubo.formats.readers.lp_expressions import NAME, WORD, Fault
from ge_qubo.formats.readers.lp_sections import Section
from ge_qubo.formats.text.lines import is_number

_COMMENT = re.compile(r"\\\*[^\\]*?\*\\|\\.*")
_PLAIN = re.compile(r"[^\W\d][\w(),.]*+(?:\[[\w,.]*+\])?")
_NO_NAME = re.compile(r"[-+*^/:\[\]]+|.*(?:[<=]|(?<!-)>).*")  # an arc such as a->b is a name
_MARK = "\N{WHITE SQUARE WITH CENTRE VERTICAL LINE}"
_RENAME = "rename it with letters, digits and underscores"


def without_comments(text: str) -> str:
    return _COMMENT.sub(lambda found: "\n" * found[0].count("\n") or " ", text)


def check_backslashes(text: str, error: Fault) -> None:
    """Refuse a name with a backslash, which would make a comment of the rest of its line.

    Unlike a comment's first word, a name comes again where its type is declared.
    """
    words = list(re.finditer(r"\n([^\\\n]*+)(\\\w\S*)", text)) if "\\" in text else []
    counts = Counter(word[2] for word in words)
    for word in words:
        if counts[word[2]] > 1 and word[1].strip():
            cure = f"if it is in a name, {_RENAME}; if not, put a space after it"
            raise error(f"the backslash of {word[2]:.40} starts a comment: {cure}", word.start(2))


class Aliases:
    """Swaps the awkward names of one file for aliases, and back."""

    def __init__(self, text: str, sections: list[Section], by_gurobi: bool, error: Fault) -> None:
        """Find the names that need an alias. Raises InputError for one that stays ambiguous."""
        declared, others = _declared(text, sections, error), []
        if by_gurobi or declared:
            words = {w for _, start, end in sections for w in text[start:end].split()} - declared
            others = sorted(filterfalse(_PLAIN.fullmatch, words))
            others = [word for word in others if not (is_number(word) or word.endswith(":"))]
        if by_gurobi:  # its continuous variables are declared nowhere
            declared |= {word for word in others if re.match(r"(?![-+]inf).*[^\W\d]", word)}
        awkward = sorted(filterfalse(re.compile(NAME).fullmatch, declared))
        self.aliases = {name: f"{_MARK}{k}{_MARK}" for k, name in enumerate(awkward)}
        self.names = {alias: name for name, alias in self.aliases.items()}
        for word in (word for word in others if word not in declared):
            if name := next((name for name in awkward if name in word), None):
                cure = f"put spaces around the name, or {_RENAME}"
                raise error(f"{word!r:.40} may hold the name {name!r:.40}; {cure}", text.find(word))

    def hidden(self, text: str) -> str:
        return WORD.sub(lambda w: self.aliases.get(w[0], w[0]), text) if self.aliases else text

    def shown(self, text: str) -> str:
        if _MARK not in text:
            return text
        return re.sub(rf"{_MARK}\d+{_MARK}", lambda w: self.names.get(w[0], w[0]), text)


def _declared(text: str, sections: list[Section], error: Fault) -> set[str]:
    """The names of the binary and the integer variables, except those that are plainly names."""
    unusual = set()
    for kind in ("binary", "integer"):
        spans = [(start, end) for each, start, end in sections if each == kind]
        counts = Counter(chain.from_iterable(text[start:end].split() for start, end in spans))
        unusual.update(odd := list(filterfalse(_PLAIN.fullmatch, counts)))
        if word := next((w for w in odd if _NO_NAME.fullmatch(w) or is_number(w)), None):
            cause = f"expected a variable, but found {word!r:.40}; if it is one, {_RENAME}"
        elif counts.total() > len(counts):  # Gurobi lets two variables share a name
            [(word, _)] = counts.most_common(1)
            cure = "give each variable a name of its own, and list it once"
            cause = f"{word!r:.40} is declared twice; {cure}"
        else:
            continue
        uses = (found for span in spans for found in WORD.finditer(text, *span))
        raise error(cause, max(found.start() for found in uses if found[0] == word))
    return unusual

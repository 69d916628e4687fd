"""Names that LP's syntax would take apart, such as `a-b` and `2a`. Gurobi and PuLP write them.

Those programs put spaces around every name. So each such word is swapped for an alias before the
text is parsed, and swapped back in the labels and the messages.
"""

import re
from collections import Counter

from ge_qubo.formats.readers.lp_expressions import NAME, WORD, Fault
from ge_qubo.formats.readers.lp_sections import Section
from ge_qubo.formats.text.lines import is_number

_COMMENT = re.compile(r"\\\*[^\\]*?\*\\|\\.*")
_NO_NAME = re.compile(r"[-+*^/:\[\]]+|.*(?:[<=]|(?<!-)>).*")  # an arc such as a->b is a name
_MARK = "\N{WHITE SQUARE WITH CENTRE VERTICAL LINE}"
_RENAME = "rename it with letters, digits and underscores"


def without_comments(text: str) -> str:
    return _COMMENT.sub(lambda found: "\n" * found[0].count("\n") or " ", text)


def check_backslashes(text: str, error: Fault) -> None:
    """Refuse a name with a backslash, which would make a comment of the rest of its line.

    Unlike a comment's first word, a name comes again where its type is declared.
    """
    words = list(re.finditer(r"(?m)^([^\\\n]*)(\\\w\S*)", text))
    counts = Counter(word[2] for word in words)
    for word in words:
        if counts[word[2]] > 1 and word[1].strip():
            cure = f"if it is in a name, {_RENAME}; if not, put a space after it"
            raise error(f"the backslash of {word[2]:.40} starts a comment: {cure}", word.start(2))


class Aliases:
    """Swaps the awkward names of one file for aliases, and back."""

    def __init__(self, text: str, sections: list[Section], by_gurobi: bool, error: Fault) -> None:
        """Find the names that need an alias. Raises InputError for one that stays ambiguous."""
        declared = _declared(text, sections, error)
        words = {w for _, start, end in sections for w in text[start:end].split()} - declared
        others = sorted(word for word in words if not (is_number(word) or word.endswith(":")))
        if by_gurobi:  # its continuous variables are declared nowhere
            declared |= {word for word in others if re.match(r"(?![-+]inf).*[^\W\d]", word)}
        awkward = sorted(name for name in declared if not re.fullmatch(NAME, name))
        self.aliases = {name: f"{_MARK}{k}{_MARK}" for k, name in enumerate(awkward)}
        self.names = {alias: name for name, alias in self.aliases.items()}
        for word in (word for word in others if word not in declared):
            if name := next((name for name in awkward if name in word), None):
                cure = f"put spaces around the name, or {_RENAME}"
                raise error(f"{word!r:.40} may hold the name {name!r:.40}; {cure}", text.find(word))

    def hidden(self, text: str) -> str:
        return WORD.sub(lambda w: self.aliases.get(w[0], w[0]), text) if self.aliases else text

    def shown(self, text: str) -> str:
        return re.sub(rf"{_MARK}\d+{_MARK}", lambda w: self.names.get(w[0], w[0]), text)


def _declared(text: str, sections: list[Section], error: Fault) -> set[str]:
    """The names of the binary and the integer variables."""
    kinds: dict[str, str] = {}
    for kind, start, end in sections:
        for found in WORD.finditer(text, start, end) if kind in ("binary", "integer") else ():
            if _NO_NAME.fullmatch(word := found[0]) or is_number(word):
                cause = f"expected a variable, but found {word!r:.40}; if it is one, {_RENAME}"
                raise error(cause, found.start())
            if kinds.get(word) == kind:  # Gurobi lets two variables share a name
                cure = "give each variable a name of its own, and list it once"
                raise error(f"{word!r:.40} is declared twice; {cure}", found.start())
            kinds[word] = kind
    return set(kinds)

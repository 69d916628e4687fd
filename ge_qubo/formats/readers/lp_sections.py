"""Where the sections of an LP file start. A variable may have a heading's name, such as `bin`."""

import re
from functools import cache, partial

from ge_qubo.formats.readers.lp_expressions import WORD
from ge_qubo.formats.text.tokens import NUMBER

Section = tuple[str, int, int]  # its kind, and where it starts and ends

_HEADING = re.compile(
    r"\n[ \t]*+(?=[mslugbie])"  # which is many times faster to search for than `^`
    r"(?:(?P<min>min(?:imi[sz]e|imum)?)|(?P<max>max(?:imi[sz]e|imum)?)"
    r"|(?P<constraints>subject[ \t]+to|such[ \t]+that|s\.?t\.?"
    r"|lazy[ \t]+constraints(?:[ \t]+-?\d[ \t]*$)?)|(?P<cuts>user[ \t]+cuts)"
    r"|(?P<special>sos|semi-continuous|semis?|general[ \t]+constraints)"
    r"|(?P<bounds>bounds?)|(?P<binary>bin(?:ary|aries)?)"
    r"|(?P<integer>gen(?:erals?)?|integers?)|(?P<end>end))(?::[ \t]*$|(?=\s|\Z)(?![ \t]*:))",
    re.IGNORECASE | re.MULTILINE,
)
_OPERATOR = re.compile(r"\s*(?:[-+*^<>=\]]|free\b)", re.IGNORECASE)
_AWAITS_NAME = re.compile(rf"(?:[-+*:\[]|[^<>=\s]\s*[-+:]\s*{NUMBER})\s*\Z")


def sections(text: str) -> list[Section]:
    """Each section's kind and extent. What comes before the first heading has no kind.

    The text must begin with a line break.
    """
    found, kind, start = [], "", 0
    is_variable = cache(partial(_is_variable, text))
    for heading in _HEADING.finditer(text):
        new = str(heading.lastgroup)
        if kind and is_variable(heading[new]) and _stands_for_variable(text, heading, kind):
            continue
        found.append((kind, start, heading.start()))
        kind, start = new, heading.end()
    return [*found, (kind, start, len(text))]


def _is_variable(text: str, word: str) -> bool:
    """Whether the word occurs where no heading can: within a line, or before an operator."""
    word = re.escape(word)
    for use in re.finditer(rf"{word}(?<![^-+*\s]{word})(?![^-+*^<>=\s])(?![ \t]*:)", text):
        before = text[max(use.start() - 80, 0) : use.start()].rpartition("\n")[2]
        # A sign may as well begin a row, on the line of `st` or `min`.
        signs = "-+" if re.match("(?i)bin|gen|int|end", word) else ""
        if before.strip() or re.match(rf"[ \t]*[{signs}*^<>=]", text[use.end() : use.end() + 80]):
            return True
    return False


def _stands_for_variable(text: str, heading: re.Match[str], section: str) -> bool:
    """Whether a variable's name at the start of a line is that variable, and no heading."""
    if heading.lastgroup == "end" and not WORD.search(text, heading.end()):
        return False
    before = text[max(heading.start() - 80, 0) : heading.start()]
    is_operand = _OPERATOR.match(text, heading.end()) or _AWAITS_NAME.search(before)
    return section in ("binary", "integer") or bool(is_operand)

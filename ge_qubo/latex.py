"""Text that stays text in LaTeX, under pdflatex and its usual fonts."""

import re
import unicodedata

_COMMANDS = {
    **{special: f"\\{special}" for special in "&%$#_{}"},
    **{option: f"{{{option}}}" for option in "[]*"},  # \\ would read these as its own
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "`": r"\textasciigrave{}",
    "\N{EN DASH}": "--",
    "\N{EM DASH}": "---",
    "\N{MINUS SIGN}": r"\ensuremath{-}",
    "\N{MULTIPLICATION SIGN}": r"\ensuremath{\times}",
    **{
        sign: rf"\ensuremath{{\{name}}}"
        for sign, name in zip(
            "≤≥≠≈±→←∞∈·√",
            "leq geq neq approx pm to gets infty in cdot surd".split(),  # noqa: SIM905
            strict=True,
        )
    },
}
_KNOWN = "ßæÆœŒøØłŁ¡¿§°…\u2018\u2019\u201c\u201d"  # LaTeX reads these as they are
_ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_ACCENT_COMMANDS = dict(zip(_ACCENTS, "`'^~=u.\"rHvc", strict=True))
_GREEK_CAPITALS = "ΓΔΘΛΞΠΣΦΨΩ"  # the others look like Latin ones, and have no command


def escaped(text: str) -> str:
    """`text` on one line. A character that LaTeX cannot set is written as its code, [U+4E2D]."""
    one_line = re.sub(r"\s+", " ", unicodedata.normalize("NFC", text))
    # Two hyphens in a row would become a dash.
    return "{}".join("".join(map(_character, part)) for part in re.split(r"(?<=-)(?=-)", one_line))


def _character(character: str) -> str:
    if character in _COMMANDS:
        return _COMMANDS[character]
    if " " <= character <= "~" or character in _KNOWN:
        return character
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return rf"\{_ACCENT_COMMANDS[accents[0]]}{{{letter}}}"
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    is_small = "\N{GREEK SMALL LETTER ALPHA}" <= character <= "\N{GREEK SMALL LETTER OMEGA}"
    if greek and greek[2] != "OMICRON" and (is_small or character in _GREEK_CAPITALS):
        name = greek[2].lower().replace("lamda", "lambda")
        return rf"\ensuremath{{\{name if is_small else name.capitalize()}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"

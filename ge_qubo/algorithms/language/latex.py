"""An algorithm's pseudocode as LaTeX."""

import re
from collections.abc import Collection

from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.pseudocode import pseudocode
from ge_qubo.latex import escaped

_OPENING = r"""% Needs \usepackage{algpseudocode}
\begin{algorithmic}[1]
% \Line{depth}{text} keeps its indentation where it wraps.
\def\Line#1#2{\State\hspace*{#1em}\parbox[t]{\dimexpr\linewidth-#1em}{%
  \raggedright\hangindent=1em\strut#2\strut}}"""
_DEEPEST = 12  # levels that are indented, so that some of a column is left for the text
_KEYWORD = re.compile(r"(Else if|Else|If|For each|For|Repeat|Return|Until|While)\b")
_SIGNS = {">=": r"$\geq$", "<": "$<$", "*": r"$\cdot$", "-": "$-$", "pi": r"$\pi$"}


def as_latex(algorithm: Search) -> str:
    """An `algorithmic` environment and its legend, to be put into a paper."""
    lines, legend = pseudocode(algorithm)
    written = [_OPENING]
    for line in lines:
        keyword = found[0] if (found := _KEYWORD.match(line.text)) else ""
        text = rf"\textbf{{{keyword}}}" if keyword else ""
        text += _typeset(line.text.removeprefix(keyword), legend)
        written.append(
            rf"{'  ' * line.depth}\Line{{{1.5 * min(line.depth, _DEEPEST):g}}}{{{text}}}"
        )
    written.append(r"\end{algorithmic}")
    if legend:
        terms = [f"{_symbol(name)}: {_typeset(meaning, ())}" for name, meaning in legend.items()]
        written += [r"{\footnotesize\noindent", ";\n".join(terms) + r".\par}"]
    return "\n".join(written)


def _typeset(text: str, symbols: Collection[str]) -> str:
    """Symbols and signs as mathematics, and all else as the text that it is."""
    letters = "".join(name for name in symbols if len(name) == 1 and name.isalpha())
    pattern = "|".join(
        [
            r"(?P<feature>\b\w+(?= (<|>=) \d))",
            rf"(?P<letter>(?<![^\W\d])(?<!['-])[{letters or 'n'}]\b(?!['-]\w))",
            r"(?P<sign>(?<= )(>=|<|-)(?= )|(?<=[\w)])\*(?=[\w(])|\bpi\b)",
            r"(?P<lines>\blines? \d+(-\d+)?)",
            r"(?P<power>(?<=\d)e[+-]\d+)",
            r"(?P<exponent>(?<=\w)\^-?\d+(\.\d+)?)",
        ]
    )
    written, at = [], 0
    for found in re.finditer(pattern, text):
        word = found[0]
        if found["sign"]:
            word = _SIGNS[word]
        elif found["lines"]:
            word = word.replace("-", "--").replace(" ", "~")
        elif found["power"]:
            word = rf"${{}}\cdot 10^{{{int(word[1:])}}}$"
        elif found["exponent"]:
            word = f"$^{{{word[1:]}}}$"
        else:
            word = _symbol(word) if word in symbols else escaped(word)
        written += [escaped(text[at : found.start()]), word]
        at = found.end()
    return "".join([*written, escaped(text[at:])]).replace("$$", "${}$")


def _symbol(name: str) -> str:
    if len(name) == 1:
        return f"${name}$"
    return rf"\textit{{{escaped(name)}}}" if name.isalpha() and name.islower() else escaped(name)

"""An algorithm's pseudocode as LaTeX."""

import re
from collections.abc import Collection, Mapping

from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.language.pseudocode import pseudocode, shown_formulas
from ge_qubo.algorithms.language.terms import PRECEDENCE, Term, write_number
from ge_qubo.latex import escaped

_OPENING = r"""% Needs \usepackage{algpseudocode}
\begin{algorithmic}[1]
% \Line{depth}{text} keeps its indentation where it wraps.
\def\Line#1#2{\State\hspace*{#1em}\parbox[t]{\dimexpr\linewidth-#1em}{%
  \raggedright\hangindent=1em\strut#2\strut}}"""
_DEEPEST = 12  # levels that are indented, so that some of a column is left for the text
_KEYWORD = re.compile(r"(Else if|Else|If|For each|For|Repeat|Return|Until|While)\b")
_SIGNS = {">=": r"$\geq$", "<": "$<$", "*": r"$\cdot$", "-": "$-$", "pi": r"$\pi$"}

_FUNCTIONS = {
    "sqrt": r"\sqrt{%s}",
    "abs": "|%s|",
    "log": r"\ln(%s)",
    "rand": r"\mathrm{rand}(%s)",
    **{name: rf"\{name}(%s)" for name in ("min", "max", "exp")},
}


def as_latex(algorithm: Search) -> str:
    """An `algorithmic` environment and its legend, to be put into a paper."""
    lines, legend = pseudocode(algorithm)
    formulas = {str(each): each.term for each, _ in shown_formulas(algorithm) if each.operators}
    written = [_OPENING]
    for line in lines:
        keyword = found[0] if (found := _KEYWORD.match(line.text)) else ""
        text = rf"\textbf{{{keyword}}}" if keyword else ""
        text += _with_formulas(line.text.removeprefix(keyword), formulas, legend)
        written.append(
            rf"{'  ' * line.depth}\Line{{{1.5 * min(line.depth, _DEEPEST):g}}}{{{text}}}"
        )
    written.append(r"\end{algorithmic}")
    if legend:
        terms = [f"{_symbol(name)}: {_typeset(meaning, ())}" for name, meaning in legend.items()]
        written += [r"{\footnotesize\noindent", ";\n".join(terms) + r".\par}"]
    return "\n".join(written)


def _with_formulas(text: str, formulas: Mapping[str, Term], symbols: Collection[str]) -> str:
    longest_first = "|".join(map(re.escape, sorted(formulas, key=len, reverse=True)))
    pieces = re.split(rf"(?<![\w.])({longest_first})(?!\.?\w)", text) if formulas else [text]
    return "".join(
        f"${_mathematics(formulas[piece])}$" if at % 2 else _typeset(piece, symbols)
        for at, piece in enumerate(pieces)
    ).replace("$$", "${}$")


def _mathematics(term: Term, binding: int = 0) -> str:
    """In brackets if its operator's precedence is below `binding`."""
    if isinstance(term, str):
        return term if len(term) == 1 else rf"\textit{{{escaped(term)}}}"
    if not isinstance(term, tuple):
        text = write_number(term).replace("inf", r"\infty")
        text = re.sub(r"e([+-]\d+)", lambda power: rf" \cdot 10^{{{int(power[1])}}}", text)
        own = 1 if term < 0 else 2 if "^" in text else 4
    elif term[0] in _FUNCTIONS:
        text, own = _FUNCTIONS[term[0]] % ", ".join(map(_mathematics, term[1:])), 4
    elif term[0] == "^":
        text, own = f"{_mathematics(term[1], 4)}^{{{_mathematics(term[2])}}}", 3
    else:
        own, sign = PRECEDENCE[term[0]], term[0].replace("*", r"\cdot")
        text = f"{_mathematics(term[1], own)} {sign} {_mathematics(term[2], own + 1)}"
    return f"({text})" if own < binding else text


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

"""`explain`."""

from ge_qubo.algorithms.language import printing
from ge_qubo.algorithms.language.latex import as_latex
from ge_qubo.algorithms.language.named import AlgorithmLike, resolve_algorithm


def explain(algorithm: AlgorithmLike = "default", *, latex: bool = False) -> str:
    """An algorithm as numbered pseudocode, in plain text or for LaTeX's algpseudocode package.

    `algorithm` is a name, the text itself, a file of text or a campaign folder. Raises
    `InputError` if it is none of those.
    """
    search = resolve_algorithm(algorithm)
    return as_latex(search) if latex else printing.explain(search)

"""The text of `default`: the winners of campaigns, in a frame that is written by hand."""

from pathlib import Path

from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.language.printing import as_tree

HERE = Path(__file__).parent
HEADER = """\
# Evolved specialists, chosen by the instance's features and the budget, or by a race on it.
# Source: winners of the campaigns in experiments/default and experiments/programs. They are joined
# by hand in experiments/default/joining.py: EXACT, the races and their IFs are not evolved.
"""
FRAME = """
EXACT(IF(declared < 0.5,
         IF(constrained < 0.05,
            {plain},
            IF(permutation < 0.5,
               RACE({penalised}, {knapsacks}, {partitions}, {groups}, {covers}, SA(length=1)),
               {permutations})),
         SEQ({puzzles},
             RACE({declared}, {knapsacks}, {partitions}, {groups},
                  IF(bits < 0.5, {covers}, {selections}),
                  IF(integers < 0.01, {networks}, {integers})))))
"""


def joined() -> str:
    files = [HERE / "declared.alg", *(HERE.parent / "programs" / "winners").glob("*.alg")]
    # As they ran in their campaigns, with no limit on a template's rounds.
    parts = {file.stem: resolve_algorithm(file).outermost() for file in files}
    # `final` asks first if there are constraints, then if there are inequalities, and then if
    # there is a permutation. Its three kinds of branch go to three places.
    plain, constrained = resolve_algorithm(HERE / "final.alg").children.values()
    others, permutations = constrained.then.children.values()
    parts |= {"plain": plain, "permutations": permutations}
    parts["penalised"] = constrained.replace(then=others)
    text = FRAME.format(**{name: part.text for name, part in parts.items()})
    return f"{HEADER}{as_tree(parse(text))}\n"

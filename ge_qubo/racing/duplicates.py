"""Finds twins: candidates that differ only where it has no effect, as in a limit never reached.

One shared result is no evidence of that, since two searches often find their best solution in a
first stage that they have in common. Nor is a run that two candidates share, having one branch.
"""

from collections.abc import Collection, Container, Sequence

from ge_qubo.racing.blocks import FAILED, Block, Cost
from ge_qubo.racing.results import Results

EVIDENCE = 5  # blocks on which twins must have had runs of their own, with equal results


def duplicates(
    results: Results,
    texts: Sequence[str],
    blocks: Sequence[Block],
    given: Container[str] = (),
    cases: Collection[int] = (),
) -> dict[str, str]:
    """Each candidate that repeats a shorter or earlier one, with that twin.

    All have results on `blocks`. Those `given` by the user are held to stricter proof. Only
    these `cases` matter, if any are named.
    """
    cases = cases or range(results.instances * results.levels)
    originals: dict[tuple[Cost, ...], list[str]] = {}
    found = {}
    for text in sorted(texts, key=lambda text: text.count("(")):
        alike = originals.setdefault(tuple(results.costs[text][block] for block in blocks), [])
        twins = (each for each in alike if _twins(results, text, each, cases, text in given))
        if (twin := next(twins, None)) is None:
            alike.append(text)
        else:
            found[text] = twin
    return found


def _twins(
    results: Results, first: str, second: str, cases: Collection[int], everywhere: bool
) -> bool:
    """Whether two candidates have had equal results at every budget and wherever they differ.

    That is on each pair of different branches or, with `everywhere`, on each instance of those.
    """
    ours, theirs = results.costs[first], results.costs[second]
    met = [block for block in ours if block in theirs and results.case(block) in cases]
    if any(ours[block] != theirs[block] for block in met):
        return False
    forms = {case: (results.form(first, case), results.form(second, case)) for case in cases}
    differing = {case for case, (one, other) in forms.items() if one != other}
    if not differing:
        return True
    tried = [block for block in met if results.case(block) in differing]
    telling = [block for block in tried if ours[block] != FAILED and results.tells_apart(block)]

    def aspects(case: int) -> set[tuple[str, object]]:
        level, instance = divmod(case, results.instances)
        return {("level", level), ("forms", forms[case]), ("instance", everywhere and instance)}

    seen = set().union(*(aspects(results.case(block)) for block in tried))
    return len(telling) >= EVIDENCE and all(aspects(case) <= seen for case in differing)

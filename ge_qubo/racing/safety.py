"""Where candidates are far behind, and which should go ahead of their ranks for that."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, partial
from statistics import fmean, median

from ge_qubo.racing.blocks import Block
from ge_qubo.racing.results import Results
from ge_qubo.racing.sizes import NEARLY, Quality, lead, seed_noise, why_far_behind

ByCase = Mapping[int, Sequence[Block]]


class Safety:
    """Judges by the results so far, and makes no run. With `far` None, nobody is far behind."""

    def __init__(self, results: Results, cases: Iterable[int], far: float | None) -> None:
        self._results, self._cases, self._far = results, frozenset(cases), far
        self._noises: dict[int, tuple[int, float | None, float]] = {}  # see `_measured`

    def shared(self, texts: Sequence[str]) -> ByCase:
        """The blocks that all of these candidates have run."""
        first, *others = (self._results.costs[text] for text in texts)
        found = defaultdict(list)
        for block in first:
            case = self._results.case(block)
            if case in self._cases and all(block in costs for costs in others):
                found[case].append(block)
        return found

    def weak_cases(self, text: str) -> list[int]:
        """Where a candidate is far behind the best run of each block, which may have been luck."""
        qualities, noise = self._results.qualities, self._noise_by_case()

        def is_weak(case: int, blocks: Sequence[Block]) -> bool:
            best = [min(qualities[b].values(), key=lambda run: _merit([run])) for b in blocks]
            return self._is_behind(self._runs(text, blocks), best, noise[case])

        return [case for case, blocks in self.shared([text]).items() if is_weak(case, blocks)]

    def disasters(self, texts: Sequence[str]) -> dict[str, list[int]]:
        """For each candidate, the cases where it is far behind, on the blocks that all have run.

        A case is listed once for trailing the best of any that ran those blocks, and again for
        trailing the best of these. So a case on which all of these are poor still parts them.
        """
        found: dict[str, list[int]] = {text: [] for text in texts}
        if self._far is None or not texts:
            return found
        qualities, noise = self._results.qualities, self._noise_by_case()
        for case, blocks in self.shared(texts).items():
            runs = {text: self._runs(text, blocks) for text in texts}
            forms = [f for f in qualities[blocks[0]] if all(f in qualities[b] for b in blocks)]
            anybody = ([qualities[block][form] for block in blocks] for form in forms)
            for best in (min(anybody, key=_merit), min(runs.values(), key=_merit)):
                for text in texts:
                    if self._is_behind(runs[text], best, noise[case]):
                        found[text].append(case)
        return found

    def ordered(self, ranked: Sequence[str], places: int) -> list[str]:
        """Candidates in the order of their ranks, but with the first `places` filled safely.

        Each place goes to the one with the fewest disasters, among the best-ranked that is left
        and those that are nearly as good.
        """
        counts = {text: len(cases) for text, cases in self.disasters(ranked).items()}
        if len(set(counts.values())) < 2:
            return list(ranked)
        ahead, near = cache(partial(self.mean_lead, self.shared(ranked))), NEARLY * (self._far or 0)
        chosen, left = list[str](), list(ranked)
        while left and len(chosen) < places:
            safer = sorted((t for t in left if counts[t] < counts[left[0]]), key=counts.__getitem__)
            chosen.append(next((text for text in safer if ahead(text, left[0]) > -near), left[0]))
            left.remove(chosen[-1])
        return chosen + left

    def as_safe(self, texts: Sequence[str]) -> list[str]:
        """Those with no more disasters than the first, that were tried on all of its cases."""
        if self._far is None or not texts:
            return list(texts)
        disasters, tried = self.disasters(texts), self.shared(texts[:1]).keys()
        safe = (text for text in texts if len(disasters[text]) <= len(disasters[texts[0]]))
        return [text for text in safe if self.shared([text]).keys() >= tried]

    def mean_lead(self, blocks: ByCase, text: str, rival: str) -> float:
        """A candidate's lead over a rival on these blocks. Each case weighs alike."""
        leads = (
            fmean(map(lead, self._runs(text, own), self._runs(rival, own)))
            for own in blocks.values()
        )
        return fmean(leads)

    def _is_behind(self, own: Sequence[Quality], rival: Sequence[Quality], noise: float) -> bool:
        pairs = list(zip(own, rival, strict=True))
        return self._far is not None and why_far_behind(pairs, noise, self._far) is not None

    def _runs(self, text: str, blocks: Iterable[Block]) -> list[Quality]:
        return [self._results.quality(text, block) for block in blocks]

    def _noise_by_case(self) -> dict[int, float]:
        """A case that nobody has run twice is taken to be as noisy, for its size, as the others."""
        measured = {case: self._measured(case) for case in self._cases}
        shares = [n / max(n, size) if n else 0 for n, size in measured.values() if n is not None]
        usual = median(shares or [0])
        return {case: usual * size if n is None else n for case, (n, size) in measured.items()}

    def _measured(self, case: int) -> tuple[float | None, float]:
        """The noise of a case's values and their median size, kept until it has more runs."""
        blocks = [self._results.qualities[block] for block in self._results.used[case]]
        count = sum(map(len, blocks))
        if case not in self._noises or self._noises[case][0] != count:
            series = defaultdict(list)
            for form, run in (each for runs in blocks for each in runs.items()):
                series[form].append(run)
            sizes = [abs(r.value) for runs in series.values() for r in runs if r.value is not None]
            self._noises[case] = count, seed_noise(series.values()), median(sizes or [0])
        return self._noises[case][1:]


def _merit(runs: Sequence[Quality]) -> tuple[int, float, int]:
    """Lower is better, of runs on the same blocks."""
    values = [run.value for run in runs if run.value is not None]
    return -len(values), sum(values), sum(run.broken for run in runs)

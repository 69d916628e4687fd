"""The comparison as a Markdown table."""

from dataclasses import dataclass

import numpy as np
from scipy.stats import mannwhitneyu, norm


@dataclass(frozen=True)
class Outcome:
    """One campaign of one designer."""

    setup: str  # a digest of all that the outcome depends on, besides the seed
    scenario: str
    arm: str
    seed: int
    winner: str
    values: list[list[float]]  # by held-out instance and repeat; lower is better
    runs: int
    cpu_seconds: float


def table(outcomes: list[Outcome], references: tuple[str, ...]) -> str:
    """Gaps are to the best value that any winner reached on each held-out instance."""
    header = ["Scenario", "Designer", "Seeds", "Mean gap, %", "Median", "Worst", "CPU s"]
    header += [f"p, {reference} is better" for reference in references]
    rows, samples = [header, ["---"] * len(header)], []
    for scenario in dict.fromkeys(outcome.scenario for outcome in outcomes):
        own = [outcome for outcome in outcomes if outcome.scenario == scenario]
        values = np.array([outcome.values for outcome in own], dtype=float)
        best = values.min(axis=(0, 2), keepdims=True)
        gaps = 100 * ((values - best) / np.maximum(abs(best), 1)).mean(axis=(1, 2))
        arms = np.array([outcome.arm for outcome in own])
        samples.append({str(arm): gaps[arms == arm] for arm in arms})
        seconds = np.array([outcome.cpu_seconds for outcome in own])
        for arm in dict.fromkeys(map(str, arms)):
            mine = gaps[arms == arm]
            row = [scenario, arm, str(len(mine))]
            row += [f"{figure:.3f}" for figure in (mine.mean(), np.median(mine), mine.max())]
            row.append(f"{seconds[arms == arm].mean():.0f}")
            for reference in references:
                if reference == arm or reference not in arms:
                    row.append("")
                else:
                    test = mannwhitneyu(gaps[arms == reference], mine, alternative="less")
                    row.append(f"{test.pvalue:.2g}")
            rows.append(row)
    for arm in dict.fromkeys(outcome.arm for outcome in outcomes):
        tests = ("" if each == arm else _pooled(samples, each, arm) for each in references)
        rows.append(["pooled", arm, *[""] * 5, *tests])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _pooled(scenarios: list[dict[str, np.ndarray]], first: str, second: str) -> str:
    """Van Elteren's test that `first` has smaller gaps: rank sums within each scenario, added."""
    lead = variance = 0.0
    for gaps in scenarios:
        if first in gaps and second in gaps:
            m, n = len(gaps[first]), len(gaps[second])
            lead += (m * n / 2 - mannwhitneyu(gaps[first], gaps[second]).statistic) / (m + n + 1)
            variance += m * n / (12 * (m + n + 1))
    return f"{norm.sf(lead / variance**0.5):.2g}" if variance else ""

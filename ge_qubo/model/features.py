"""The cheap facts about an instance that `IF` may ask about."""

from collections.abc import Mapping

FEATURES = {
    "n": "the number of variables",
    "degree": "the mean number of neighbours, in the cost or in a declared constraint",
    "hubs": "the standard deviation of the degrees, over their mean",
    "spread": "the largest coupling, over the mean one",
    "bits": "the binary digits of the largest coupling, once all are whole numbers",
    "field": "the mean linear term in spin form, over the typical norm of a variable's couplings",
    "declared": "1 if there are integers, products or declared constraints that can break, else 0",
    "constrained": "the share of variables that are in a constraint",
    "groups": "how many groups a variable is in, on average over those that are in any",
    "inequalities": "the number of inequalities, other than at-most-one",
    "permutation": "1 if the constraints are one permutation, and else 0",
    "sequence": "1 if that permutation is a tour, and else 0",
    "integers": "the share of variables that are bits of an integer",
    "products": "the share of variables that are products of two others",
    "sweeps": "about how often the run's budget could flip every variable",
}


def with_budget(features: Mapping[str, float], work: float) -> dict[str, float]:
    """A model's features, and that of a budget. Its formula stays when prices are refitted."""
    n = max(features["n"], 1)
    return {**features, "sweeps": work / (n * (16 + min(features["degree"], n / 16)))}

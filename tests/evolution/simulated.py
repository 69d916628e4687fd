"""Searches over made-up costs, which need no run."""

import re
from math import log
from random import Random

from ge_qubo.evolution.loop import search
from ge_qubo.evolution.space import space_from_text

SPACE = space_from_text("""
    <search> ::= <simple> | ILS(<simple>, RANDOM(GAMMAM(g=int[2, 100]))) | SEQ(<simple>, <simple>)
    <simple> ::= LS(<imp>) | STS(tenure=logint[1, 1000]) | RTS(tenure=logint[1, 1000], p=real[0, 1])
    <imp>    ::= FI | BI | SI
""")
INSTANCES = [{"n": 100}, {"n": 200}, {"n": 3000}]


def flaw(text):
    """Zero for ILS(RTS(tenure=30, p=0.2), RANDOM(GAMMAM(g=70)))."""
    numbers = dict(re.findall(r"(\w+)=([\d.e-]+)[,)]", text))
    return (
        abs(log(float(numbers.get("tenure", 1)) / 30)) / 3
        + abs(float(numbers.get("p", 1)) - 0.2)
        + abs(float(numbers.get("g", 170)) - 70) / 100
    )


class Campaign:
    """A search over made-up costs, with all that it asked and told."""

    def __init__(self, phases, space=SPACE, cost=None, read_hints=False, **options):
        self.asked, self.hinted, self.generations = [], [], []
        self.cost, self.read_hints = cost or self.noisy_flaw, read_hints
        self.elites = search(
            space,
            self,
            phases=phases,
            on_generation=self.generations.append,
            **{"cases": INSTANCES, "seed": 1, **options},
        )

    @property
    def entrants(self):
        return list({e.text: e for race in self.generations for e in race.entrants}.values())

    @property
    def eliminations(self):
        return [each for race in self.generations for each in race.eliminations]

    @staticmethod
    def noisy_flaw(text, block):
        noise = Random(f"{text} {block.seed}").gauss(0, 0.05)
        return (flaw(text) + noise) * 100**block.instance, 0

    def costs(self, wanted, likely_next=()):
        self.asked += wanted
        if self.read_hints:
            self.hinted += likely_next
        return [self.cost(text, block) for text, block in wanted]

"""Where is each method the best of ours? `python -m experiments.methods`.

Every method gets the same work on instances of each kind. Settings are by hand, not evolved.
"""

import argparse
from statistics import mean

from experiments.tables import print_table
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.catalogue.resolve import load_instance
from ge_qubo.workers.runner import Runner, open_runner
from ge_qubo.workers.tasks import Outcome, Task

TABU = "STS(tenure=n/200 + rand(20), stagnation=n)"
LANES = "replicas=64, hot=0.3, cold=0.03"
METHODS = {
    "ILS": f"ILS({TABU}, LEAST-LOSS(GAMMAM, b=8))",
    "RER": f"RER(BI, {TABU})",
    "VNS": "VNS(STS(stagnation=n/10), RANDOM(GAMMAM(g=8)), kmax=10)",
    "VNSPR": "VNSPR(STS(stagnation=n/10), RANDOM(GAMMAM(g=8)), BI, kmax=10)",
    "GRASPPR": f"GRASPPR(HALF(alpha=0.01), {TABU}, BI)",
    "PT2": f"GRASP(PT2, {TABU}, m=inf)",
    "SP": f"GRASP(SP(mu=50), {TABU}, m=inf)",
    "ONE-PASS": "GRASP(ONE-PASS, LS(BI))",
    "WI": "ILS(LS(WI(k=2)), RANDOM(GAMMAM(g=10)), origin=best)",
    "KOPT": "ILS(KOPT, RANDOM(GAMMAM(g=8)), origin=best)",
    "TS2": "TS2(tenure=3 + rand(10), pairs=edges, p=0.05)",
    "MEMETIC": f"MEMETIC({TABU}, UNIFORM-X, size=10)",
    "GES": f"GES({TABU})",
    "SA": "SA(hot=0.25, cold=0.02, length=0.2)",
    "reannealing": "ILS(SA(hot=0.15, cold=0.02, length=200), RANDOM(GAMMAM(g=20)), origin=best)",
    "replicas": f"SA({LANES}, length=1)",
    "local": f"SA({LANES}, length=1, local=1)",
    "CLUSTER": f"SA(CLUSTER, {LANES}, length=1)",
    "CONTRACT": f"SA(CONTRACT(SA(CLUSTER, replicas=64, length=300)), {LANES}, length=0.8)",
    "PT": "PT(hot=0.25, cold=0.04)",
    "SB": "SB(steps=1)",
    "RANK2": "RANK2(SA(hot=0.15, length=30), sweeps=20, noise=0.3)",
}
CASES = {
    "dense, small": ("palubeckis:n=500,density=80", 3e7),
    "dense": ("palubeckis:n=2000,density=80", 1e8),
    "dense, short budget": ("palubeckis:n=3000,density=100", 1e7),
    "dense glass": ("glass:n=2000,weights=gaussian", 2e8),
    "random graph": ("random:n=3000,degree=20", 1e8),
    "small weighted graph": ("random:n=400,degree=8,weights=gaussian", 1e8),
    "planar union": ("planar:n=2000,weights=one", 1e8),
    "Gaussian torus": ("torus:rows=70,columns=70,weights=gaussian", 1e8),
    "unfrustrated torus": ("torus:rows=150,columns=150,weights=one", 5e7),
    "hubs, short budget": ("hubs:n=5000,degree=6,weights=gaussian", 3e6),
    "independent set": ("independent-set:n=2000,degree=20", 1e8),
    "colouring": ("colouring:n=100,degree=9,colours=4", 1e8),
    "assignment": ("assignment:size=25", 1e8),
}


def repeated(runner: Runner, text: str, instance: int, work: float, seeds: int) -> list[Outcome]:
    return runner.run([Task(parse(text).text, instance, seed, work=work) for seed in range(seeds)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()

    problems = [load_instance(f"{spec},seed=7").problem for spec, _ in CASES.values()]
    places: dict[str, dict[str, int]] = {method: {} for method in METHODS}
    with open_runner(problems, jobs=options.jobs) as runner:
        for instance, (case, (_, work)) in enumerate(CASES.items()):
            sign, costs = -1 if problems[instance].sense == "max" else 1, {}
            for method, text in METHODS.items():
                outcomes = repeated(runner, text, instance, work, options.seeds)
                costs[method] = mean(sign * outcome.value for outcome in outcomes)
            for method, cost in costs.items():
                places[method][case] = 1 + sum(other < cost for other in costs.values())

    def row(method: str) -> list[object]:
        best = min(places[method].values())
        return [method, best, "; ".join(c for c, place in places[method].items() if place == best)]

    print_table(["Method", f"Best place of {len(METHODS)}, ties shared", "On"], map(row, METHODS))


if __name__ == "__main__":
    main()

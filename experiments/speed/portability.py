"""The same runs, compiled for this CPU, for AVX2 only, and for a generic one."""

import hashlib
import json
import os
import subprocess
import sys

from experiments.tables import print_table

TARGETS = {
    "this CPU": {},
    "AVX2 only": {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+fma,+bmi2,+popcnt"},
    "generic": {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""},
}
NUMPY_WITHOUT_AVX512 = {"NPY_DISABLE_CPU_FEATURES": "X86_V4 AVX512_ICL AVX512_SPR"}
# For rows, rows in strips, lanes and bit planes.
INSTANCES = [
    "palubeckis:n=500,density=80",
    "glass:n=2100",
    "random:n=2000,degree=6,weights=wide",
    "planar:n=500,weights=pm1",
]
ALGORITHMS = [
    "default",
    "aac-r",
    "d2ts",
    "mst2",
    "ges",
    "burer",
    "SA",
    "SB(variant=ballistic)",
    "PT",
    "PA(local=1)",
]


def measure() -> dict[str, object]:
    from experiments.speed.tabu import DENSE, yardstick_rate
    from experiments.speed.timing import REPLICAS, TABU, moves_per_second
    from experiments.speed.yardsticks import plain_tabu
    from ge_qubo import load, solve

    digest = hashlib.sha256()
    for instance in INSTANCES:
        for algorithm in ALGORITHMS:
            result = solve(load(instance), algorithm, work=3e7)
            digest.update(result.x.tobytes() + str(result.moves).encode())
    return {
        "Digest of all vectors": digest.hexdigest()[:12],
        "Dense tabu, moves a second": f"{moves_per_second(DENSE, TABU):,.0f}",
        "plain_tabu": f"{yardstick_rate(plain_tabu, 30_000):,.0f}",
        "Replicas, ns": f"{1e9 / moves_per_second('random:n=2000,degree=20', REPLICAS):.2f}",
    }


def main() -> None:
    results = {}
    for name, variables in TARGETS.items():
        environment = os.environ | variables | (NUMPY_WITHOUT_AVX512 if variables else {})
        output = subprocess.check_output([sys.executable, "-m", __name__], env=environment)
        results[name] = json.loads(output)
    rows = ([name, *facts.values()] for name, facts in results.items())
    print_table(["Compiled for", *results["this CPU"]], rows)


if __name__ == "__main__":
    print(json.dumps(measure()))

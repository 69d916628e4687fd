"""Gaps on constrained programs, beside other solvers. The same command goes on where it stopped.

python -m experiments.programs SET ... [-a ALGORITHM] [--peers NAME ...]
"""

import argparse
import hashlib
import logging
import sys
from concurrent.futures import as_completed
from pathlib import Path

from loky import ProcessPoolExecutor

from experiments.programs import peer, runs, summary
from experiments.programs.runs import OURS, Instance, Key, Outcome
from experiments.stored_runs import RESULTS
from ge_qubo.algorithms.execution import ENGINE
from ge_qubo.algorithms.language.named import resolve_algorithm


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="+", choices=[*runs.KINDS, "users"])
    parser.add_argument("-a", "--algorithm", default="default")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--work", type=float, default=1e9)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--peers", nargs="+", default=[], choices=peer.PEERS)
    parser.add_argument("--peer-python", default=sys.executable, help="the peers' interpreter")
    parser.add_argument("--peer-seconds", type=float, help="in place of each peer's own limit")
    parser.add_argument("--only", nargs="+", metavar="INSTANCE")
    parser.add_argument("--detail", action="store_true", help="print each instance too")
    parser.add_argument("--results", type=Path, default=RESULTS.with_name("programs.csv"))
    return parser.parse_args()


def measure(instances: list[Instance], options: argparse.Namespace) -> dict[Key, Outcome]:
    """Makes the runs that are not stored yet. One that fails is reported and left out."""
    text = resolve_algorithm(options.algorithm).text
    setup = options.work, str(ENGINE), hashlib.sha256(text.encode()).hexdigest()[:12]
    wanted = {}
    for each in instances:
        for seed in range(options.seeds):
            wanted[Key(each.name, OURS, seed, *setup)] = runs.run_ours, each, text
        for name in options.peers if each.is_mps else ():
            key = Key(each.name, name, 0, options.peer_seconds or peer.SECONDS[name])
            wanted[key] = runs.run_peer, each, options.peer_python
    done = runs.stored(options.results)
    pool = ProcessPoolExecutor(options.jobs)
    try:
        pending = {
            pool.submit(run, instance, key, argument): key
            for key, (run, instance, argument) in wanted.items()
            if key not in done or done[key].seconds is None  # a refusal may have been lifted
        }
        for future in as_completed(pending):
            key = pending[future]
            if error := future.exception():
                logging.error("%s failed on %s", key.solver, key.instance, exc_info=error)
            elif future.result() != done.get(key):
                done[key] = future.result()
                runs.store(options.results, key, done[key])
    finally:
        pool.shutdown(kill_workers=True)
    if failed := len(wanted.keys() - done.keys()):
        print(f"Incomplete: {failed} runs failed, and are not counted.\n")
    return {key: done[key] for key in wanted if key in done}


def main() -> None:
    options = arguments()
    for name in options.sets:
        chosen = {
            each.name: each
            for each in runs.instances(name)
            if not options.only or each.name in options.only
        }
        print(f"## {name}\n", flush=True)
        solvers: dict[str, dict[Instance, list[Outcome]]] = {}
        for key, outcome in measure(list(chosen.values()), options).items():
            solvers.setdefault(key.solver, {}).setdefault(chosen[key.instance], []).append(outcome)
        ours = solvers.get(OURS, {})
        shared = {each: seeds for each, seeds in ours.items() if each.is_mps}
        subset = options.peers and 0 < len(shared) < len(ours)
        summary.print_summary(solvers | ({f"{OURS}, MPS files": shared} if subset else {}))
        summary.print_rates(ours, options.work)
        if options.detail:
            summary.print_detail(list(chosen.values()), solvers)


if __name__ == "__main__":
    main()

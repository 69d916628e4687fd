"""Runs ge-qubo and its peers side by side. Stop it at any time: the same command goes on."""

import os

# One core each. The libraries read these as they load.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import shutil
import sys
from pathlib import Path
from typing import Annotated

import typer

from experiments.peers.ledger import Ledger
from experiments.peers.measuring import measure
from experiments.peers.mqlib import HEURISTICS
from experiments.peers.protocol import Entry
from experiments.peers.solvers import PEERS, SAMPLERS, Roster
from experiments.peers.summary import Duel, best_first, quality_table, rates_table
from ge_qubo.errors import InputError, did_you_mean

RESULTS = Path(__file__).parents[1] / "results"

WIDE_SPARSE = "random:n=5000,degree=10,weights=wide,seed=101"
REAL_SPARSE = "random:n=5000,degree=10,weights=gaussian,seed=101"
REAL_DENSE = "glass:n=5000,weights=gaussian,seed=101"
PENALTY = "independent-set:n=2000,degree=20,penalty=2,seed=101"
TOUR, KNAPSACK = "tsp:cities=50,seed=101", "quadratic-knapsack:n=200,seed=101"
INSTANCES = ("p5000.4", "G22", "G55", "G65", REAL_SPARSE, PENALTY, TOUR, KNAPSACK)

TABU = "STS(tenure=n/310 + rand(25), stagnation=inf, iterations=inf)"
DUELS = (
    *(
        Duel("annealing attempts", graph, "SA(replicas=64, length=1)", "dwave-annealing")
        for graph in ("G22", "G55", "G65", WIDE_SPARSE, REAL_SPARSE)
    ),
    Duel("annealing attempts", "p5000.4", "SA(length=1)", "dwave-annealing"),
    Duel("tabu moves", "p5000.4", TABU, "PALUBECKIS2006"),
    Duel("tabu moves", REAL_DENSE, TABU, "PALUBECKIS2006"),
)

Instances = Annotated[list[str] | None, typer.Option("--instance", "-i", help="May be repeated.")]
Peers = Annotated[list[str] | None, typer.Option("--peer", "-p", help=", ".join(PEERS))]
Mqlib = Annotated[
    Path | None, typer.Option(help="MQLib's executable.", exists=True, dir_okay=False)
]
Seconds = Annotated[float, typer.Option(min=0.01, help="The clock of each run.")]
Seeds = Annotated[int, typer.Option(min=1, help="Runs of each solver on each instance.")]
Again = Annotated[bool, typer.Option("--again", help="Repeat stored runs, after tuning ours.")]
Results = Annotated[Path, typer.Option(help="The folder of the CSV files.")]

app = typer.Typer(help=__doc__, no_args_is_help=True, add_completion=False)


@app.command()
def quality(
    instances: Instances = None,
    peers: Peers = None,
    mqlib: Mqlib = None,
    algorithms: Annotated[
        list[str] | None, typer.Option("--algorithm", "-a", help="Ours; `default` if none.")
    ] = None,
    seconds: Seconds = 1.0,
    long: Annotated[float, typer.Option(min=0, help="The peers' second clock; 0 for none.")] = 30.0,
    finalists: Annotated[
        int, typer.Option(min=1, help="Peers that get the long clock: the best on the short one.")
    ] = len(PEERS),
    seeds: Seeds = 5,
    peer_seeds: Annotated[int | None, typer.Option(min=1, help="If fewer than --seeds.")] = None,
    again: Again = False,
    results: Results = RESULTS,
) -> None:
    """Mean gaps: ours on a short clock, the peers on the same and on a long one."""
    names, specs = algorithms or ["default"], instances or INSTANCES
    runs, peer_runs = range(1, seeds + 1), range(1, min(peer_seeds or seeds, seeds) + 1)
    ours = [Entry(name, seconds) for name in names]
    short = [Entry(peer, seconds) for peer in _chosen(peers, mqlib)]
    patient = {entry: Entry(entry.solver, long) for entry in short if long not in (0, seconds)}
    ledger, roster = Ledger(results / "peers_quality.csv"), Roster(mqlib)
    for spec in specs:
        measure(spec, ours + short, peer_runs, roster, ledger, again=names if again else ())
        measure(spec, ours, runs, roster, ledger)
        leaders = best_first(ledger, spec, list(patient), peer_runs)[:finalists]
        measure(spec, [patient[entry] for entry in leaders], peer_runs, roster, ledger)
    print(quality_table(ledger, specs, [*ours, *short, *patient.values()], runs))


@app.command()
def rates(
    instances: Instances = None,
    peers: Peers = None,
    mqlib: Mqlib = None,
    seconds: Seconds = 2.0,
    seeds: Seeds = 3,
    again: Again = False,
    results: Results = RESULTS,
) -> None:
    """Annealing attempts and tabu moves a second. Counting MQLib's moves needs gdb."""
    chosen, runs = _chosen(peers, mqlib), range(1, seeds + 1)
    duels = [duel for duel in DUELS if duel.peer in chosen]
    if instances:  # another instance stands in for the first of each kind of duel
        kinds = {duel.peer: duel for duel in reversed(duels)}.values()
        duels = [
            duel
            for spec in instances
            for duel in [duel for duel in duels if duel.instance == spec]
            or [kind._replace(instance=spec) for kind in kinds]
        ]
    if any(duel.peer in HEURISTICS for duel in duels) and not shutil.which("gdb"):
        raise InputError("counting MQLib's moves needs gdb. Install it, or leave out --mqlib.")
    ledger, roster = Ledger(results / "peers_rates.csv"), Roster(mqlib, count_moves=True)
    for duel in duels:
        both = (duel.ours, duel.peer)  # a ratio holds only between runs made in turn
        entries = [Entry(solver, seconds) for solver in both]
        measure(duel.instance, entries, runs, roster, ledger, again=both if again else ())
    print(rates_table(ledger, duels, seconds, runs))


def _chosen(peers: list[str] | None, mqlib: Path | None) -> list[str]:
    for peer in peers or ():
        if peer not in PEERS:
            raise InputError(f"no peer is called {peer}.{did_you_mean(peer, PEERS)}")
        if peer in HEURISTICS and mqlib is None:
            raise InputError(f"{peer} is MQLib's. Give its executable with --mqlib.")
    return peers or list(PEERS if mqlib else SAMPLERS)


if __name__ == "__main__":
    try:
        app(prog_name="python -m experiments.peers")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)

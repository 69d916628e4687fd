"""MQLib's heuristics, through an unmodified executable that the user provides."""

import re
import subprocess
from pathlib import Path

import dimod
import numpy as np

from experiments.peers.protocol import Attempt, as_bqm
from ge_qubo.problem.problem import Problem

HEURISTICS = ("BURER2002", "PALUBECKIS2004bMST2", "PALUBECKIS2006", "GLOVER2010")

# Symbols of the executable, for the debugger: one flip, and the perturbation between tabu stages.
_FLIP = (
    "*'QUBOSolution::UpdateCutValues(int, std::vector<int, std::allocator<int> >*, "
    "std::vector<double, std::allocator<double> >*, double*) const'"
)
_PERTURBATION = "Palubeckis2006Solution::GSP"
_NEVER = 2**31 - 1
_LINES_AT_ONCE = 500_000


def write_instance(problem: Problem, path: Path) -> str:
    """Writes the problem as MQLib maximises it, and returns the flag that reads it."""
    bqm = as_bqm(problem)
    linear, (rows, columns, weights), *_ = bqm.to_numpy_vectors()
    is_cut = bqm.vartype is dimod.SPIN and not linear.any()
    if not is_cut:
        binary = bqm.change_vartype(dimod.BINARY, inplace=False)
        linear, (rows, columns, weights), *_ = binary.to_numpy_vectors()
        diagonal = np.flatnonzero(linear)
        rows, columns = np.r_[diagonal, rows], np.r_[diagonal, columns]
        weights = -np.r_[linear[diagonal], weights / 2]  # a line stands for both triangles
    entries = (np.minimum(rows, columns) + 1, np.maximum(rows, columns) + 1, weights)
    with path.open("w") as file:
        file.write(f"{problem.n} {len(weights)}\n")
        for start in range(0, len(weights), _LINES_AT_ONCE):
            chunk = (column[start : start + _LINES_AT_ONCE].tolist() for column in entries)
            file.writelines(map("{} {} {!r}\n".format, *chunk))
    return "-fM" if is_cut else "-fQ"


class Heuristic:
    """MQLib starts its clock after loading, and stops at its first check past the limit."""

    def __init__(self, executable: Path, name: str, problem: Problem, scratch: Path) -> None:
        written = next(scratch.glob("instance-f?"), None)  # the heuristics share one file
        if written is None:
            flag = write_instance(problem, scratch / "unfinished")
            written = (scratch / "unfinished").rename(scratch / f"instance{flag}")
        self._name = name
        self._command = [str(executable.resolve()), written.name[-3:], str(written), "-h", name]

    def run(self, seconds: float, seed: int) -> Attempt:
        return self._read(self._execute(seconds, seed))

    def _execute(self, seconds: float, seed: int, debugger: tuple[str, ...] = ()) -> str:
        command = [*debugger, *self._command, "-r", f"{seconds:f}", "-s", str(seed), "-nv", "-ps"]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    def _read(self, output: str) -> Attempt:
        timing = re.search(r",([^,]+),\[.*\]\s+Solution:\s+([-01 ]+)", output)
        if timing is None:
            raise RuntimeError(f"MQLib's {self._name} printed no solution:\n{output}")
        return Attempt(np.array(timing[2].split(), dtype=int), float(timing[1]))


class CountedTabu(Heuristic):
    """PALUBECKIS2006 with its moves, which it does not print, counted from outside by gdb.

    Its path depends on the seed alone. A first run goes at full speed, halting only between tabu
    stages, and gives the seconds and the number of stages. A second replays those stages with a
    breakpoint on the flip, which is slow but exact.
    """

    def run(self, seconds: float, seed: int) -> Attempt:
        while True:
            timed = self._execute(seconds, seed, _gdb((_PERTURBATION, _NEVER)))
            last_improvement = float(re.findall(r":([^:;]+)\]\s+Solution", timed)[0])
            if last_improvement < seconds:
                break
            seconds *= 1.2  # it stopped at an improvement, in the middle of a stage
        replay = _gdb((_FLIP, _NEVER), (_PERTURBATION, _first_hits(timed)))
        return self._read(timed)._replace(moves=_first_hits(self._execute(_NEVER, seed, replay)))


def _gdb(*breakpoints: tuple[str, int]) -> tuple[str, ...]:
    """Runs a program, passing each breakpoint so many times before it stops there."""
    script = []
    for number, (symbol, passes) in enumerate(breakpoints, 1):
        script += [f"break {symbol}", f"ignore {number} {passes}"]
    script += ["run", "info breakpoints"]
    return ("gdb", "-nx", "-batch", *(f"--eval-command={line}" for line in script), "--args")


def _first_hits(output: str) -> int:
    """How often the first breakpoint was reached."""
    listed = re.search(r"^1 +breakpoint .*(?:\n\s+breakpoint already hit (\d+))?", output, re.M)
    if listed is None:
        raise RuntimeError(f"gdb could not set a breakpoint; is MQLib stripped?\n{output}")
    return int(listed[1] or 0)

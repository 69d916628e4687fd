"""Runs one peer on an MPS file, on one thread, and writes its answer as JSON.

    python peer.py PEER FILE SECONDS ANSWER

It needs only the standard library and that peer, so it runs in any environment.
"""

import json
import sys
from pathlib import Path
from time import perf_counter

# The variables by name and the objective, both None if nothing is feasible; and the seconds used.
Answer = tuple[dict[str, float] | None, float | None, float]


def highs(file: str, seconds: float) -> Answer:
    import highspy

    solver = highspy.Highs()
    for option in {"threads": 1, "time_limit": seconds, "random_seed": 0}.items():
        solver.setOptionValue(*option)
    if solver.readModel(file) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {file}")
    start = perf_counter()
    solver.run()
    used = perf_counter() - start
    if solver.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return None, None, used
    sample = dict(zip(solver.getLp().col_names_, solver.getSolution().col_value, strict=True))
    return sample, solver.getObjectiveValue(), used


def cpsat(file: str, seconds: float) -> Answer:
    from ortools.linear_solver.python import model_builder

    model, solver = model_builder.Model(), model_builder.Solver("sat")
    if not model.import_from_mps_file(file):
        sys.exit(f"CP-SAT cannot read {file}")
    solver.set_time_limit_in_seconds(seconds)
    solver.set_solver_specific_parameters("num_workers:1 random_seed:0")
    start = perf_counter()
    status = solver.solve(model)
    used = perf_counter() - start
    if status.name not in ("OPTIMAL", "FEASIBLE"):
        return None, None, used
    sample = {each.name: solver.value(each) for each in model.get_variables()}
    return sample, solver.objective_value, used


def localmip(file: str, seconds: float) -> Answer:
    import localmip_py

    solver = localmip_py.LocalMIP(localmip_py.PreparedModel.from_file(file))
    solver.set_time_limit(seconds)
    solver.set_random_seed(0)
    start = perf_counter()
    solver.run()
    used = perf_counter() - start
    if not solver.is_feasible():
        return None, None, used
    model = solver.get_model_manager()
    sample = {model.var(i).name: value for i, value in enumerate(solver.get_solution())}
    return sample, solver.get_obj_value(), used


PEERS = {"highs": highs, "cpsat": cpsat, "localmip": localmip}
SECONDS = {"highs": 10.0, "cpsat": 10.0, "localmip": 1.0}

if __name__ == "__main__":
    name, file, limit, answer = sys.argv[1:]
    Path(answer).write_text(json.dumps(PEERS[name](file, float(limit))))

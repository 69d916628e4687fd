"""irace 4, elitist and with its defaults. It runs in R, and asks this process for each run."""

import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from experiments.designers.parameters import (
    Category,
    Number,
    conditions,
    sentence,
    unfold,
)
from experiments.designers.scenarios import Trainer
from ge_qubo.evolution.space import Space


def irace(space: Space, trainer: Trainer, seed: int) -> str:
    if not shutil.which("Rscript"):
        raise SystemExit("irace needs R: install conda-forge's r-irace")
    root = unfold(space.mapper)
    with TemporaryDirectory() as folder:
        Path(folder, "parameters.txt").write_text(_parameter_file(root))
        settings = (trainer.instances, trainer.runs, seed)
        arguments = ["parameters.txt", *map(str, settings)]
        with subprocess.Popen(
            ["Rscript", str(Path(__file__).with_suffix(".R")), *arguments],
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        ) as process:
            assert process.stdin and process.stdout
            for line in process.stdout:
                match line.split():
                    case ["@", "run", instance, run_seed, *values]:
                        cost = trainer.scalar(_text(root, values), int(instance), int(run_seed))
                        print(repr(cost), file=process.stdin, flush=True)
                    case ["@", "winner", *values]:
                        return _text(root, values)
    raise RuntimeError("irace ended without a winner")


def _text(root: Category, assignments: list[str]) -> str:
    values = dict(assignment.split("=") for assignment in assignments)
    return sentence(root, lambda parameter: values[parameter.name])


def _parameter_file(root: Category) -> str:
    lines = []
    for parameter, uses in conditions(root).items():
        if isinstance(parameter, Number):
            span = parameter.span
            kind = ("i" if span.whole else "r") + (",log" if span.logarithmic else "")
            domain = f"{span.written(span.low)}, {span.written(span.high)}"
        else:
            kind, domain = "c", ", ".join(parameter.options)
        line = f'{parameter.name} "" {kind} ({domain})'
        if uses:
            cases = (f"{user} %in% c({str(labels)[1:-1]})" for user, labels in uses.items())
            line += " | " + " | ".join(f"({case})" for case in cases)
        lines.append(line + "\n")
    return "".join(lines)

"""What `ge-qubo solve` shows: the live line, the summary and the JSON."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ge_qubo.algorithms.result import Answer, Result
    from ge_qubo.api.searching import Callback

_LONGEST_PRINTED = 200  # variables
_LONGEST_LIST = 20  # values of solutions whose vectors are too long to print
_QUIET_SECONDS = 0.5  # a shorter search needs no live line


@contextmanager
def live_line() -> Iterator[Callback | None]:
    """On a terminal, a callback whose latest value stands on standard error until the end."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    began, news = time.monotonic(), ""

    def note(value: float, work: int, seconds: float) -> None:
        nonlocal news
        news = f": best {value}, found after {seconds:.3g} s"

    def line() -> Text:
        elapsed = time.monotonic() - began
        text = f"Searching for {elapsed:.0f} s{news}" if elapsed > _QUIET_SECONDS else ""
        return Text(text, no_wrap=True, overflow="ellipsis")

    console = Console(stderr=True)
    with Live(console=console, get_renderable=line, transient=True, redirect_stdout=False):
        yield note


def facts_of(result: Result, solutions: bool, profile: bool) -> dict[str, Any]:
    """The result's part of the JSON."""
    from ge_qubo.formats.text.labels import json_labels

    facts = _answer(result) | {"labels": json_labels(result.labels)}
    for name in ("sense", "work", "moves", "seconds", "interrupted", "optimal"):
        facts[name] = getattr(result, name)
    if solutions:
        facts["solutions"] = [_answer(answer) for answer in result.solutions]
    if profile:
        facts["profile"] = [row._asdict() for row in result.profile]
    return facts


def summary(result: Result, best_known: float | None, saved: bool, labels: bool) -> str:
    from ge_qubo.formats.text.labels import written_names
    from ge_qubo.problem.labelled_matrix import counts_up

    proof = ", proven optimal" if result.optimal else ""
    lines = {"value": f"{result.value} ({result.sense}imised{proof})"}
    if best_known is not None:
        gap = best_known - result.value if result.sense == "max" else result.value - best_known
        lines["best known"] = f"{best_known} (gap {gap})"
    if result.feasible is not None:
        lines["feasible"] = "yes" if result.feasible else "no"
    if result.violation:
        lines["feasible"] += f", by {result.violation:.6g} in all"
    if result.recognised:
        kinds = (
            f"{count:,} {kind} ({broken:,} broken)" for kind, count, broken in result.recognised
        )
        lines["recognised"] = f"{', '.join(kinds)}; these are guesses"
    lines["search"] = (
        f"{result.seconds:.3g} s, {result.work:.3g} work, {result.moves:,} moves; "
        f"best found after {result.seconds_to_best:.3g} s"
    )
    if len(result.x) <= _LONGEST_PRINTED:
        if not (labels or counts_up(result.labels)):
            lines["labels"] = " ".join(written_names(result.labels))
        lines["x"] = _vector(result, labels)
    elif not saved:
        lines["x"] = f"{len(result.x):,} values: use -o FILE or --json to get them"
    return "\n".join(f"{name:12}{text}" for name, text in lines.items())


def solutions_table(result: Result, labels: bool) -> str:
    answers = result.solutions
    values = [f"{a.value}{' (infeasible)' if a.feasible is False else ''}" for a in answers]
    if len(result.x) > _LONGEST_PRINTED:
        if len(values) > _LONGEST_LIST:
            values[_LONGEST_LIST - 2 : -1] = ["..."]
        return f"{len(answers):,} solutions, whose vectors --json gives: {', '.join(values)}"
    width = max(map(len, ["value", *values]))
    rows = zip(["value", *values], ["x", *(_vector(a, labels) for a in answers)], strict=True)
    return "\n".join(f"{value:>{width}}  {x}" for value, x in rows)


def profile_table(result: Result) -> str:
    """The algorithm's tree, down to the first part that never ran. Shares are of the whole work."""
    ran = {row.path for row in result.profile if row.calls}
    rows = [row for row in result.profile if not row.path or row.path[:-1] in ran or row.calls]
    names = ["  " * len(row.path) + row.component for row in rows]
    width, whole = max(map(len, ["component", *names])), max(result.work, 1)
    lines = [f"{'component':{width}}{'calls':>12}{'own work':>11}{'share':>8}{'with parts':>12}"]
    lines += [
        f"{name:{width}}{row.calls:12,}{row.work:11.3g}{row.work / whole:8.1%}"
        f"{row.total_work / whole:12.1%}"
        for name, row in zip(names, rows, strict=True)
    ]
    return "\n".join(lines)


def _answer(answer: Answer) -> dict[str, Any]:
    facts = {"value": answer.value, "x": answer.x.tolist()}
    facts |= {"feasible": answer.feasible, "violation": answer.violation}
    return facts | {"recognised": [each._asdict() for each in answer.recognised]}


def _vector(answer: Answer, labels: bool) -> str:
    from ge_qubo.formats.text.labels import written_names

    if not labels:
        return " ".join(map(str, answer.x.tolist()))
    pairs = zip(written_names(answer.labels), answer.x.tolist(), strict=True)
    return " ".join(f"{name}={value}" for name, value in pairs)

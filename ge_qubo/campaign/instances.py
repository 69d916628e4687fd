"""Loads the instances that a campaign file lists."""

import glob
import os
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

from ge_qubo.campaign.config import Config, InstanceConfig
from ge_qubo.campaign.document import Document
from ge_qubo.campaign.facts import Entry
from ge_qubo.catalogue.resolve import load_instance
from ge_qubo.errors import InputError
from ge_qubo.problem.problem import Problem
from ge_qubo.problem.store import open_problem
from ge_qubo.text import as_on_disk

_exists = os.path.exists  # unlike Path.exists, it answers for text too long to be a path
_ROLES: tuple[Literal["train", "test"], ...] = ("train", "test")


def load_instances(config: Config, document: Document) -> Iterator[tuple[Entry, Problem]]:
    """Each instance's entry and problem, those for training first."""
    trained_on: dict[str, str] = {}
    names: Counter[str] = Counter()
    for role in _ROLES:
        for index, item in enumerate(getattr(config, role)):
            with document.blaming((role, index)):
                loaded = list(_load(item, document.base(role), f"{role}-{index + 1}"))
            for name, problem, best_known in loaded:
                fingerprint = problem.fingerprint
                if role == "train":
                    trained_on.setdefault(fingerprint, name)
                elif fingerprint in trained_on:
                    raise document.error(
                        f"the test instance {name} is the same problem as the training instance "
                        f"{trained_on[fingerprint]}. Take it out of one of the lists.",
                        (role, index),
                    )
                names[name] += 1
                unique = name if names[name] == 1 else f"{name} ({names[name]})"
                *least, work = item.work or config.work
                facts = unique, role, problem.sense, problem.n, work, best_known, fingerprint
                yield (
                    Entry(*facts, least[0] if least else None, item.target, problem.offset),
                    problem,
                )


def _load(
    item: InstanceConfig, base: Path, anonymous: str
) -> Iterator[tuple[str, Problem, float | None]]:
    """The name, problem and best-known value of each instance that an entry stands for."""
    for spec in _expand(item.path, base):
        instance = load_instance(
            spec, format=item.format, problem=item.problem, sense=item.sense, base=base
        )
        name = item.name or (instance.name if isinstance(spec, str) else anonymous)
        with suppress(UnicodeError):  # an ASCII locale leaves the bytes of a file's name undecoded
            name = name.encode("utf-8", "surrogateescape").decode("utf-8")
        yield name, instance.problem, instance.best_known


def _expand(spec: Any, base: Path) -> list[Any]:
    if not isinstance(spec, str):
        return [spec]
    spec = as_on_disk(spec, base)
    if spec.startswith("~/"):
        spec = str(Path(spec).expanduser())
    if _exists(base / spec / "problem.json"):
        return [open_problem(base / spec)]  # an earlier campaign's copy
    if not glob.has_magic(spec) or _exists(base / spec):
        return [spec]
    matches = sorted(glob.glob(spec, root_dir=base, recursive=True))  # noqa: PTH207
    if files := [match for match in matches if (base / match).is_file()]:
        return [*files]
    raise InputError(f"no file matches {spec} in {base.resolve()}")

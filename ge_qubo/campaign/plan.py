"""Turns settings into everything that a campaign needs, or says what is wrong and where."""

import glob
import os
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.algorithms.language.plugins import as_stored
from ge_qubo.algorithms.language.printing import as_tree, explain
from ge_qubo.campaign.config import Config, InstanceConfig, validate
from ge_qubo.campaign.document import Document, KeyPath
from ge_qubo.campaign.record import JOURNAL, Described, Entry, Settings, open_record
from ge_qubo.catalogue.resolve import load_instance
from ge_qubo.errors import InputError
from ge_qubo.evolution.loop import SEARCH_VERSION
from ge_qubo.evolution.space import Space, load_space
from ge_qubo.problem.problem import Problem
from ge_qubo.problem.store import open_problem
from ge_qubo.text import as_on_disk
from ge_qubo.workers.limits import check_runs
from ge_qubo.workers.runner import load_plugins
from ge_qubo.workers.streams import engine_name

_exists = os.path.exists  # unlike Path.exists, it answers for text too long to be a path
_ROLES: tuple[Literal["train", "test"], ...] = ("train", "test")


@dataclass(frozen=True)
class Plan:
    settings: Settings
    space: Space
    instances: tuple[Entry, ...]  # those for training come first
    problems: tuple[Problem, ...]  # one for each instance
    baselines: tuple[Described, ...]
    runs: int
    patience: float


def make_plan(document: Document) -> Plan:
    config = validate(document)
    plugins = _plugins(config, document)
    with _blaming(document, ("grammar",)):
        base = document.base("grammar")
        space = load_space(as_on_disk(config.grammar, base), base=base, depth=config.depth)
    start_from = _start_from(config, document, space)
    baselines = _baselines(config, document)
    instances, problems = zip(*_instances(config, document), strict=True)
    with _blaming(document, ("repeats",)):
        tested = sum(entry.role == "test" for entry in instances)
        check_runs("repeats", config.repeats, tested * (1 + len(baselines)))  # 1 is the winner
    settings = Settings(
        seed=config.seed,
        grammar=config.grammar,
        grammar_text=space.source_text,
        depth=config.depth,
        repeats=config.repeats,
        start_from=start_from,
        plugins=plugins,
        engine=engine_name(),
        search=SEARCH_VERSION,
    )
    return Plan(settings, space, instances, problems, baselines, config.runs, config.patience)


def describe(name: str, algorithm: Algorithm) -> Described:
    return Described(name, algorithm.text, as_tree(algorithm), explain(algorithm))


@contextmanager
def _blaming(document: Document, place: KeyPath) -> Iterator[None]:
    """Gives an error the campaign file's line, unless it has a line in some other file."""
    try:
        yield
    except InputError as error:
        if error.source and error.line:
            raise
        raise document.error(str(error) if error.source else error.cause, place) from error


def _plugins(config: Config, document: Document) -> dict[str, str]:
    base = document.base("plugins")
    paths = [base / Path(as_on_disk(path, base)).expanduser() for path in config.plugins]
    with _blaming(document, ("plugins",)):
        return load_plugins(paths)


def _start_from(config: Config, document: Document, space: Space) -> tuple[str, ...]:
    """A campaign's folder stands for all of its elites."""
    base, texts = document.base("start_from"), []
    for index, spec in enumerate(config.start_from):
        spec = as_on_disk(spec, base) if isinstance(spec, str) else spec
        with _blaming(document, ("start_from", index)):
            specs = [spec]
            if isinstance(spec, str) and _exists(base / spec / JOURNAL):
                record = open_record(base / spec)
                sources = record.settings.plugins.values()
                specs = [as_stored(elite.text, sources) for elite in record.elites] or specs
            texts += [resolve_algorithm(one, base=base).text for one in specs]
    return tuple(dict.fromkeys(texts))


def _baselines(config: Config, document: Document) -> tuple[Described, ...]:
    if config.baselines and not config.test:
        cause = "baselines run on the test instances, and there are none. Add `test:`."
        raise document.error(cause, ("baselines",))
    by_text: dict[str, Described] = {}
    base = document.base("baselines")
    for index, spec in enumerate(config.baselines):
        found = as_on_disk(spec, base) if isinstance(spec, str) else spec
        with _blaming(document, ("baselines", index)):
            algorithm = resolve_algorithm(found, base=base)
        name = spec if isinstance(spec, str) else algorithm.structure
        by_text.setdefault(algorithm.text, describe(name, algorithm))
    return tuple(by_text.values())


def _instances(config: Config, document: Document) -> Iterator[tuple[Entry, Problem]]:
    trained_on: dict[str, str] = {}
    names: Counter[str] = Counter()
    for role in _ROLES:
        for index, item in enumerate(getattr(config, role)):
            with _blaming(document, (role, index)):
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
                work = item.work or config.work
                entry = Entry(unique, role, problem.sense, problem.n, work, best_known, fingerprint)
                yield entry, problem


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

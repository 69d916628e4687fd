"""Turns settings into everything that a campaign needs, or says what is wrong and where."""

import logging
import os
from dataclasses import dataclass
from pathlib import Path
from textwrap import dedent

from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.algorithms.language.printing import as_tree, explain
from ge_qubo.algorithms.language.stored import parse_stored
from ge_qubo.campaign.config import Config, has_replicates, validate
from ge_qubo.campaign.document import Document, KeyPath
from ge_qubo.campaign.facts import Described, Entry, Settings
from ge_qubo.campaign.instances import load_instances
from ge_qubo.campaign.record import holds_campaign, open_record
from ge_qubo.evolution.library import Specialist, shipped_library
from ge_qubo.evolution.loop import SEARCH_VERSION
from ge_qubo.evolution.settings import SearchSettings
from ge_qubo.evolution.space import Space, load_space, space_from_text
from ge_qubo.evolution.toolbox import check_operators
from ge_qubo.evolution.tuning import tuning_space
from ge_qubo.problem.problem import Problem
from ge_qubo.racing.settings import RaceSettings
from ge_qubo.text import as_on_disk
from ge_qubo.workers.limits import check_runs
from ge_qubo.workers.runner import load_plugins
from ge_qubo.workers.streams import engine_name

log = logging.getLogger(__name__)

_INLINE = "the grammar's text"  # stands for the name of a grammar that has no file
_LONGEST_NAME = 32  # of the verdict's rival


@dataclass(frozen=True)
class Plan:
    settings: Settings
    space: Space
    instances: tuple[Entry, ...]  # those for training come first
    problems: tuple[Problem, ...]  # one for each instance
    baselines: tuple[Described, ...]
    runs: int
    patience: float
    search: SearchSettings
    race: RaceSettings
    deadline: float | None  # seconds, for each start
    seeds: tuple[int, ...]  # of the replicates; none for a single campaign
    library: tuple[Specialist, ...]


def make_plan(document: Document) -> Plan:
    config = validate(document)
    _check_targets(config, document)
    plugins = _plugins(config, document)
    with document.blaming(("search",)):
        check_operators(config.search)
    tuned = _tuned(config, document)
    grammar, space = _space(config, document, tuned)
    start_from = _start_from(config, document, tuned)
    baselines = _baselines(config, document, tuned)
    against, against_name = _against(config, document, tuned)
    instances, problems = zip(*load_instances(config, document), strict=True)
    with document.blaming(("repeats",)):
        tested = sum(entry.role == "test" for entry in instances)
        check_runs("repeats", config.repeats, tested * (1 + len(baselines)))  # 1 is the winner
    settings = Settings(
        seed=config.seed[0],
        grammar=grammar,
        grammar_text=space.source_text,
        depth=config.depth,
        repeats=config.repeats,
        start_from=start_from,
        plugins=plugins,
        engine=engine_name(),
        search=SEARCH_VERSION,
        objective=config.objective,
        tune=tuned.text if tuned else None,
        search_settings=config.search.model_dump(),
        race_settings=config.race.model_dump(),
        replicate=has_replicates(document),
        against=against,
        against_name=against_name,
    )
    return Plan(
        settings,
        space,
        instances,
        problems,
        baselines,
        config.runs,
        config.patience,
        config.search,
        config.race,
        config.deadline,
        seeds=tuple(config.seed) if settings.replicate else (),
        library=shipped_library() if _uses_library(config.search, space) else (),
    )


def describe(name: str, algorithm: Algorithm) -> Described:
    return Described(name, algorithm.text, as_tree(algorithm), explain(algorithm))


def _uses_library(settings: SearchSettings, space: Space) -> bool:
    """By default only for evolution in the default grammar: it would bias any other study."""
    if settings.library is None:
        return settings.sampling == "evolution" and space.source_text == load_space().source_text
    return settings.library


def _check_targets(config: Config, document: Document) -> None:
    missing = [index for index, item in enumerate(config.train) if item.target is None]
    if config.objective == "target" and missing:
        raise document.error(
            "`objective: target` needs a target on each training instance. Write its entry as "
            "{path: INSTANCE, target: VALUE}.",
            ("train", missing[0]),
        )
    if config.objective != "target" and len(missing) < len(config.train):
        log.warning("The targets have no say in the races without `objective: target`.")


def _tuned(config: Config, document: Document) -> Algorithm | None:
    if config.tune is None:
        return None
    for key in sorted({"grammar", "depth"} & config.model_fields_set):
        raise document.error(f"tune stands in place of a grammar. Leave out {key}.", (key,))
    return _algorithm(config.tune, document, ("tune",))


def _space(config: Config, document: Document, tuned: Algorithm | None) -> tuple[str, Space]:
    """The grammar's name, and its space."""
    if tuned:
        with document.blaming(("tune",)):
            return f"the numbers of {tuned.structure}", tuning_space(tuned)
    base = document.base("grammar")
    with document.blaming(("grammar",)):
        if "::=" in config.grammar and not os.path.exists(base / config.grammar):  # noqa: PTH110
            return _INLINE, space_from_text(dedent(config.grammar), _INLINE, config.depth)
        path = as_on_disk(config.grammar, base)
        return config.grammar, load_space(path, base=base, depth=config.depth)


def _algorithm(spec: str | Algorithm, document: Document, place: KeyPath) -> Algorithm:
    base = document.base(str(place[0]))
    with document.blaming(place):
        return resolve_algorithm(as_on_disk(spec, base) if isinstance(spec, str) else spec, base)


def _plugins(config: Config, document: Document) -> dict[str, str]:
    base = document.base("plugins")
    paths = [base / Path(as_on_disk(path, base)).expanduser() for path in config.plugins]
    with document.blaming(("plugins",)):
        return load_plugins(paths)


def _start_from(config: Config, document: Document, tuned: Algorithm | None) -> tuple[str, ...]:
    """A campaign's folder stands for all of its elites."""
    base, texts = document.base("start_from"), [tuned.text] if tuned else []
    for index, spec in enumerate(config.start_from):
        place, specs = ("start_from", index), [spec]
        if isinstance(spec, str) and holds_campaign(folder := base / as_on_disk(spec, base)):
            with document.blaming(place):
                record = open_record(folder)
                plugins = record.settings.plugins
                specs = [parse_stored(e.text, plugins, folder) for e in record.elites] or specs
        for algorithm in (_algorithm(one, document, place) for one in specs):
            if tuned and algorithm.structure != tuned.structure:
                cause = f"tune keeps the structure {tuned.structure}, not {algorithm.structure}."
                raise document.error(f"{cause} Move this to baselines.", place)
            texts.append(algorithm.text)
    return tuple(dict.fromkeys(texts))


def _against(config: Config, document: Document, tuned: Algorithm | None) -> tuple[str | None, str]:
    """The text of the verdict's rival, or None for `default`; and what to call it."""
    typed = " ".join(config.against.split()) if isinstance(config.against, str) else ""
    if typed.lower() == "default":
        return None, "default"
    rival = _algorithm(config.against, document, ("against",))
    if tuned and rival.text == tuned.text:
        return rival.text, "untuned"
    is_name = 0 < len(typed) <= _LONGEST_NAME and typed not in ("winner", "untuned")
    return rival.text, typed if is_name else f"{rival.name}(...)"


def _baselines(
    config: Config, document: Document, tuned: Algorithm | None
) -> tuple[Described, ...]:
    if config.baselines and not config.test:
        cause = "baselines run on the test instances, and there are none. Add `test:`."
        raise document.error(cause, ("baselines",))
    by_text = {tuned.text: describe("untuned", tuned)} if tuned and config.test else {}
    for index, spec in enumerate(config.baselines):
        algorithm = _algorithm(spec, document, ("baselines", index))
        name = spec if isinstance(spec, str) else algorithm.structure
        by_text.setdefault(algorithm.text, describe(name, algorithm))
    return tuple(by_text.values())

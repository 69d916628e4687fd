"""The keys of a campaign file, and what each may hold."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from itertools import islice
from os import PathLike, fspath
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    InstanceOf,
    ValidationError,
    model_validator,
)

from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.campaign.deadline import in_seconds
from ge_qubo.campaign.document import Document
from ge_qubo.campaign.facts import Objective
from ge_qubo.errors import InputError, did_you_mean
from ge_qubo.evolution.settings import SearchSettings
from ge_qubo.evolution.space import DEFAULT_DEPTH, MAX_DEPTH
from ge_qubo.formats.readers.objects import is_model
from ge_qubo.racing.settings import RaceSettings
from ge_qubo.validation import Real, Section, Whole, lower_case, whole_field
from ge_qubo.workers.worker import PATIENCE


def _text(value: Any) -> Any:
    return fspath(value) if isinstance(value, PathLike) else value


def _listed(value: Any) -> list[Any]:
    """One item stands for a list of one."""
    single = isinstance(value, str | Mapping | np.ndarray) or not isinstance(value, Iterable)
    return [value] if single or is_model(value) else list(value)


def _numbers(value: Any) -> list[Any]:
    """One number stands for a list of one."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    single = isinstance(value, str | Mapping) or not isinstance(value, Iterable)
    return [value] if single else list(islice(value, 10_000))


def _rising(work: list[float]) -> list[float]:
    if work[0] > work[-1]:
        raise ValueError("not rising")
    return sorted(set(work))


def _distinct(seeds: list[int]) -> list[int]:
    if len(set(seeds)) < len(seeds):
        raise ValueError("repeated")
    return seeds


def _exact(value: Any) -> Any:
    """A whole number stays one, since a float would round a wide one."""
    with suppress(ValueError):
        return int(value) if isinstance(value, str) else value
    return value


def _model(value: Any) -> Any:
    if not is_model(value):
        raise ValueError("no model")
    return value


Text = Annotated[str, Field(min_length=1), BeforeValidator(_text)]
Work = Annotated[
    list[Annotated[Real, Field(ge=1, le=1e18)]],
    Field(min_length=1, max_length=2),
    BeforeValidator(_numbers),
    AfterValidator(_rising),
]
Seed = Annotated[Whole, Field(ge=0)]
Seeds = Annotated[
    list[Seed],
    Field(min_length=1, max_length=1000),
    BeforeValidator(_numbers),
    AfterValidator(_distinct),
]
Algorithms = Annotated[list[Text | InstanceOf[Algorithm]], BeforeValidator(_listed)]

_INSTANCE = "a path, a catalogue name, a generator call or, from Python, a Problem or a model"
_WORK = "a number from 1 to 1e18, such as 2e8, or a range such as [1e7, 1e9]"


class InstanceConfig(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    path: Text | Annotated[Any, BeforeValidator(_model)] = Field(description=_INSTANCE)
    name: Text | None = Field(default=None, description="text")
    format: Text | None = Field(default=None, description="the name of a format")
    problem: Whole | None = Field(
        default=None, ge=1, description="the number of a problem in its file"
    )
    sense: Annotated[Literal["min", "max"], BeforeValidator(lower_case)] | None = Field(
        default=None, description="min or max"
    )
    work: Work | None = Field(default=None, description=_WORK)
    target: Annotated[Whole | Real, BeforeValidator(_exact)] | None = Field(
        default=None, description="a number: the value to reach"
    )

    @model_validator(mode="before")
    @classmethod
    def _long_form(cls, data: Any) -> Any:
        return data if isinstance(data, Mapping) and not is_model(data) else {"path": data}


Instances = Annotated[list[InstanceConfig], BeforeValidator(_listed)]


class Config(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    train: Instances = Field(min_length=1, description="a list of at least one instance")
    test: Instances = Field(default=[], description="a list of instances")
    grammar: Text = Field(
        default="default", description="default, formulas, 2018, 2023, a path or a grammar's text"
    )
    depth: Whole = whole_field(DEFAULT_DEPTH, 1, MAX_DEPTH)
    runs: Whole = Field(default=1000, ge=1, le=10**9, description="a whole number from 1 to 1e9")
    work: Work = Field(default=[1e8], description=_WORK)
    seed: Seeds = Field(
        default=[1],
        description="a whole number from 0 up, or a list of different ones such as [1, 2, 3]",
    )
    start_from: Algorithms = Field(default=[], description="a list of algorithms")
    baselines: Algorithms = Field(default=[], description="a list of algorithms")
    against: Text | InstanceOf[Algorithm] = Field(default="default", description="one algorithm")
    repeats: Whole = whole_field(5, 1, 10_000)
    plugins: Annotated[list[Text], BeforeValidator(_listed)] = Field(
        default=[], description="a list of Python files"
    )
    patience: Real = Field(default=PATIENCE, gt=0, description="a number of seconds above 0")
    objective: Annotated[Objective, BeforeValidator(lower_case)] = Field(
        default="value", description="value, anytime or target"
    )
    tune: Text | InstanceOf[Algorithm] | None = Field(default=None, description="one algorithm")
    deadline: Annotated[Real, BeforeValidator(in_seconds)] | None = Field(
        default=None, gt=0, description="a time such as 90s, 30m, 1h30m or 1:30:00"
    )
    search: SearchSettings = Field(
        default=SearchSettings(), description="keys, as in {population: 40}"
    )
    race: RaceSettings = Field(default=RaceSettings(), description="keys, as in {alpha: 0.05}")


_SECTIONS: dict[str, type[Section]] = {"search": SearchSettings, "race": RaceSettings}


def has_replicates(document: Document) -> bool:
    """Whether `seed` is a list, even of one."""
    seed = document.data.get("seed")
    return isinstance(seed, Iterable) and not isinstance(seed, str)


def validate(document: Document) -> Config:
    try:
        return Config.model_validate(document.data)
    except ValidationError as invalid:
        # A misspelt key also makes one go missing, and the spelling is the cause.
        first = min(invalid.errors(), key=lambda error: error["type"] != "extra_forbidden")
        raise _explain(first, document) from None


def _explain(error: Any, document: Document) -> InputError:
    place, given = error["loc"], error["input"]
    section = _SECTIONS.get(place[0])
    in_entry = place[0] in ("train", "test") and len(place) > 2
    if section and len(place) == 1 and error["type"] == "value_error":  # of keys together
        return document.error(f"{error['ctx']['error']}.", place)
    in_section = section if len(place) > 1 else None
    fields = (in_section or (InstanceConfig if in_entry else Config)).model_fields
    key = str(place[1] if in_section else place[2] if in_entry else place[0])
    if error["type"] in ("extra_forbidden", "invalid_key"):
        return document.error(f"unknown key {key!r}.{_hint(key, fields)}", place)
    expected = fields[key].description
    if error["type"] != "missing":
        shown = repr(given)[:80] if isinstance(given, str | int | float | list | dict) else None
        cause = f"{key} must be {expected}, not {shown or 'a ' + type(given).__name__}"
        return document.error(cause, place)
    cause = f"{key} is missing or empty: give {expected}"
    if in_entry or place in document.lines:
        return document.error(cause, place)
    return InputError(cause, document.path)


def _hint(key: str, fields: Collection[str]) -> str:
    """A key that is known elsewhere has most likely lost or gained an indent."""
    homes: dict[str, type[Section]] = {
        "at the top, without an indent": Config,
        "in an instance's entry": InstanceConfig,
    }
    homes |= {f"under `{name}:`": section for name, section in _SECTIONS.items()}
    home = next((words for words, keys in homes.items() if key in keys.model_fields), None)
    if home:
        return f" It belongs {home}."
    if key in ("replicates", "seeds"):
        return " For replicates, write `seed: [1, 2, 3]`."
    if key.partition(":")[0] in fields:
        return " Put a space after the colon."
    if key.isdigit():
        return " A comma ends a value here, so write numbers as 0.15 and 1000."
    return did_you_mean(key, fields) or f" The keys are {', '.join(fields)}."

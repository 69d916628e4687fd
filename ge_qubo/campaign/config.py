"""The keys of a campaign file, and what each may hold."""

from collections.abc import Iterable, Mapping
from os import PathLike, fspath
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    InstanceOf,
    ValidationError,
    model_validator,
)

from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.campaign.document import Document
from ge_qubo.errors import InputError, did_you_mean
from ge_qubo.evolution.space import DEFAULT_DEPTH, MAX_DEPTH
from ge_qubo.formats.readers.objects import is_model
from ge_qubo.workers.worker import PATIENCE


def _number(value: Any) -> Any:
    """Lets a whole number be written 2e3, and refuses a truth value."""
    if isinstance(value, bool):
        raise ValueError("a truth value")
    if isinstance(value, np.generic):
        return value.item()
    return float(value) if isinstance(value, str) and "e" in value.lower() else value


def _text(value: Any) -> Any:
    return fspath(value) if isinstance(value, PathLike) else value


def _lower_case(value: Any) -> Any:
    return value.lower() if isinstance(value, str) else value


def _listed(value: Any) -> list[Any]:
    """One item stands for a list of one."""
    single = isinstance(value, str | Mapping | np.ndarray) or not isinstance(value, Iterable)
    return [value] if single or is_model(value) else list(value)


def _model(value: Any) -> Any:
    if not is_model(value):
        raise ValueError("no model")
    return value


Text = Annotated[str, Field(min_length=1), BeforeValidator(_text)]
Whole = Annotated[int, BeforeValidator(_number)]
Real = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_number)]
Work = Annotated[Real, Field(ge=1, le=1e18)]
Algorithms = Annotated[list[Text | InstanceOf[Algorithm]], BeforeValidator(_listed)]

_INSTANCE = "a path, a catalogue name, a generator call or, from Python, a Problem or a model"
_WORK = "a number from 1 to 1e18, such as 2e8"


class _Keys(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _drop_empty_keys(cls, data: Any) -> Any:
        if not isinstance(data, Mapping) or is_model(data):
            data = {"path": data}  # only an instance's entry has a short form
        known = cls.model_fields
        return {key: value for key, value in data.items() if value is not None or key not in known}


class InstanceConfig(_Keys):
    path: Text | Annotated[Any, BeforeValidator(_model)] = Field(description=_INSTANCE)
    name: Text | None = Field(None, description="text")
    format: Text | None = Field(None, description="the name of a format")
    problem: Whole | None = Field(None, ge=1, description="the number of a problem in its file")
    sense: Annotated[Literal["min", "max"], BeforeValidator(_lower_case)] | None = Field(
        None, description="min or max"
    )
    work: Work | None = Field(None, description=_WORK)


Instances = Annotated[list[InstanceConfig], BeforeValidator(_listed)]


class Config(_Keys):
    """Each description completes the message "KEY must be ..."."""

    train: Instances = Field(min_length=1, description="a list of at least one instance")
    test: Instances = Field([], description="a list of instances")
    grammar: Text = Field("default", description="default, 2018, 2023 or a path")
    depth: Whole = Field(DEFAULT_DEPTH, ge=1, le=MAX_DEPTH, description=f"from 1 to {MAX_DEPTH}")
    runs: Whole = Field(1000, ge=1, le=10**9, description="a whole number from 1 to 1e9")
    work: Work = Field(1e8, description=_WORK)
    seed: Whole = Field(1, ge=0, description="a whole number from 0 up")
    start_from: Algorithms = Field([], description="a list of algorithms")
    baselines: Algorithms = Field([], description="a list of algorithms")
    repeats: Whole = Field(5, ge=1, le=10_000, description="a whole number from 1 to 10000")
    plugins: Annotated[list[Text], BeforeValidator(_listed)] = Field(
        [], description="a list of Python files"
    )
    patience: Real = Field(PATIENCE, gt=0, description="a number of seconds above 0")


def validate(document: Document) -> Config:
    try:
        return Config.model_validate(document.data)
    except ValidationError as invalid:
        # A misspelt key also makes one go missing, and the spelling is the cause.
        first = min(invalid.errors(), key=lambda error: error["type"] != "extra_forbidden")
        raise _explain(first, document) from None


def _explain(error: Any, document: Document) -> InputError:
    place = error["loc"]
    in_entry = place[0] in ("train", "test") and len(place) > 2
    fields = (InstanceConfig if in_entry else Config).model_fields
    key = str(place[2] if in_entry else place[0])
    if error["type"] in ("extra_forbidden", "invalid_key"):
        hint = did_you_mean(key, fields) or f" The keys are {', '.join(fields)}."
        return document.error(f"unknown key {key!r}.{hint}", place)
    expected = fields[key].description
    if error["type"] != "missing":
        given = error["input"]
        shown = repr(given)[:80] if isinstance(given, str | int | float | list | dict) else None
        cause = f"{key} must be {expected}, not {shown or 'a ' + type(given).__name__}"
        return document.error(cause, place)
    cause = f"{key} is missing or empty: give {expected}"
    if in_entry or place in document.lines:
        return document.error(cause, place)
    return InputError(cause, document.path)

"""What all classes of settings share: how a file's numbers are read, and which keys it may have."""

import re
from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator


def _number(value: Any) -> Any:
    """Lets a whole number be written 2e3, and refuses a truth value."""
    if isinstance(value, bool):
        raise ValueError("a truth value")
    if isinstance(value, np.generic):
        return value.item()
    return float(value) if isinstance(value, str) and "e" in value.lower() else value


def _whole(value: Any) -> Any:
    if isinstance(value, str) and re.fullmatch(r"[1-9]\d{0,2}\.000", value):
        raise ValueError("one, or a thousand")
    return _number(value)


def lower_case(value: Any) -> Any:
    return value.lower() if isinstance(value, str) else value


Whole = Annotated[int, BeforeValidator(_whole)]
Real = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_number)]


def whole_field(default: int | None, least: int, most: int) -> Any:
    return Field(default, ge=least, le=most, description=f"a whole number from {least} to {most}")


class Section(BaseModel):
    """Frozen settings. Each field's description completes the message "KEY must be ..."."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _drop_empty_keys(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        known = cls.model_fields
        return {key: value for key, value in data.items() if value is not None or key not in known}

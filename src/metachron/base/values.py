"""Checks of values. A limit is written once, as an annotation, and serves both the library and the config."""

import inspect
import re
import reprlib
from collections.abc import Callable, Sequence
from dataclasses import fields
from functools import cache, wraps
from pathlib import Path
from typing import Annotated, Any, Literal, ParamSpec, TypeVar, Union, get_origin

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, TypeAdapter, ValidationError

from metachron.base.arrays import Array
from metachron.errors import InputError

Finite = Annotated[float, Field(allow_inf_nan=False)]
Positive = Annotated[Finite, Field(gt=0, le=1e6)]
NotNegative = Annotated[Finite, Field(ge=0)]
Pair = Annotated[Sequence[Finite], Field(min_length=2, max_length=2)]
Count = Annotated[int, Field(ge=1)]
Seed = Annotated[int, Field(ge=0)]

MAX_RELATIVE_FREQUENCY = 10  # in ω0. A higher mean is a frequency in Hz.

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def explain(name: str, problems: Sequence[Any]) -> str:
    """Pydantic's objections to one value, in one line."""
    given = reprlib.repr(problems[-1]["input"])
    wanted = [re.sub(r"^(Input|Value error,) | after validation", "", problem["msg"]) for problem in problems]
    remedy = " Write decimals with a point." if re.fullmatch(r"'-?\d+,\d+'", given) else ""
    return f"{name}: {', or '.join(dict.fromkeys(wanted))}; found {given}.{remedy}"


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value


_adapter = cache(TypeAdapter)


def check(name: str, value: Any, kind: Any) -> Any:
    """The value as its annotation `kind` wants it, such as 100 for 1e2. Plain types are not checked."""
    has_limits = get_origin(kind) in (Annotated, Literal, Union) and kind != ArrayLike  # `one_each` checks arrays
    if not has_limits and kind != str | Path:
        return value
    try:
        return _adapter(kind).validate_python(_plain(value))
    except ValidationError as error:
        raise InputError(explain(name, error.errors())) from None


def check_fields(instance: Any, block: str) -> None:
    """Check a frozen dataclass. Errors name its fields as keys of the config's `block`."""
    for field in [field for field in fields(instance) if field.init]:
        value = check(f"{block}.{field.name}", getattr(instance, field.name), field.type)
        object.__setattr__(instance, field.name, value)


def checked(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Check a public function's arguments against their annotations, and those that are our objects by class."""
    signature = inspect.signature(function)

    @wraps(function)
    def call(*args: Any, **keywords: Any) -> Result:
        bound = signature.bind(*args, **keywords)
        for name, value in bound.arguments.items():
            kind = signature.parameters[name].annotation
            where = f"{function.__qualname__.removesuffix('.__init__')}: {name}"
            if isinstance(kind, type) and kind.__module__.startswith("metachron") and not isinstance(value, kind):
                raise InputError(
                    f"{where} should be a {kind.__name__}, not {reprlib.repr(value)}. Check the order of the arguments."
                )
            bound.arguments[name] = check(where, value, kind)
        return function(*bound.args, **bound.kwargs)

    return call


def one_each(name: str, values: Any, count: int, *, or_one: bool = False) -> Array:
    """A finite number for each of `count` cilia. With `or_one`, a single number stands for all."""
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        array = np.empty(0)
    if not (array.shape == (count,) or (or_one and array.ndim == 0)) or not np.isfinite(array).all():
        raise InputError(
            f"{name} needs one finite number for each of the {count} cilia. Check its length, and look for NaN."
        )
    return np.broadcast_to(array, count)


def relative_frequencies(name: str, values: Any, count: int) -> Array:
    """Intrinsic frequencies in ω0: one for each of `count` cilia, or one for all."""
    frequencies = one_each(name, values, count, or_one=True)
    if frequencies.mean() > MAX_RELATIVE_FREQUENCY:
        raise InputError(
            f"{name} are multiples of the beat's own frequency, but their mean is {frequencies.mean():g}, which looks "
            "like Hz. Divide them by the beat's frequency, which Mechanics(frequency_hz=...) sets."
        )
    return frequencies

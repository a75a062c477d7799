"""Validated inputs by dotted key, each defined once with its default, range and meaning."""

import difflib
import functools
import math
import reprlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import groupby, pairwise
from operator import attrgetter
from typing import Any, Self, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError, ValidationInfo, field_validator
from pydantic.fields import FieldInfo

from solardesal.errors import InputError, NoEffectError

_NEAR = 0.75  # of the letters in two names


def setting(default: Any, description: str, low: float | None = None, high: float | None = None) -> Any:
    return Field(default, description=description, ge=low, le=high)


def series(description: str, low: float, high: float, *lengths: int) -> Any:
    """An optional list of numbers, of one of these lengths. Annotate it `tuple[float, ...] | None`."""
    return Field(None, description=description, json_schema_extra={"series": [low, high, *lengths]})


def _is_switch(field: FieldInfo) -> bool:
    return bool in (field.annotation, *get_args(field.annotation))


def _series_of(field: FieldInfo) -> Any:
    return field.json_schema_extra.get("series") if isinstance(field.json_schema_extra, dict) else None


class Section(BaseModel):
    """A group of inputs, which may hold further groups one level down."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_truth_as_number(cls, given: Any, info: ValidationInfo) -> Any:
        if isinstance(given, bool) and not _is_switch(cls.model_fields[str(info.field_name)]):
            raise ValueError("true and false are not numbers")
        if given is not None and (rule := _series_of(cls.model_fields[str(info.field_name)])):
            low, high, *lengths = rule
            entries = given.strip("[]() ").split(",") if isinstance(given, str) else given
            if not isinstance(entries, Iterable) or isinstance(entries, Mapping):
                raise ValueError("it is not a list")
            given = tuple(math.nan if isinstance(x, bool | list | dict | None) else float(x) for x in entries)
            if len(given) not in lengths or not all(low <= number <= high for number in given):
                raise ValueError("its length or a value is out of range")
        return given

    @classmethod
    def range_of(cls, name: str) -> tuple[Any, Any]:
        return bounds(cls.model_fields[name])

    @classmethod
    def fields(cls) -> Iterator[tuple[str, FieldInfo]]:
        """Every input by its dotted key."""
        return iter(_dotted_fields(cls))

    @classmethod
    def parse(cls, given: Mapping[str, Any]) -> Self:
        """Validate inputs given by dotted key; the first fault is an `InputError` of one line."""
        known = dict(cls.fields())
        nested: dict[str, Any] = {}
        for key, entry in given.items():
            if key not in known:
                raise InputError(f"There is no input {key!r}. {_suggestion(str(key), list(known))}")
            section, _, name = key.rpartition(".")
            (nested.setdefault(section, {}) if section else nested)[name] = entry
        try:
            inputs = cls.model_validate(nested)
        except ValidationError as error:
            key = ".".join(map(str, error.errors()[0]["loc"][:2]))
            field = known[key]
            shown = given[key] if isinstance(given[key], str) else None
            shown = reprlib.repr(given[key]) if shown is None else repr(shown[:200])
            raise InputError(f"{key} is {shown}. Give {allowed(field)} ({field.description}).") from None
        inputs.check()
        return inputs

    def check(self) -> None:
        """Refuse inputs that contradict each other."""

    def flat(self) -> dict[str, Any]:
        """Every input's value by its dotted key, as `parse` takes them."""
        found: dict[str, Any] = {}
        for name, keys, read in _readers(type(self)):
            found.update(zip(keys, read(getattr(self, name) if name else self), strict=False))
        return found | {key: list(entry) for key, entry in found.items() if type(entry) is tuple}

    def require_rising(self, *keys: str) -> None:
        """Refuse values that do not rise in the order of their keys. Unset ones are passed over."""
        values = {key: attrgetter(key)(self) for key in keys}
        for low, high in pairwise(key for key in keys if values[key] is not None):
            if values[low] >= values[high]:
                raise InputError(f"{high} is {values[high]:g}, but must be above {low}, which is {values[low]:g}.")

    def require_unset(self, *prefixes: str, because: str) -> None:
        """Refuse a change to any input, starting with one of these, that would have no effect."""
        for key, field in _fields_under(type(self), prefixes):
            if (given := attrgetter(key)(self)) != field.default:
                raise NoEffectError(f"{key} is {given!r}, but has no effect {because}.", key)


@functools.lru_cache(256)
def _dotted_fields(kind: type[Section]) -> list[tuple[str, FieldInfo]]:
    found: list[tuple[str, FieldInfo]] = []
    for name, field in kind.model_fields.items():
        if isinstance(field.default, Section):
            found += [(f"{name}.{key}", item) for key, item in type(field.default).model_fields.items()]
        else:
            found.append((name, field))
    return found


@functools.lru_cache(4096)
def _fields_under(kind: type[Section], prefixes: tuple[str, ...]) -> list[tuple[str, FieldInfo]]:
    return [(key, field) for key, field in _dotted_fields(kind) if key.startswith(prefixes)]


@functools.lru_cache(256)
def _readers(kind: type[Section]) -> list[tuple[str, list[str], Callable[[Any], tuple[Any, ...]]]]:
    """Each section's name, its dotted keys, and what reads all their values at once."""
    found: list[Any] = []
    for section, group in groupby((key for key, _ in _dotted_fields(kind)), lambda key: key.rpartition(".")[0]):
        keys = list(group)
        names = [key.rpartition(".")[2] for key in keys]
        found.append((section, keys, attrgetter(*names, names[0])))  # a tuple even for one name
    return found


def bounds(field: FieldInfo) -> tuple[Any, Any]:
    found = {name: getattr(rule, name) for rule in field.metadata for name in ("ge", "le") if hasattr(rule, name)}
    return found.get("ge"), found.get("le")


def allowed(field: FieldInfo) -> str:
    """What an input accepts, in words."""
    if rule := _series_of(field):
        return f"{' or '.join(map(str, rule[2:]))} numbers from {rule[0]:g} to {rule[1]:g}, with commas between them"
    low, high = bounds(field)
    if low is not None:
        return f"{'a whole number' if 'int' in str(field.annotation) else 'a number'} from {low:g} to {high:g}"
    if _is_switch(field):
        return "true or false"
    choices = [choice for part in get_args(field.annotation) for choice in (get_args(part) or [part])]
    return " or ".join(choice for choice in choices if isinstance(choice, str)) or "text"


def _suggestion(key: str, known: list[str]) -> str:
    """A key that is near: the same name in another section, a slip of the pen, or the name without its unit."""

    def likeness(other: str) -> tuple[float, float]:
        name, own = (text.rpartition(".")[2].lower() for text in (key, other))
        whole, named = (difflib.SequenceMatcher(None, *pair).ratio() for pair in ((key.lower(), other), (name, own)))
        is_part = len(name) > 3 and f"_{name}_" in f"_{own}_"
        return max(named, _NEAR * is_part) + whole, max(named, _NEAR * is_part)

    if near := [other for other in known if likeness(other)[1] >= _NEAR]:
        return f"Did you mean {max(near, key=likeness)!r}?"
    return "`solardesal init PLANT` lists the inputs of a plant."

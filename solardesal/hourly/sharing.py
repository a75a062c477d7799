"""Hourly work that the models of one case have in common, such as a field's optics for each count of effects."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

Made = TypeVar("Made")
_shared: ContextVar[dict[Hashable, Any] | None] = ContextVar("shared", default=None)


@contextmanager
def sharing() -> Iterator[None]:
    """Nothing is kept beyond this, since a year's table may be edited between two cases."""
    token = _shared.set({})
    try:
        yield
    finally:
        _shared.reset(token)


def once(weather: Any, key: tuple[Any, ...], make: Callable[[], Made]) -> Made:
    """What `make` gives for this very year and this key. Outside `sharing` it is made every time."""
    if (made := _shared.get()) is None:
        return make()
    if (id(weather), key) not in made:
        made[id(weather), key] = weather, make()  # holding the year keeps its id from being reused
    return made[id(weather), key][1]

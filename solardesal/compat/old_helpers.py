"""What is left of modules that 0.2.0 had for its own speed."""

from typing import Any

SUCCESSOR = "solardesal.optimiser.cache.MODELS, or nothing"


def __getattr__(name: str) -> Any:
    if name != "SHELF":
        raise AttributeError(name)
    from solardesal.optimiser.cache import MODELS

    return MODELS


def put_off_imports() -> None:
    """Imports are left as Python has them."""


def keep_units(folder: object = None) -> None:
    """Pint is left to read its own table of units."""

"""Compilation of the time-stepping loops."""

import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba

from solardesal.internals import NO_REFERENCE_COUNTS, cache_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])


@functools.cache
def _checksum(folder: Path) -> str:
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(folder.glob("*.py")))).hexdigest()


def compiled(function: Callable[..., Any], **options: Any) -> Any:
    """Compile on first use, and keep the result on disk wherever there is a writable folder for it."""
    dispatcher: Any = numba.njit(function, **options)
    # Numba watches only the function's own file, but a loop holds the steps of the files beside it too.
    cache_on_disk(dispatcher, lambda: _checksum(Path(function.__code__.co_filename).parent))
    return dispatcher


def compiled_loop(function: Function) -> Function:
    """As `compiled`, for a loop that makes no arrays."""
    return compiled(function, error_model="numpy", **NO_REFERENCE_COUNTS)


def inlined(function: Function) -> Function:
    """A step of such a loop, which is written out in place there."""
    options: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, **NO_REFERENCE_COUNTS}
    dispatcher: Any = numba.njit(function, error_model="numpy", forceinline=True, **options)
    return dispatcher

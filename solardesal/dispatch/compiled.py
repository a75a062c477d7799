"""Compilation of the time-stepping loops."""

import contextlib
import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])


@functools.cache
def _checksum(folder: Path) -> str:
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(folder.glob("*.py")))).hexdigest()


class _RepairingCache(FunctionCache):
    """Numba's cache on disk, which is rebuilt if a crash has damaged it and passed over if it cannot be written."""

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        """Numba watches only the function's own file, but a loop holds the steps of the files beside it too."""
        return *super()._index_key(sig, codegen), _checksum(Path(self._py_func.__code__.co_filename).parent)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Machine code needs only Numba's runtime. Numba would load its whole compiler too, which takes 0.2 s."""
        try:
            rtsys.initialize(target_context)
            return self._load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(Exception):  # the disk is full, or a damaged index could not be replaced
            super().save_overload(sig, data)


def compiled(function: Callable[..., Any], **options: Any) -> Any:
    """Compile on first use, and keep the result on disk wherever there is a writable folder for it."""
    dispatcher: Any = numba.njit(function, **options)
    with contextlib.suppress(RuntimeError):  # there is no such folder
        dispatcher._cache = _RepairingCache(function)
    return dispatcher


def compiled_loop(function: Function) -> Function:
    """As `compiled`, for a loop that makes no arrays. Counting references to those that it is given would slow it."""
    return compiled(function, _nrt=False, error_model="numpy")


def inlined(function: Function) -> Function:
    """A step of such a loop, which is written out in place there."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(function, _nrt=False, error_model="numpy", forceinline=True, **options)

"""Compilation of the time-stepping loops."""

import contextlib
from collections.abc import Callable
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys


class _RepairingCache(FunctionCache):
    """Numba's cache on disk, which is rebuilt if a crash has damaged it and passed over if it cannot be written."""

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


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, and keep the result on disk wherever there is a writable folder for it."""
    dispatcher: Any = numba.njit(function)
    with contextlib.suppress(RuntimeError):  # there is no such folder
        dispatcher._cache = _RepairingCache(function)
    return dispatcher


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """A step of a compiled loop, which is written out in place there and never called from Python."""
    return numba.njit(function, inline="always", error_model="numpy")

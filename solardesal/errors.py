"""The errors a caller should expect. Each message names a cause and a remedy."""

import math


class SolarDesalError(Exception):
    """Base of every error this package raises on purpose."""


class InputError(SolarDesalError, ValueError):
    """An input or a file cannot be used."""


class NoEffectError(InputError):
    """The input `key` is set, but would change nothing in this plant."""

    def __init__(self, message: str, key: str = "") -> None:
        super().__init__(message)
        self.key = key


class SolveError(SolarDesalError, RuntimeError):
    """The solver did not reach an answer."""


class InfeasibleError(SolveError):
    """A physical or design limit rules the case out. `violation` measures by how much, where that is known."""

    def __init__(self, message: str, violation: float = math.inf) -> None:
        super().__init__(message)
        self.violation = violation
        self.names_a_limit = True  # false where only the solver has said that there is no answer


class NeverPaysError(InfeasibleError):
    """No design pays back within its lifetime at the given price."""


class ModelWarning(UserWarning):
    """A model is being used where it may mislead."""

"""What is sent to a worker for one point. It needs no file, since the worker may share no disk with the sweep."""

from dataclasses import dataclass, field

from solardesal.studies.sweeps.points import Values


@dataclass(frozen=True)
class Built:
    """A plant that is to be rated: what it was built for, in which pickled year, and how it runs in the base case."""

    built_for: Values
    year: bytes
    running: Values
    sizes: dict[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    needs_sizes: bool = False


@dataclass(frozen=True)
class Task:
    """`inputs` are all those of a plant to optimise, or the changes to the conditions of a `built` one.

    `year` is pickled, and `demands` holds the content of each demand or price file by its path.
    """

    plant: str
    inputs: Values
    year: bytes
    built: Built | None = None
    demands: dict[str, bytes] = field(default_factory=dict)

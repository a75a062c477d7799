"""Solving one point, in whichever process is given it."""

import contextlib
import functools
import gc
import hashlib
import os
import pickle
import tempfile
import threading
import time
import uuid
from dataclasses import dataclass
from pathlib import Path

from solardesal.errors import SolarDesalError, SolveError
from solardesal.flowsheets.catalogue import PLANTS
from solardesal.flowsheets.input_files import FILES
from solardesal.flowsheets.inputs import Inputs
from solardesal.optimiser.cases import Case, rate_case, solve_case
from solardesal.optimiser.rating_cases import RatingCase, rating_inputs
from solardesal.results.result import Result
from solardesal.studies.sweeps.points import Values
from solardesal.studies.sweeps.rows import Row, failed_row, solved_row
from solardesal.studies.sweeps.tasks import Task

_SOLVING = threading.Lock()  # Pyomo and Ipopt are not thread-safe
_IMPORT = uuid.uuid4().hex
_COLLECT_EVERY_S = 5.0
_BUILD_S = 0.3  # a point that is quicker than this has built no model, and leaves little garbage


def this_process() -> str:
    return f"{_IMPORT}-{os.getpid()}"


@dataclass(frozen=True)
class Job:
    """What a sweep's points share. `entries` is the plants' pickled entries, for processes other than `origin`."""

    plants: tuple[str, ...]
    entries: bytes
    origin: str
    run: str


class _Bench:
    """What one sweep keeps in one process: its solved models, and the very years that they were built on."""

    def __init__(self, job: Job) -> None:
        from solardesal.optimiser.search import Memory

        is_origin = job.origin == this_process()
        self.entries = {name: PLANTS[name] for name in job.plants} if is_origin else pickle.loads(job.entries)
        for entry in self.entries.values():
            entry.load()
        self._year = functools.lru_cache(3)(pickle.loads)
        self.memory, self._is_warm = Memory(), False
        self._littering = 0.0  # seconds of work since garbage was last collected

    @functools.cached_property
    def _folder(self) -> tempfile.TemporaryDirectory[str]:
        return tempfile.TemporaryDirectory(prefix="solardesal-")

    def _own_copy(self, path: str, content: bytes) -> str:
        """A file that this machine lacks, or has with other content, is read from a copy of what was sent."""
        if Path(path).is_file() and Path(path).read_bytes() == content:
            return path
        if not (copy := Path(self._folder.name, hashlib.sha256(content).hexdigest()[:12], Path(path).name)).exists():
            copy.parent.mkdir(exist_ok=True)
            copy.write_bytes(content)
        return os.fspath(copy)

    def _with_own_files(self, inputs: Values, task: Task) -> Values:
        sent = [key for key in FILES if inputs.get(key) in task.demands]
        return inputs | {key: self._own_copy(inputs[key], task.demands[inputs[key]]) for key in sent}

    def solve(self, task: Task) -> Result:
        if self._littering > _COLLECT_EVERY_S:
            gc.collect()  # a discarded model is full of cycles, and large for the few objects that Python counts
            self._littering = 0.0
        began = time.monotonic()
        try:
            return self._solved(task)
        finally:
            taken = time.monotonic() - began
            self._littering += taken if taken > _BUILD_S else taken / 20

    def _solved(self, task: Task) -> Result:
        name, given, year = task.plant, self._with_own_files(task.inputs, task), self._year(task.year)
        PLANTS[name] = self.entries[name]
        if (built := task.built) is None:
            return self._optimum(Case(name, PLANTS[name].inputs.parse(given), year))
        before, running = (self._with_own_files(inputs, task) for inputs in (built.built_for, built.running))
        built_for, inputs = rating_inputs(name, before, running, given)
        own_year, notes = self._year(built.year), list(built.notes)
        return rate_case(RatingCase(name, built_for, own_year, built.sizes, inputs, year, notes, built.needs_sizes))

    def _optimum(self, case: Case) -> Result:
        if self._is_warm and not _depends_on_its_start(case.inputs):
            with contextlib.suppress(SolveError):  # a failure must not depend on which point came before
                return self._solved_with_memory(case)
        self.memory.put_back()  # its models serve again, but not its answer
        return self._solved_with_memory(case)

    def _solved_with_memory(self, case: Case) -> Result:
        self._is_warm = False
        result = solve_case(case, True, self.memory, has_tables=False)
        self._is_warm = True
        return result


def _depends_on_its_start(inputs: Inputs) -> bool:
    """A reliability puts kinks in the cost, and a solar field with no grid puts cliffs in it."""
    return inputs.demand.reliability is not None or (inputs.is_off_grid and hasattr(inputs, "field"))


_benches: dict[Job, _Bench] = {}  # the last used comes last


def _bench(job: Job) -> _Bench:
    bench = _benches[job] = _benches.pop(job) if job in _benches else _Bench(job)
    _keep_last(2)  # two sweeps may share a cluster
    return bench


def _keep_last(count: int) -> None:
    while len(_benches) > count:
        _benches.pop(next(iter(_benches))).memory.put_back()


def prepare(job: Job) -> None:
    """Import the plants."""
    with _SOLVING:
        _bench(job)


def forget() -> None:
    """Free this process's years, and put its models in the cache."""
    with _SOLVING:
        _keep_last(0)


def solve_point(job: Job, task: Task) -> Row:
    """The point's row. What is raised is the machine's fault, not the point's, and must not be saved as a row."""
    with _SOLVING:
        bench = _bench(job)
        try:
            return solved_row(bench.solve(task))
        except (ImportError, MemoryError, OSError):
            raise
        except Exception as error:  # a fault in a user's own plant, say, must not lose the other points
            return failed_row(str(error) if isinstance(error, SolarDesalError) else f"{type(error).__name__}: {error}")

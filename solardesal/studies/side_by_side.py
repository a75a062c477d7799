"""Optimising several plants at once, each in a process of its own."""

import contextlib
import functools
import importlib
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import replace
from typing import Any

from solardesal.errors import SolarDesalError
from solardesal.flowsheets.catalogue import OURS, find_plant
from solardesal.optimiser.cases import Case, make_case, solve_case
from solardesal.results.result import Deferred, Result
from solardesal.studies.sweeps.points import whole_number
from solardesal.studies.sweeps.pools import Pool, Processes

_FEWEST = 4  # plants; fewer are solved sooner than new processes can import the modelling libraries


def is_built_in(plant: str) -> bool:
    return find_plant(plant) is OURS.get(plant)


@contextlib.contextmanager
def helpers_for(plants: Sequence[str], workers: int | None) -> Iterator[Pool | None]:
    """Processes that have begun their imports, or None if the plants are better solved in this one."""
    from loky import cpu_count

    count = sum(map(is_built_in, plants))
    if workers is None:
        workers = cpu_count() if count >= _FEWEST else 1
    if (size := min(whole_number("workers", workers, 1, 10_000), count)) < 2:
        yield None
        return
    with contextlib.ExitStack() as stack:
        try:
            pool: Pool | None = stack.enter_context(contextlib.closing(started := Processes(size)))
            for _ in range(size):
                started.executor.submit(_import_models)
        except (AssertionError, OSError, RuntimeError):  # a process that may have no children, say
            pool = None
        yield pool


def _import_models() -> None:
    importlib.import_module("solardesal.flowsheets.assembly.assembled")


def _optimum(case: Case) -> Result | Exception:
    try:
        return solve_case(case, optimise=True)
    except Exception as error:  # a fault in one plant, a user's own above all, must not lose the others
        return error if isinstance(error, SolarDesalError) else SolarDesalError(f"{type(error).__name__}: {error}")


def _optimum_elsewhere(plant: str, weather: Any, inputs: dict[str, Any]) -> Result | Exception:
    from solardesal.optimiser.cache import MODELS

    outcome = _optimum(make_case(plant, weather, overrides=inputs))
    MODELS.clear()  # the next plant is of another kind
    return replace(outcome, weather=None, model=None) if isinstance(outcome, Result) else outcome


def _model_of(case: Case) -> Any:
    return solve_case(case, optimise=True).model


def with_model_on_demand(result: Result, case: Case) -> Result:
    """The result of a case, with a model that is made, by optimising the case again, when it is first asked for."""
    return replace(result, weather=case.weather, model=Deferred(functools.partial(_model_of, case)))


def _effort(case: Case) -> tuple[bool, int]:
    """The slowest plants start first, so that none is left to run alone at the end."""
    parts = OURS[case.plant].parts
    return any(part.count for part in parts), len(parts)


def optimise_all(
    cases: Sequence[Case], pool: Pool | None, starting: Callable[[str], None]
) -> dict[str, Result | Exception]:
    """Each plant's optimum, or why it has none. A user's own plants, and any that a worker loses, are solved here."""
    away = [case for case in cases if pool is not None and is_built_in(case.plant)]
    waiting, begun = deque(sorted(away, key=_effort, reverse=True)), set[str]()
    outcomes: dict[str, Result | Exception] = {}
    flying: dict[Future[Result | Exception], Case] = {}
    while pool is not None and (waiting or flying):
        while waiting and len(flying) < pool.workers():
            starting((case := waiting.popleft()).plant)
            begun.add(case.plant)
            with contextlib.suppress(*pool.lost):
                flying[pool.executor.submit(_optimum_elsewhere, case.plant, case.weather, case.inputs.chosen())] = case
        for future in wait(flying, timeout=1, return_when=FIRST_COMPLETED).done:
            case = flying.pop(future)
            if future.exception() is None:
                found = future.result()
                outcomes[case.plant] = with_model_on_demand(found, case) if isinstance(found, Result) else found
    for case in cases:
        if case.plant not in begun:
            starting(case.plant)
        if case.plant not in outcomes:
            outcomes[case.plant] = _optimum(case)
    return outcomes

"""Handing points to a pool, a few at a time, and taking their rows as they finish."""

import uuid
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait

from solardesal.errors import InputError, SolarDesalError, SolveError
from solardesal.flowsheets.catalogue import Entry
from solardesal.flowsheets.plants.design import PlantDesign
from solardesal.studies.sweeps.pools import Pool, Serial
from solardesal.studies.sweeps.rows import Row, failed_row
from solardesal.studies.sweeps.tasks import Task
from solardesal.studies.sweeps.worker import Job, solve_point, this_process
from solardesal.studies.sweeps.years import WeatherChangedError

_AHEAD = 2  # points in flight for each worker, so that none waits for its next
_DIED = "The worker died on this point, also when it ran alone. It may have run out of memory."


def job_for(entries: Mapping[str, Entry | PlantDesign], pool: Pool) -> Job:
    import cloudpickle  # which sends by value a class that a script or a notebook defines

    try:
        packed = b"" if isinstance(pool, Serial) else cloudpickle.dumps(dict(entries))
    except Exception as error:
        raise InputError(
            f"The plant {' or '.join(entries)} cannot be sent to workers ({error}). Define it in a module, or use one "
            "worker."
        ) from None
    return Job(tuple(entries), packed, this_process(), uuid.uuid4().hex)


def solve_all(
    pool: Pool, job: Job, numbers: Iterable[int], task: Callable[[int], Task]
) -> Generator[tuple[int, Row], None, None]:
    """Each number once, with its row. A fault that is not a point's own ends the sweep, which can be resumed."""

    def until_a_loss(waiting: deque[int], lost: list[int]) -> Iterator[tuple[int, Row]]:
        flying: dict[Future[Row], int] = {}
        try:
            while flying or (waiting and not lost):
                room = _AHEAD * pool.workers()
                while waiting and not lost and len(flying) < room:
                    number = waiting.popleft()
                    try:
                        flying[pool.executor.submit(solve_point, job, task(number))] = number
                    except WeatherChangedError:
                        raise
                    except InputError as error:
                        yield number, failed_row(str(error))
                    except pool.lost:
                        lost.append(number)
                for future in wait(flying, timeout=1, return_when=FIRST_COMPLETED).done:
                    number = flying.pop(future)
                    try:
                        yield number, future.result()
                    except pool.lost:
                        lost.append(number)
        finally:
            if not pool.is_ours:
                for future in flying:
                    future.cancel()
        if lost:
            pool.recover(job)

    waiting = deque(numbers)
    try:
        while waiting:
            suspects: list[int] = []
            yield from until_a_loss(waiting, suspects)
            for suspect in suspects:  # alone, to tell a point that kills its worker from those that were near
                guilty: list[int] = []
                yield from until_a_loss(deque([suspect]), guilty)
                yield from ((number, failed_row(_DIED)) for number in guilty)
    except SolarDesalError:
        raise
    except Exception as error:
        cause = " ".join(f"{type(error).__name__}: {error}".split()).rstrip(":.")
        raise SolveError(
            f"The workers could not go on ({cause}). Check that they and any scheduler are running, with solardesal "
            "and the plant installed, and run the sweep again."
        ) from error

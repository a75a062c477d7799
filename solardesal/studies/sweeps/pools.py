"""Where points are solved: in this process, in local ones, on a Dask cluster, or by the caller's executor."""

import gc
import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Mapping
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any

from solardesal.errors import InputError, SolveError
from solardesal.flowsheets.catalogue import PLUGINS
from solardesal.studies.sweeps import worker
from solardesal.studies.sweeps.dask_executor import DaskExecutor
from solardesal.studies.sweeps.points import whole_number

_CONNECT_S = 10
_FEEDER_S = 1  # a feeder that is writing to a killed worker never ends, and so does no harm
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "NUMBA_NUM_THREADS"), "1"
)
_ROOM = {"LOKY_MAX_MEMORY_LEAK_SIZE": "2e9"}  # bytes; by default loky takes a search's models for a leak


class Pool:
    """The caller's executor, which is left running."""

    lost: tuple[type[BaseException], ...] = ()  # what a point's future raises when its worker dies, if we can go on
    is_ours = False  # whether closing the pool ends its work

    def __init__(self, executor: Executor, workers: int) -> None:
        self.executor, self._workers = executor, workers

    def workers(self) -> int:
        return self._workers

    def recover(self, job: worker.Job) -> None:
        """Be ready for more points after the loss of a worker."""

    def close(self) -> None:
        worker.forget()


class Serial(Pool):
    """One thread beside the main one, which stays free to show progress and to write rows."""

    def __init__(self) -> None:
        super().__init__(ThreadPoolExecutor(1), 1)

    def close(self) -> None:
        self.executor.shutdown(cancel_futures=True)
        super().close()


class Processes(Pool):
    """loky's processes, which neither fork the caller nor run its script again."""

    is_ours = True

    def __init__(self, workers: int) -> None:
        from loky import BrokenProcessPool

        self.lost, self._workers = (BrokenProcessPool,), workers
        self._start()

    def _start(self) -> None:
        from loky import ProcessPoolExecutor

        self.executor = self._processes = ProcessPoolExecutor(
            self._workers, initializer=_become_worker, initargs=(os.getpid(),), env=_ONE_THREAD | _ROOM
        )

    def recover(self, job: worker.Job) -> None:
        self.close()
        self._start()
        self.executor.submit(worker.prepare, job).result()  # if none can even start, no point is to blame

    def close(self) -> None:
        # loky does not wait for the daemon thread that feeds its queue. If Python exits while that thread is freeing
        # the queue's semaphores, the user is warned of a leak. So the queue is held until the thread has ended.
        queue = getattr(self._processes, "_call_queue", None)
        self._processes.shutdown(kill_workers=True)
        if feeder := getattr(queue, "_thread", None):
            feeder.join(_FEEDER_S)


def _become_worker(parent: int) -> None:
    import psutil

    def end_with_parent() -> None:
        while os.getppid() == parent and psutil.pid_exists(parent):
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group, and the parent deals with it
    threading.Thread(target=end_with_parent, daemon=True).start()
    if "fork" in multiprocessing.get_all_start_methods():
        # Nothing is forked. Pyomo makes locks on import, and only this kind leaves no trace when its owner is killed.
        multiprocessing.set_start_method("fork", force=True)
    os.dup2(2, 1)  # IDAES and Pyomo log to standard output
    gc.set_threshold(200_000, 50, 50)  # the worker collects between points instead


class DaskPool(Pool):
    """The client behind the caller's Dask executor. Dask itself gives the points of a lost worker to another."""

    def __init__(self, client: Any, options: Mapping[str, Any], size: int | None = None) -> None:
        from distributed import KilledWorker

        super().__init__(DaskExecutor(client, options), 1)
        self.lost, self._client, self._size = (KilledWorker,), client, size
        self._address, self._asked = getattr(client.scheduler, "address", "its address"), -float("inf")

    def workers(self) -> int:
        """Asked again every second, since a cluster may grow or shrink."""
        if time.monotonic() - self._asked > 1:
            if self._client.status != "running":
                raise SolveError(f"The Dask scheduler at {self._address} went away. Start it, and run the sweep again.")
            before, self._workers, self._asked = self._workers, len(self._client.nthreads()), time.monotonic()
            if before and not self._workers:
                print(f"Waiting for a worker to join the Dask scheduler at {self._address}.", file=sys.stderr)
        return self._size or max(self._workers, 1)


class Cluster(DaskPool):
    """A client of our own, on the scheduler at an address."""

    is_ours = True

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("A scheduler needs Dask, which is missing. Run pip install 'solardesal[dask]'.") from None
        try:
            client = Client(address, timeout=_CONNECT_S, set_as_default=False)
        except Exception as error:
            raise InputError(
                f"No Dask scheduler answers at {address} ({' '.join(str(error).split())}). "
                "Start one, or check the address, which looks like tcp://HOST:8786."
            ) from None
        super().__init__(client, {})
        self._log = logging.getLogger("distributed.client")
        self._level = self._log.level
        self._log.setLevel(logging.CRITICAL)  # it logs pages of tracebacks for a lost scheduler, which we report
        for plugin in filter(None, os.environ.get(PLUGINS, "").split(os.pathsep)):
            try:
                self._client.upload_file(plugin)
            except Exception as error:
                self.close()
                raise InputError(
                    f"The plug-in {plugin} failed on a Dask worker ({error!r}). Install what it imports there."
                ) from None

    def close(self) -> None:
        self._client.close()
        self._log.setLevel(self._level)


def check_choice(workers: int | None, scheduler: str | None, executor: Executor | None) -> None:
    if workers is not None:
        whole_number("workers", workers, 1, 10_000)
    if scheduler is not None and (workers is not None or executor is not None):
        raise InputError("A scheduler has its own workers. Drop it, or the workers or executor given with it.")
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise InputError(f"The scheduler is {scheduler!r}. Give its address, such as tcp://HOST:8786.")
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            f"The executor is a {type(executor).__name__}. Give a concurrent.futures one, like client.get_executor()."
        )


def open_pool(workers: int | None, scheduler: str | None, executor: Executor | None, points: int) -> Pool:
    from loky import cpu_count  # which heeds a container's limit

    if scheduler is not None:
        return Cluster(scheduler)
    if type(executor).__module__ == "distributed.cfexecutor":
        theirs: Any = executor
        return DaskPool(theirs._client, theirs._kwargs, workers)
    if executor is not None:
        return Pool(executor, workers or getattr(executor, "_max_workers", None) or cpu_count())
    return Serial() if workers == 1 else Processes(min(workers or cpu_count(), points))

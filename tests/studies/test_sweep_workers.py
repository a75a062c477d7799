"""Sweeps on other processes: local ones, and a Dask cluster on loopback."""

import contextlib
import itertools
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import pandas as pd
import psutil
import pytest
from cases import PVLIB_DATA
from typer.testing import CliRunner

import solardesal as sd
from solardesal.cli import app
from solardesal.studies.sweeps import dispatch, pools

PLUGIN = Path(__file__).parents[1] / "sweep_plants.py"
PRICE, PV = "finance.water_price", "cost.pv_usd_per_kw"
WAITS, DIES_ONCE, DIES, RAISES = 11, 12, 13, 14  # as in the plug-in, which must not register its plant here


def arguments(folder, prices, *more):
    vary = f"{PRICE}={','.join(map(str, prices))}"
    trap = "trap", "--plugin", PLUGIN, "--set", f"trap.folder={folder}"
    return [*map(str, ("-m", "solardesal", "sweep", *trap, "--vary", vary, "--out", folder / "rows.csv", *more))]


def wait_until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextlib.contextmanager
def stuck(command, ready):
    """The command, once `ready` holds. By the end none of its processes may be left."""
    with subprocess.Popen(
        [sys.executable, *command],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits it ignored
    ) as running:
        try:
            wait_until(lambda: running.poll() is not None or ready())
            assert running.poll() is None, running.stderr.read()
            workers = psutil.Process(running.pid).children(recursive=True)
            assert workers
            yield running
            wait_until(lambda: all(map(is_gone, workers)))
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(running.pid, signal.SIGKILL)


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
def test_a_sweep_killed_and_then_interrupted_leaves_no_workers_and_resumes(tmp_path, python):
    out, command = tmp_path / "rows.csv", arguments(tmp_path, [3, 4, WAITS, 5], "--workers", 2)
    with stuck(command, lambda: out.exists() and out.read_text().count("\n") == 4) as running:
        with pytest.raises(sd.InputError, match="Another sweep is writing"):
            sd.sweep("pv-ro", {PV: [1000]}, out=out)
        running.kill()
    (tmp_path / "solved").unlink(missing_ok=True)
    with stuck(command, (tmp_path / "solved").exists) as running:
        os.killpg(running.pid, signal.SIGINT)
        said = running.communicate()[1]
    assert (running.returncode, "run the same command" in said, "Traceback" in said) == (130, True, False)
    saved = out.read_text().splitlines()
    (tmp_path / "go").touch()
    (tmp_path / "solved").unlink()
    resumed = python(*command, "--json")
    assert [row[PRICE] for row in json.loads(resumed.stdout)["rows"]] == [3, 4, WAITS, 5]
    assert (tmp_path / "solved").read_text().split() == [f"{WAITS}.0"]
    assert set(saved) < set(out.read_text().splitlines())
    assert list(pd.read_csv(out).status) == ["optimal"] * 4


def test_a_script_with_no_main_guard_sweeps_its_own_plant_past_points_that_crash(tmp_path, python):
    call = f"sd.sweep('trap', {{{PRICE!r}: [3, {RAISES}, {DIES}]}}, out='rows.csv', workers=2, progress=False)"
    as_class = "sd.register_plant('trap', '', TrapInputs, __getattr__('TrapPlant'))"
    (tmp_path / "script.py").write_text(f"{PLUGIN.read_text()}{as_class}\nprint('ran', *{call}.status)\n")
    done = python("script.py", cwd=tmp_path)
    assert (done.stdout, "leaked" in done.stderr) == ("ran optimal failed failed\n", False), done.stderr
    rows = pd.read_csv(tmp_path / "rows.csv")
    assert rows.lcow[0] == pytest.approx(sd.optimize("pv-ro").economics.lcow, rel=2e-4)
    assert rows.reason[1] == '\'=HYPERLINK("x"), and a second line'
    assert "worker died" in rows.reason[2]


def test_a_closed_pool_leaves_no_thread_for_the_exit_of_python_to_cut_short(monkeypatch):
    from loky.backend.queues import Queue

    feed, feeders = Queue._feed, []

    def lingering(*args):
        feeders.append(threading.current_thread())
        feed(*args)
        time.sleep(0.2)  # as on a busy machine

    monkeypatch.setattr(Queue, "_feed", staticmethod(lingering))
    monkeypatch.setattr(pools, "_FEEDER_S", 300)
    with contextlib.closing(pools.Processes(1)) as pool:
        assert pool.executor.submit(os.getpid).result() != os.getpid()
    assert [thread.is_alive() for thread in feeders] == [False]


def test_the_command_states_percentiles_and_failures(tmp_path):
    command = ["sweep", "pv-ro", "--out", str(tmp_path / "rows.csv"), "--samples", "4", "--seed", "2", "--workers", "1"]
    command += "--vary", f"{PV}=triangular(1000,1600,2000)", "--vary", "feed.salinity_g_per_kg=35,95"
    printed = json.loads(CliRunner().invoke(app, [*command, "--json"]).stdout)
    low, high = sorted(pd.read_csv(tmp_path / "rows.csv").lcow.dropna())
    expected = {f"p{share}": low + (high - low) * share / 100 for share in (10, 50, 90)}
    assert (printed["failed"], printed["percentiles"]["lcow"]) == (2, pytest.approx(expected))
    table = CliRunner().invoke(app, command).stdout
    assert all(words in table for words in ("P10", "P50", "P90", "2 failed", f"{expected['p50']:.4g}"))


def test_a_dask_cluster_that_loses_a_worker_gives_the_serial_answers(tmp_path, python):
    """The weather's paths are relative to a folder that the workers are not in."""
    from distributed import LocalCluster

    sites = {"a.tm2": PVLIB_DATA / "12839.tm2", "b.csv": PVLIB_DATA / "723170TYA.CSV"}
    for name, source in sites.items():
        shutil.copy(source, tmp_path / name)
    prices, where = [3, DIES_ONCE], {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=2, local_directory=tmp_path / "dask", **where) as cluster:
        before = set(cluster.scheduler.workers)
        more = "--vary", "weather.file=a.tm2,b.csv", "--scheduler", cluster.scheduler_address
        done = python(*arguments(tmp_path, prices, *more), cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        assert before - set(cluster.scheduler.workers)
    rows = pd.read_csv(tmp_path / "rows.csv")
    serial = sd.sweep("pv-ro", {PRICE: prices, "weather.file": sites.values()}, workers=1, progress=False)
    assert list(rows.status) == ["optimal"] * 4
    assert list(rows.lcow) == pytest.approx(list(serial.lcow), rel=2e-4)
    assert list(rows.npv) == pytest.approx(list(serial.npv), rel=1e-3)


def test_a_dask_worker_that_is_lost_holding_a_finished_point_does_not_hang_the_sweep(tmp_path, monkeypatch):
    """The point is solved again. Dask's own executor never reports it if that second solve fails."""
    from distributed import Client, LocalCluster

    def solve_point(job, task):
        given = task.inputs
        if not (mark := tmp_path / str(given[PRICE])).exists():
            mark.touch()
            return {"status": "failed", "reason": "lost"}
        if given[PRICE] == 4:
            raise OSError("the disk is full")
        return {"status": "failed", "reason": "solved again"}

    async def lose_the_holder_first(keys, **options):
        for key in set(keys) - fetched:
            fetched.add(key)
            [holder] = scheduler.tasks[key].who_has
            await scheduler.remove_worker(holder.address, stimulus_id="lost")
        return await scheduler.gather(keys, **options)

    def wait_but_not_for_ever(*arguments, **keywords):
        assert next(polls) < 120, "the sweep hangs"
        return wait(*arguments, **keywords)

    fetched, polls, wait = set(), itertools.count(), dispatch.wait
    monkeypatch.setattr(dispatch, "solve_point", solve_point)
    monkeypatch.setattr(dispatch, "wait", wait_but_not_for_ever)
    where = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path / "dask"}
    with (
        LocalCluster(n_workers=3, threads_per_worker=1, processes=False, protocol="tcp", **where) as cluster,
        Client(cluster) as client,
    ):
        scheduler, options = cluster.scheduler, {"executor": client.get_executor(), "progress": False}
        with monkeypatch.context() as patch:
            patch.setitem(scheduler.handlers, "gather", lose_the_holder_first)
            assert list(sd.sweep("pv-ro", {PRICE: [3]}, **options).reason) == ["solved again"]
            with pytest.raises(sd.SolveError, match="the disk is full"):
                sd.sweep("pv-ro", {PRICE: [4]}, **options)
        assert options["executor"].submit(abs, -1).result() == 1  # it is left running


def test_a_silent_scheduler_and_a_missing_dask_are_named(monkeypatch):
    monkeypatch.setattr(pools, "_CONNECT_S", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(sd.InputError, match=f"No Dask scheduler answers at {address}"):
            sd.sweep("pv-ro", {PV: [1000]}, scheduler=address, progress=False)
        monkeypatch.setitem(sys.modules, "distributed", None)
        with pytest.raises(sd.InputError, match=r"solardesal\[dask\]"):
            sd.sweep("pv-ro", {PV: [1000]}, scheduler=address, progress=False)

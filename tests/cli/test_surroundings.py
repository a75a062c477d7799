"""Failures of the machine are not called our fault and lose nothing, and a long-lived process stays sound."""

import gc
import os
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest
from pyomo.environ import SolverFactory

import solardesal as sd
from solardesal.solver import InProcessIpopt
from solardesal.solver.registration import find_executable

COMMAND = [sys.executable, "-m", "solardesal", "simulate", "grid-ro", "--save", "r.json"]
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and limits on a file's size")


@pytest.mark.parametrize("form", [[], ["--json"]])
def test_the_files_are_written_when_the_output_is_closed(form, tmp_path):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "--export", "r.xlsx", *form], cwd=tmp_path, text=True, **streams) as process:
        process.stdout.close()
        assert "Error" not in process.stderr.read()
    assert sorted(os.listdir(tmp_path)) == ["r.json", "r.xlsx"]


@linux
def test_the_result_is_saved_when_the_output_s_disk_is_full(tmp_path):
    with open("/dev/full", "w") as full:
        done = subprocess.run(COMMAND, cwd=tmp_path, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    assert "No space" in done.stderr
    assert sd.load_result(tmp_path / "r.json").plant == "grid-ro"


@linux
def test_a_full_disk_leaves_the_old_files_and_the_printed_result(tmp_path):
    import resource

    (tmp_path / "r.json").write_text("old")
    options = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)), "capture_output": True}
    done = subprocess.run([*COMMAND, "--export", "r.xlsx"], cwd=tmp_path, text=True, **options)
    assert done.returncode == 2
    assert "Free some space" in done.stderr
    assert "Traceback" not in done.stderr
    assert "USD" in done.stdout
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("r.json", "old")]


def test_a_file_on_another_drive_is_saved_by_its_whole_path(tmp_path, monkeypatch, miami):
    def no_way(*_):
        raise ValueError("path is on mount 'D:', start on mount 'C:'")

    monkeypatch.chdir(tmp_path)
    miami.data.to_csv("site.csv")
    result = sd.simulate("grid-ro", "site.csv")
    monkeypatch.setattr(os.path, "relpath", no_way)
    result.save("r.json")
    assert sd.load_result("r.json").inputs["weather.file"] == str(tmp_path / "site.csv")


def test_threads_get_the_answers_that_they_would_get_alone():
    def lcow(salinity):
        return sd.optimize("grid-ro", overrides={"feed.salinity_g_per_kg": salinity}).economics.lcow

    threshold = gc.get_threshold()
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lcow, range(33, 37)))
    assert together == pytest.approx(list(map(lcow, range(33, 37))))
    assert gc.get_threshold() == threshold


def test_dropped_models_are_freed_without_the_caller_collecting():
    gc.disable()
    try:
        models = [weakref.ref(sd.simulate("grid-ro", capacity=500 + step).model) for step in range(20)]
        assert models[0]() is None
    finally:
        gc.enable()


@pytest.mark.skipif(bool(find_executable()), reason="an executable answers for itself")
def test_only_the_linear_solvers_that_are_there_are_reported():
    from idaes.core.solvers import ipopt_has_linear_solver

    assert isinstance(solver := SolverFactory("ipopt"), InProcessIpopt)
    for name, is_there in {"mumps": True, "ma27": False, "ma97": False, "wsmp": False}.items():
        assert solver.has_linear_solver(name) == ipopt_has_linear_solver(name) == is_there

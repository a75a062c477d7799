import gc
import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
from cases import SHARED_WEATHER
from hypothesis import settings

import solardesal as sd

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")
gc.set_threshold(100_000, 5, 5)  # as in the command: looking for garbage among models takes longer than solving them


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session")
def miami():
    return sd.read_weather()


@pytest.fixture(scope="session")
def shared_weather():
    def path(name):
        if not (SHARED_WEATHER / name).exists():
            pytest.skip(f"needs {name} in ../shared/weather")
        return SHARED_WEATHER / name

    return path


@pytest.fixture(scope="session")
def pounce():
    """An AMPL-style executable that takes Ipopt's options."""
    return str(Path(find_spec("pounce").origin).with_name("bin") / "pounce")


@pytest.fixture(scope="session")
def python():
    """Runs a new interpreter, with `path` ahead of the usual one."""

    def run(*arguments, path=None, cwd=None):
        environment = {**os.environ, "PATH": os.pathsep.join(filter(None, [path, os.environ["PATH"]]))}
        command = [sys.executable, *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, env=environment, cwd=cwd, check=False)

    return run

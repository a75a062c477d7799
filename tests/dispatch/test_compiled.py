"""The disk cache of the compiled loops."""

import importlib.util
import sys

import pytest

SOURCE = "from solardesal.dispatch.compiled import compiled\n\n@compiled\ndef double(x):\n    return 2 * x\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Imports the function anew and calls it, as a new process would. Returns whether it came from the cache."""
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))
    (file := tmp_path / "doubling.py").write_text(SOURCE)

    def anew():
        spec = importlib.util.spec_from_file_location("doubling", file)
        monkeypatch.setitem(sys.modules, "doubling", module := importlib.util.module_from_spec(spec))
        spec.loader.exec_module(module)
        assert module.double(21) == 42
        return bool(module.double.stats.cache_hits)

    return anew


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda whole: whole[: len(whole) // 2], lambda whole: bytes(len(whole))]
)
def test_a_damaged_cache_is_rebuilt(suffix, damage, run, tmp_path):
    assert not run()
    [file] = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert [run(), run()] == [False, True]


def test_a_cache_that_cannot_be_replaced_is_passed_over(run, tmp_path):
    run()
    [index] = tmp_path.rglob("*.nbi")
    index.unlink()
    index.mkdir()
    assert not run()

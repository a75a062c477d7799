from pathlib import Path

import pytest

SCRIPT = "import solardesal, idaes; print(idaes.data_directory)"


@pytest.fixture(autouse=True)
def no_folder_chosen(monkeypatch):
    for variable in ("IDAES_DATA", "HOME", "LOCALAPPDATA"):
        monkeypatch.delenv(variable, raising=False)


def idaes_folder(python):
    run = python("-c", SCRIPT)
    assert (run.returncode, run.stderr) == (0, "")
    return Path(run.stdout.strip())


def set_home(monkeypatch, home):
    for variable in ("HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(variable, str(home))


@pytest.mark.parametrize("home", [None, "missing"])
def test_idaes_imports_without_a_home_and_leaves_nothing_behind(python, monkeypatch, tmp_path, home):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    if home:
        set_home(monkeypatch, tmp_path / home)
    assert idaes_folder(python).parent == tmp_path
    assert list(tmp_path.iterdir()) == []


def test_idaes_keeps_its_folder_in_a_writable_home(python, monkeypatch, tmp_path):
    set_home(monkeypatch, tmp_path)
    folder = idaes_folder(python)
    assert folder.parent == tmp_path
    assert (folder / "bin").is_dir()


def test_a_folder_the_user_chose_is_kept(python, monkeypatch, tmp_path):
    monkeypatch.setenv("IDAES_DATA", str(tmp_path / "mine"))
    assert idaes_folder(python) == tmp_path / "mine"

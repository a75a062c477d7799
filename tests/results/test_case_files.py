import json
import re
import shutil
import tomllib

import pytest
from cases import PVLIB_DATA

import solardesal as sd
from solardesal.files import read_text
from solardesal.flowsheets.catalogue import PLANTS
from solardesal.results.case_files import read_case, template
from solardesal.studies.comparison import Failure

CASE = 'format = 1\nplant = "still"\n[weather]\nfile = "année.csv"\n[demand]\ncapacity_m3_per_day = 2\n'


@pytest.fixture
def case(tmp_path):
    (folder := tmp_path / "case").mkdir()
    shutil.copy(PVLIB_DATA / "723170TYA.CSV", folder / "année.csv")
    (folder / "case.toml").write_text(CASE, encoding="utf-8")
    return folder / "case.toml"


@pytest.mark.parametrize("plant", ["med", "msf", "still", "steam-med", "orc-med", "pv-ro", "csp-ro"])
def test_init_lists_every_input_at_its_default(plant, tmp_path):
    text, inputs = template(plant), PLANTS[plant].inputs
    assert tomllib.loads(text)["plant"] == plant
    assert len(re.findall(r"^(?:# \w+|reliability) = ", text, re.MULTILINE)) == len(dict(inputs.fields()))
    (file := tmp_path / "all.toml").write_text(re.sub(r"^# (\w+ = (?!\.\.\.))", r"\1", text, flags=re.MULTILINE))
    assert inputs.parse(read_case(file)[1]) == inputs.parse({"demand.reliability": 0.99})


def test_a_result_is_saved_loaded_and_run_again(case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = sd.simulate("case/case.toml", capacity=3)
    assert result.performance.water_m3_per_year == pytest.approx(3 * 365)
    result.save("case/saved.json")
    entries = result.to_dict()
    monkeypatch.chdir(case.parent.parent.parent)
    loaded = sd.load_result(saved := case.with_name("saved.json"))
    assert loaded.to_dict() | {"inputs": None} == entries | {"inputs": None}
    assert sd.rerun(saved).economics == result.economics
    assert sorted(path.name for path in case.parent.iterdir()) == ["année.csv", "case.toml", "saved.json"]


def test_a_failed_write_leaves_the_old_file(case, monkeypatch):
    result, before = sd.simulate(case), case.read_bytes()

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(sd.InputError, match="No space"):
        result.save(case)
    assert case.read_bytes() == before
    assert len(list(case.parent.iterdir())) == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_case_as_windows_saves_it(case, encoding):
    expected = read_case(case)
    case.write_bytes(CASE.replace("\n", "\r\n").encode(encoding))
    assert read_case(case) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('plant = "med"', "format is missing"),
        ('format = 2\nplant = "med"', "format is 2"),
        ("format = 1", "names no plant"),
        ("format = 1\nplant = med", "not valid TOML.*line 2"),
        ("[finance]\ndiscount_rate = 8", r"finance.discount_rate is 8. Give a number from 0 to 0.5"),
        ("[finance]\ndiscount_rate = nan", "finance.discount_rate is nan"),
        ("[demand]\ncapacity_m3_per_day = -5", "capacity_m3_per_day is -5"),
        ("[finance]\ndiscount = 0.1", "Did you mean 'finance.discount_rate'"),
        ("[design]\ntop_brine_c = 50\nlast_effect_c = 60", "top_brine_c is 50, but must be above design.last_effect_c"),
        ('"design.effects" = 4\n[design]\neffects = 5', "given twice"),
        ("[finance]\ndebt_rate = 0.03", "finance.debt_rate is 0.03, but has no effect without finance.debt_share"),
    ],
)
def test_a_bad_case_gets_one_line(tmp_path, text, message):
    (file := tmp_path / "bad.toml").write_text(text if "[" not in text else f'format = 1\nplant = "med"\n{text}')
    with pytest.raises(sd.InputError, match=message) as caught:
        sd.optimize(file)
    assert "\n" not in str(caught.value)


def test_a_case_is_checked_before_anything_heavy_is_imported(python, case):
    case.write_text(CASE + "[finance]\ndiscount_rate = 8", encoding="utf-8")
    done = python("-X", "importtime", "-m", "solardesal", "optimize", case)
    assert done.returncode == 2
    assert not re.search(r"\| +(pyomo|idaes|pandas|numba)$", done.stderr, re.MULTILINE)


def test_compare_ranks_and_carries_on_past_a_failure(python):
    settings = ["--set=design.effects=16", "--set=med.max_top_brine_c=40", "--set=finance.discount_rate=0.05"]
    done = python("-m", "solardesal", "compare", "med", "still", "pv-ro", *settings, "--capacity=200", "--json")
    rows = json.loads(done.stdout)
    assert [(row["plant"], row["status"]) for row in rows] == [
        ("pv-ro", "optimal"),
        ("still", "optimal"),
        ("med", "failed"),
    ]
    assert "16 effects" in rows[2]["reason"]
    assert {row["inputs"]["finance.discount_rate"] for row in rows[:2]} == {0.05}
    assert "[3/3]" in done.stderr


def test_compare_in_python(miami):
    rows = sd.compare(["still", "med"], miami, overrides={"feed.salinity_g_per_kg": 80})
    assert isinstance(rows[1], Failure)
    assert rows.table().lcow["still"] == rows[0].economics.lcow
    for inputs in ({"finance.discount_rate": 8}, {"nonsense": 1}, {"design.effects": 99}, {"cost.basis": "zheng2020"}):
        with pytest.raises(sd.InputError, match=next(iter(inputs))):
            sd.compare(["still", "med"], miami, overrides=inputs)


def test_simulating_a_saved_optimum_warns_until_its_design_is_pinned(tmp_path):
    best = sd.optimize("pv-ro")
    best.save(saved := tmp_path / "best.json")
    typical = sd.simulate(saved)
    assert typical.economics.lcow > best.economics.lcow
    assert "not the saved optimum" in typical.warnings[-1]
    assert "design.storage_hours" in typical.warnings[-1]

    named = re.findall(r"design\.(\w+)", typical.warnings[-1])
    pinned = sd.simulate(saved, overrides={f"design.{name}": best.design[name] for name in named})
    assert pinned.economics.lcow == pytest.approx(best.economics.lcow, rel=1e-3)
    assert not any("saved optimum" in note for note in pinned.warnings)


@pytest.fixture
def readable_once(monkeypatch):
    def read_and_remove(path):
        text = read_text(path)
        path.unlink()
        return text

    monkeypatch.setattr("solardesal.results.case_files.read_text", read_and_remove)


def test_simulate_reads_its_file_once_as_a_pipe_requires(tmp_path, readable_once):
    (case := tmp_path / "case.toml").write_text('format = 1\nplant = "pv-ro"\ncost.pv_usd_per_kw = 900\n')
    assert sd.simulate(case).inputs["cost.pv_usd_per_kw"] == 900


def test_a_sweep_takes_the_saved_design_from_its_one_read(tmp_path, readable_once):
    best = sd.optimize("pv-ro")
    best.save(saved := tmp_path / "best.json")
    cheap = {"cost.pv_usd_per_kw": 300}  # for which another design is best
    rows = sd.sweep(
        saved, {"finance.discount_rate": [0.05]}, overrides=cheap, fixed_design=True, workers=1, progress=False
    )
    assert rows["design.pv_kw"][0] == pytest.approx(best.design["pv_kw"])

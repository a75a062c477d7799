"""Programs written for each release keep working, and its saved files open and run again."""

import copy
import importlib
import inspect
import json
import pickle
import re
import runpy
import shutil
from dataclasses import replace

import pandas as pd
import public_interface as public
import pytest
from cases import ROOT

import solardesal as sd
from solardesal.flowsheets import catalogue

FOLDERS = {"0.1.0": ROOT / "tests" / "released" / "9e76ccb", "0.2.0": ROOT / "tests" / "released" / "286494d"}
INTERFACES = {release: json.loads((folder / "interface.json").read_text()) for release, folder in FOLDERS.items()}
RELEASED = FOLDERS["0.1.0"]
pytestmark = pytest.mark.filterwarnings("ignore:solardesal.* is an old name")


def each(kind):
    """Every release, with each entry of this kind in its interface."""
    return [(release, name) for release, interface in INTERFACES.items() for name in interface[kind]]


@pytest.fixture(autouse=True)
def _own_plants_forgotten(monkeypatch):
    monkeypatch.setattr(catalogue, "PLANTS", dict(catalogue.PLANTS))


def differences(result):
    return [warning for warning in result.warnings if "differs from the saved" in warning]


@pytest.mark.parametrize("release", FOLDERS)
def test_every_listed_name_is_recorded_and_every_module_imports(release):
    assert list(INTERFACES[release]["names"]) == public.listed_names(FOLDERS[release])
    assert all(map(importlib.import_module, INTERFACES[release]["modules"]))


def test_an_old_name_warns_once_at_the_user_s_line_and_names_its_successor(python, tmp_path):
    lines = [
        "import solardesal as sd",
        "from solardesal.unit_models.pv_array import PVArray",
        "from solardesal.flowsheets import optimize",
        "from solardesal.flowsheets.thermal_inputs import MedSettings",
        "from solardesal.flowsheets.parts.power import GridPower",
        "from solardesal.flowsheets import optimize, parts, Plant",
        "assert (PVArray, optimize, GridPower) == (sd.unit_models.PVArray, sd.optimize, parts.GridPower)",
    ]
    (script := tmp_path / "old.py").write_text("\n".join(lines))
    done = python(script)
    assert done.returncode == 0, done.stderr
    assert re.findall(r"old\.py:(\d): DeprecationWarning: .* Use solardesal\.(\S+)\.", done.stderr) == [
        ("2", "unit_models.power.pv_array"),
        ("3", "optimize"),
        ("4", "flowsheets.parts.water.multi_effect.MedSettings"),
        ("5", "flowsheets.parts.power.supply.GridPower"),
    ]


def test_the_first_release_s_plant_classes_still_solve(miami):
    from solardesal.flowsheets.med import MedPlant
    from solardesal.flowsheets.thermal_inputs import MedInputs

    plant = MedPlant(MedInputs.parse({}), miami, 8)
    plant.solve(False, {})
    assert plant.fs.costing.LCOW() == pytest.approx(sd.simulate("med").economics.lcow)


@pytest.mark.parametrize("release", FOLDERS)
def test_the_least_subclass_that_a_release_accepted_still_runs(release):
    """Each file runs, as it is, on its own release, and asserts on its results."""
    assert runpy.run_path(str(FOLDERS[release] / "least_subclasses.py"), run_name="__main__")["results"]


def test_a_maker_with_no_seawater_ports_says_what_is_not_costed_and_refuses_its_inputs():
    runpy.run_path(str(RELEASED / "least_subclasses.py"))
    assert any("no intake" in note for note in sd.simulate("boiler", reliability=0.9).warnings)
    for key, entry in {"brine.fee_usd_per_m3": 1, "feed.source": "beach_well", "feed.lift_m": 30}.items():
        with pytest.raises(sd.InputError, match=f"{key}.*no seawater ports"):
            sd.simulate("boiler", overrides={key: entry})


@pytest.mark.parametrize(("release", "path"), each("names"))
def test_a_name_imports_and_takes_the_same_arguments(release, path):
    released, thing = INTERFACES[release]["names"][path], public.find(path)
    assert thing is not None
    if "arguments" in released:
        assert public.refusal(released["arguments"], thing) is None
    if "members" in released:
        data = public.data_class(thing)
        assert set(released["members"]) - {*dir(data), *public.members(data)} == set()
        methods = {name: words for name, words in released["members"].items() if words is not None}
        refusals = {name: public.refusal(words, getattr(data, name)) for name, words in methods.items()}
        assert {name: reason for name, reason in refusals.items() if reason} == {}
    if "options" in released:
        assert set(released["options"]) - set(public.data_class(thing).CONFIG) == set()
    if "variables" in released:
        for kind, names in public.components(thing).items():
            assert set(released[kind]) - set(names) == set()


@pytest.mark.parametrize(
    ("function", "is_kept"),
    [
        (lambda a, b=1, *, c=2: 0, True),
        (lambda a=0, b=1, d=3, c=2, *, e=4: 0, True),
        (lambda a, d=3, b=1, *, c=2: 0, False),
        (lambda a, b, *, c=2: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, b=1: 0, False),
        (lambda a, b=1, *, c=2, d: 0, False),
        (lambda x, b=1, *, c=2: 0, False),
    ],
)
def test_the_comparison_allows_only_new_optional_arguments(function, is_kept):
    assert (public.refusal("a b= * c=", function) is None) == is_kept, inspect.signature(function)


@pytest.mark.parametrize(("release", "plant"), each("inputs"))
def test_every_input_key_is_still_there(release, plant):
    assert set(INTERFACES[release]["inputs"][plant]) - set(public.input_keys(plant)) == set()


@pytest.mark.parametrize(("release", "command"), each("commands"))
def test_every_command_and_flag_is_still_there(release, command):
    released, now = INTERFACES[release]["commands"][command], public.commands()[command]
    assert set(released["flags"]) - set(now["flags"]) == set()
    old, new = released["arguments"].split(), now["arguments"].split()
    assert len(new) >= len(old)
    assert all(word.endswith("=") for place, word in enumerate(new) if place >= len(old) or old[place].endswith("="))


@pytest.mark.parametrize("release", FOLDERS)
def test_the_flowsheet_built_by_hand_runs(release, capsys):
    runpy.run_path(str(FOLDERS[release] / "solar_med_by_hand.py"))
    guess, optimum = map(float, re.findall(r"(?:First guess|Optimum): ([\d.]+) USD/m3", capsys.readouterr().out))
    assert 3 < optimum < guess < 15


def test_the_hybrid_built_by_hand_gives_what_it_gave(capsys):
    runpy.run_path(str(FOLDERS["0.2.0"] / "hybrid_by_hand.py"))
    assert capsys.readouterr().out.splitlines()[:2] == [
        "Water: 985 m3/d",
        "Bought from the grid: 29% of the electricity",
    ]


def test_the_plug_in_made_of_parts_runs(python):
    done = python("-m", "solardesal", "optimize", "mvc", "--plugin", FOLDERS["0.2.0"] / "mvc.py", "--json")
    assert done.returncode == 0, done.stderr
    assert 5 < json.loads(done.stdout)["performance"]["electricity_kwh_per_m3"] < 25


def test_the_flowsheet_with_watertap_s_ro_runs(capsys):
    runpy.run_path(str(RELEASED / "ro_brine_to_med.py"))
    printed = re.search(r"(\d+) m3/d, (\d+) of it from the MED\nLCOW ([\d.]+)", capsys.readouterr().out)
    water, distillate, lcow = map(float, printed.groups())
    assert 0 < distillate < water
    assert 0.3 < lcow < 5


def test_the_plug_in_runs(python):
    plug_in = "--plugin", RELEASED / "med_tvc.py"
    done = python("-m", "solardesal", "optimize", "med-tvc", *plug_in, "--set", "design.effects=6", "--json")
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    assert {"motive_c", "condensing_c"} <= set(result["design"])  # the plug-in's own decisions
    assert result["performance"]["gor"] > 6  # more than six effects can give alone


@pytest.mark.parametrize(("release", "plant"), [*each("inputs"), ("0.2.0", "pv-ro-rated")])
def test_a_saved_result_opens_whole_and_runs_again(release, plant):
    saved = json.loads((file := FOLDERS[release] / f"{plant}.json").read_text())
    loaded = sd.load_result(file)
    assert {key: loaded.to_dict()[key] for key in saved} == saved
    assert loaded.release == release
    assert [len(loaded.table(name)) for name in saved["tables"]] == [len(rows) for rows in saved["tables"].values()]

    again = sd.rerun(file)
    assert (again.plant, again.status, again.release) == (saved["plant"], saved["status"], sd.__version__)
    corrections = "".join(warning for warning in again.warnings if "today's are used" in warning)
    assert all((again.inputs[key] != entry) == (f"{key} (" in corrections) for key, entry in saved["inputs"].items())
    for part in ("design", "performance", "economics", "checks", "tables"):
        assert set(saved[part]) - set(again.to_dict()[part]) == set()
    before, now = saved["economics"]["lcow"], again.economics.lcow
    if now == pytest.approx(before, rel=1e-4):
        assert differences(again) == []
    else:
        [warning] = differences(again)
        assert all(text in warning for text in (release, sd.__version__, f"{before:.6g}", f"{now:.6g}"))


CHOSEN = {
    "0.1.0": {"finance.water_price": 20},
    "0.2.0": {"backup.enabled": True, "demand.reliability": 0.98, "field.type": "fresnel"},
}


@pytest.mark.parametrize(
    ("release", "change"),
    [("0.1.0", {"cost.basis": "zheng2020"}), *((release, {"finance.cost_year": 2010}) for release in FOLDERS)],
)
def test_an_old_result_with_an_override_is_its_case_with_that_override(release, change):
    saved = sd.simulate(FOLDERS[release] / "med.json", overrides=change)
    named = sd.simulate("med", overrides=CHOSEN[release] | change)
    assert saved.inputs == named.inputs
    assert saved.economics.lcow == pytest.approx(named.economics.lcow)


CASE_FILES = [file for folder in FOLDERS.values() for file in sorted(folder.glob("*.toml"))]


@pytest.mark.parametrize("file", CASE_FILES, ids=lambda file: f"{file.parent.name}-{file.stem}")
def test_a_case_file_runs_with_every_default_that_it_shows(file, tmp_path, miami):
    text = file.read_text()
    (filled := tmp_path / "filled.toml").write_text(re.sub(r"(?m)^# (\w+ = (?!\.\.\.))", r"\1", text))
    result = sd.simulate(file, miami)
    assert result.hourly.delivered_m3.sum() == pytest.approx(365_000 * (result.inputs["demand.reliability"] or 1), 5e-3)
    assert sd.simulate(filled, miami).inputs["finance.discount_rate"] == 0.08


def sweep_again(file, rates=(0.04, 0.08), **options):
    return sd.sweep("pv-ro", {"finance.discount_rate": rates}, out=file, workers=1, progress=False, **options)


def test_the_sweep_file_opens_whole_and_is_known_to_its_own_sweep(tmp_path):
    shutil.copy(RELEASED / "sweep.csv", file := tmp_path / "sweep.csv")
    saved = pd.read_csv(file, index_col="point").drop(columns=["sweep", "checksum"])
    saved["reason"] = ""
    with pytest.warns(sd.ModelWarning, match="solved by solardesal 0.1.0"):
        resumed = sweep_again(file)
    for rows in (sd.load_sweep(file), resumed):
        pd.testing.assert_frame_equal(rows[saved.columns], saved, rtol=1e-13, check_dtype=False)
        assert rows.attrs["release"] == "0.1.0"
    for other in ({"rates": (0.04, 0.09)}, {"capacity": 900}):
        with pytest.raises(sd.InputError, match=r"(another|different) sweep"):
            sweep_again(file, **other)
    assert file.read_bytes() == (RELEASED / "sweep.csv").read_bytes()


def test_the_sweep_runs_again_from_part_of_its_file(tmp_path):
    part = b"".join((RELEASED / "sweep.csv").read_bytes().splitlines(keepends=True)[:2])
    (file := tmp_path / "sweep.csv").write_bytes(part)
    with pytest.warns(sd.ModelWarning, match=r"sweep-0\.1\.0\.csv"):
        rows = sweep_again(file)
    assert list(rows.status) == ["optimal"] * 2
    assert (tmp_path / "sweep-0.1.0.csv").read_bytes() == part
    is_same = rows.lcow[0] == pytest.approx(sd.load_sweep(tmp_path / "sweep-0.1.0.csv").lcow[0], rel=1e-4)
    assert ("differs from the saved" in rows.warnings[0]) != is_same
    assert sd.load_sweep(file).attrs["release"] == sd.__version__


@pytest.fixture(scope="module")
def result(miami):
    return sd.simulate("pv-ro", miami)


def test_a_rerun_that_differs_names_both_releases_and_both_answers(result, tmp_path):
    lcow = result.economics.lcow
    older = replace(result, release="0.1.0", economics=type(result.economics)(result.economics, lcow=1.25))
    older.save(file := tmp_path / "older.json")
    for again in (sd.rerun(older), sd.rerun(file), sd.simulate(file), sd.simulate(file, capacity=1000)):
        [warning] = differences(again)
        assert (
            f"solardesal 0.1.0 gave an LCOW of 1.25 USD/m3, and solardesal {sd.__version__} gives {lcow:.6g}" in warning
        )
    for no_rerun_or_the_same in (sd.simulate(file, capacity=500), sd.optimize(file), sd.rerun(result)):
        assert differences(no_rerun_or_the_same) == []


def test_a_result_pickles_without_its_model(result):
    back = pickle.loads(pickle.dumps(result))
    assert back.to_dict() == result.to_dict()
    assert back.hourly.equals(result.hourly)
    assert back.weather.data.equals(result.weather.data)
    assert back.model is None
    assert copy.copy(result).model is result.model is not None


def test_the_version_is_printed_and_recorded(python, result):
    assert re.fullmatch(r"\d+\.\d+\.\d+", sd.__version__)
    assert python("-m", "solardesal", "--version").stdout == f"solardesal {sd.__version__}\n"
    assert result.to_dict()["release"] == sd.__version__


def test_a_plant_that_clearly_loses_to_its_rival_stops_early(miami):
    from solardesal.flowsheets.catalogue import find_plant

    entry = find_plant("md")
    free, losing = (entry.load()(entry.inputs.parse({}), miami, None) for _ in range(2))
    assert free.rival is None
    losing.rival = 1.0
    for plant in free, losing:
        plant.solve(True, {})
    assert losing.score == pytest.approx(free.score, rel=0.02)
    assert losing.design() != free.design()


def test_a_solver_that_overrides_solve_sees_every_solve_and_ends_on_a_full_one(miami):
    from solardesal.solver import Ipopt

    class Counting(Ipopt):
        solves = 0

        def solve(self, block, tee=False):
            self.solves += 1
            super().solve(block, tee)

    model, solver = sd.optimize("md", miami).model, Counting()
    model.fs.field.aperture_area.fix(1.2 * model.fs.field.aperture_area.value)
    sd.flowsheets.solve_flowsheet(model, solver)
    assert solver.solves > 1
    assert max(model.fs.md.balance_errors()) < 1e-9

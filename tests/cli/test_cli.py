import json
import os

import pytest
from cases import PVLIB_DATA

import solardesal as sd


@pytest.fixture(scope="module")
def solardesal(python):
    return lambda *arguments, **options: python("-m", "solardesal", *arguments, **options)


@pytest.fixture(scope="module")
def printed(solardesal):
    return json.loads(solardesal("optimize", "med", "--json").stdout)


def test_json_has_the_documented_keys(printed):
    assert list(printed) == [
        *("format", "plant", "status", "solver", "inputs", "design", "performance", "economics", "checks"),
        *("active_limits", "warnings", "cost_items", "tables", "release", "limits_broken", "origin"),
    ]
    assert (printed["format"], printed["plant"], printed["status"]) == (1, "med", "optimal")
    assert {"effects", "storage_hours", "aperture_m2"} <= set(printed["design"])
    assert {"currency", "lcow", "lcow_by_unit", "capital", "payback_years", "npv", "irr"} <= set(printed["economics"])


def test_printed_inputs_run_the_case_again(printed):
    again = sd.optimize(printed["plant"], overrides=printed["inputs"])
    assert again.economics.lcow == pytest.approx(printed["economics"]["lcow"], rel=1e-9)


def test_an_executable_on_the_path_is_used_and_agrees(printed, solardesal, pounce, tmp_path):
    os.symlink(pounce, tmp_path / "ipopt")
    other = json.loads(solardesal("optimize", "med", "--json", path=str(tmp_path)).stdout)
    assert "executable" in other["solver"]
    assert other["economics"]["lcow"] == pytest.approx(printed["economics"]["lcow"], rel=1e-4)


def test_text_shows_the_design_and_the_cost_by_unit(solardesal):
    run = solardesal("simulate", "med", "--capacity", 500, "--set", "design.effects=6", "--set", "med.preheaters=false")
    assert (run.returncode, run.stderr) == (0, "")
    lines = [line.split() for line in run.stdout.splitlines()]
    assert ["effects", "6"] in lines
    assert ["water_m3_per_year", "182,500"] in lines
    assert {"field", "storage", "med", "total"} <= {line[0] for line in lines if line}


def test_weather(solardesal):
    summary = json.loads(solardesal("weather", PVLIB_DATA / "723170TYA.CSV", "--json").stdout)
    assert list(summary) == ["hours", "latitude", "longitude", "ghi_kwh_per_m2", "dni_kwh_per_m2", "mean_air_c"]
    assert list(summary.values()) == pytest.approx([8760, 36.1, -79.95, 1566.2, 1476.5, 14.42], abs=0.05)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("mde", 2, "no plant 'mde'"),
        ("med --set finance.discount=0.06", 2, "Did you mean 'finance.discount_rate'"),
        ("med --set finance.discount_rate=8", 2, "finance.discount_rate is '8'. Give a number from 0 to 0.5"),
        ("med --set design.effects=7.5", 2, "a whole number from 2 to 40"),
        ("med --set design.effects", 2, "KEY=VALUE"),
        ("med --set storage.medium=sand", 2, "water or therminol_vp1"),
        ("med --set feed.salinity_g_per_kg=80", 2, "med.max_brine_g_per_kg is 70, but must be above"),
        ("med --set backup.min_solar_fraction=0.7", 2, "backup.enabled"),
        ("med --objective payback", 2, "finance.water_price"),
        ("msf --set field.tilt_deg=20", 2, "no effect while field.type is trough"),
        ("med --objective payback --set finance.water_price=1 --set design.effects=8", 3, "break-even price is"),
        ("med --capacity nan", 2, "demand.capacity_m3_per_day is nan"),
        ("med --capacity 5 --set demand.capacity_m3_per_day=6", 2, "given twice"),
        ("med --weather absent.csv", 2, "absent.csv: cannot be read"),
        ("med --set design.recovery=0.8 --set design.effects=8", 3, "brine salinity"),
    ],
)
def test_failures_are_one_line(arguments, status, message, solardesal):
    run = solardesal("optimize", *arguments.split(), "--json")
    assert (run.returncode, run.stdout, run.stderr.count("\n")) == (status, "", 1)
    assert message in run.stderr


def test_reproduce(solardesal, tmp_path):
    text = solardesal("reproduce", "zheng2020", "--plots", tmp_path / "figures").stdout
    assert all(word in text for word in ("0.9693", "differs", "Savannah"))
    assert [file.read_bytes()[1:4] for file in (tmp_path / "figures").iterdir()] == [b"PNG"] * 3
    assert solardesal("reproduce", "zheng").returncode == 2

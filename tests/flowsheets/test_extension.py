import json
import runpy
import sys

import pandas as pd
import pytest
from cases import ROOT, C, flowsheet
from plant_checks import check_result
from pyomo.environ import value

import solardesal as sd
from solardesal.flowsheets.catalogue import PLANTS
from solardesal.property_packages import LiquidParameterBlock, WorkingFluidParameterBlock
from solardesal.testing import check_unit

EXAMPLES = ROOT / "examples"


@pytest.fixture
def med_tvc(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    monkeypatch.setitem(PLANTS, "med-tvc", PLANTS["med-tvc"])  # the built-in plant comes back afterwards
    with pytest.warns(sd.ModelWarning, match="takes the place"):
        module = __import__("med_tvc")
    yield module
    del sys.modules["med_tvc"]


def thermocompressor(module):
    fs = flowsheet()
    fs.steam, fs.liquid = WorkingFluidParameterBlock(), LiquidParameterBlock()
    fs.tvc = tvc = module.Thermocompressor(property_package=fs.steam, heating_property_package=fs.liquid)
    tvc.keep_alive = fs.keep_alive
    given = [(tvc.inlet.flow_mass, 2), (tvc.inlet.enth_mass, 272e3), (tvc.inlet.pressure, 25e3)]
    given += [(tvc.heating_inlet.temperature, 180 + C), (tvc.heating_inlet.pressure, 12e5)]
    given += [
        (tvc.heating_outlet.temperature, 130 + C),
        (tvc.temperature_motive, 120 + C),
        (tvc.temperature_suction, 38 + C),
    ]
    for variable, number in given:
        variable.fix(number)
    return tvc


def test_the_unit_passes_the_harness(med_tvc):
    check_unit(tvc := thermocompressor(med_tvc), lambda unit: unit.heat_drawn)
    ideal = (1 - 311.15 / 393.15) / (1 - 311.15 / 338.15)  # heat delivered per motive heat, by Carnot
    assert 1 < 1 + value(tvc.heat_drawn / tvc.heat_duty) < ideal


def test_the_harness_finds_a_leak(med_tvc):
    with pytest.raises(AssertionError, match="balance of energy"):
        check_unit(thermocompressor(med_tvc), lambda unit: 0.99 * unit.heat_drawn)


def test_the_plant_is_compared_and_reported(med_tvc, miami, tmp_path):
    rows = {row.plant: row for row in sd.compare(["med", "med-tvc"], miami, overrides={"design.effects": 6})}
    check_result(rows["med-tvc"], units=True)
    assert rows["med-tvc"].performance.gor > 1.2 * rows["med"].performance.gor
    rows["med-tvc"].report(page := tmp_path / "page.html")
    assert "tvc" in page.read_text(encoding="utf-8")


def test_the_plant_is_swept_from_the_command_line(python, tmp_path):
    plugin = ["--plugin", EXAMPLES / "med_tvc.py", "--set", "design.effects=6"]
    done = python("-m", "solardesal", "simulate", "med-tvc", *plugin, "--json")
    assert json.loads(done.stdout)["plant"] == "med-tvc"
    python(
        "-m",
        "solardesal",
        "sweep",
        "med-tvc",
        *plugin,
        "--vary=finance.discount_rate=0.03,0.1",
        "--out",
        tmp_path / "x.csv",
    )
    costs = pd.read_csv(tmp_path / "x.csv", comment="#").sort_values("finance.discount_rate").lcow
    assert costs.iloc[0] < costs.iloc[1]


def test_watertaps_ro_feeds_our_med():
    fs = runpy.run_path(EXAMPLES / "ro_brine_to_med.py")["fs"]
    leaving = [fs.ro.permeate, fs.med.distillate, fs.med.brine, fs.med.cooling_outlet]
    for part, fed in (("H2O", 96.5), ("TDS", 3.5)):
        assert sum(port.flow_mass_phase_comp[0, "Liq", part].value for port in leaving) == pytest.approx(fed)
    shares = fs.costing.lcow_by_unit()
    assert set(shares) == {"pump", "ro", "erd", "med"}
    assert sum(shares.values()) == pytest.approx(value(fs.costing.LCOW))

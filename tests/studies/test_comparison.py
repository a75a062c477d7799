"""`compare`: supplies, the baseline, shared inputs, and plants side by side."""

import json
import logging

import pandas as pd
import pytest
from pyomo.environ import ConcreteModel, Constraint, value
from typer.testing import CliRunner

import solardesal as sd
from solardesal.cli import app
from solardesal.studies.standing import supply_of

SCRIPT = """
import json
import solardesal as sd

calls = []
rows = sd.compare(["grid-ro", "pv-ro"], capacity=200, progress=lambda *call: calls.append(call), workers=2)
is_made_here = "pyomo" in __import__("sys").modules
best = rows[0]
figures = best.economics.lcow, best.model.fs.costing.LCOW(), best.hourly.water_m3.sum(), best.weather.site.latitude
print(json.dumps([[row.plant for row in rows], calls, is_made_here, figures]))
"""


def test_off_the_grid_the_baseline_keeps_its_supply_and_stands_last(miami):
    given = {"power.off_grid": True, "power.battery_efficiency": 0.8}
    rows = sd.compare(["grid-ro", "pv-ro"], miami, overrides=given, reliability=0.9)
    table = rows.table()
    assert table[["supply", "is_baseline"]].to_numpy().tolist() == [["off-grid PV and battery", False], ["grid", True]]
    assert table.lcow["grid-ro"] < table.lcow["pv-ro"]
    assert rows[0].inputs["power.battery_efficiency"] == 0.8
    assert (rows[0].hourly.grid_kw.max(), rows[1].hourly.grid_kw.max() > 0) == (0, True)
    assert all(row.performance.reliability > 0.8999 for row in rows)
    with pytest.raises(sd.InputError, match="keeps its supply"):
        sd.compare("grid-ro", miami, overrides={"power.off_grid": True})


def test_a_plant_never_drops_the_terms_of_the_comparison(miami):
    solved, refused = sd.compare(["still", "grid-ro"], miami, overrides={"still.method": "documented"}, reliability=0.9)
    assert (solved.plant, solved.inputs["demand.reliability"], refused.plant) == ("grid-ro", 0.9, "still")
    assert "demand.reliability" in refused.reason
    assert "no effect" in refused.reason


@pytest.mark.parametrize(
    ("plant", "given", "words"),
    [
        ("med", {}, "grid"),
        ("med", {"power.source": "pv"}, "PV and grid"),
        ("med", {"power.off_grid": True}, "off-grid PV and battery"),
        ("pv-ro", {"power.off_grid": False}, "PV and grid"),
        ("csp-ro", {}, "own cycle and grid"),
        ("csp-ro", {"power.off_grid": True}, "off-grid own cycle, PV and battery"),
    ],
)
def test_each_supply_has_its_words(plant, given, words):
    assert supply_of(sd.flowsheets.catalogue.find_plant(plant).inputs.parse(given).flat()) == words


def test_a_script_with_no_main_guard_gets_whole_results_from_other_processes(python, tmp_path):
    (script := tmp_path / "script.py").write_text(SCRIPT)
    done = python(script)
    plants, calls, is_made_here, (lcow, on_model, water, latitude) = json.loads(done.stdout or pytest.fail(done.stderr))
    assert (plants, is_made_here) == (["pv-ro", "grid-ro"], False)
    assert (sorted(name for name, _, _ in calls), [call[1:] for call in calls]) == (sorted(plants), [[0, 2], [1, 2]])
    assert (on_model, water, latitude) == pytest.approx((lcow, 200 * 365, 25.8), rel=5e-3)
    assert on_model == pytest.approx(lcow, rel=1e-8)


def test_weather_with_no_location_is_one_message_and_logs_nothing(miami, tmp_path, caplog):
    data = miami.data.tz_localize(None).rename_axis("time")
    data.set_axis(pd.date_range("2023-01-01", periods=8760, freq="h", name="time")).to_csv(file := tmp_path / "a.csv")
    for name in ("idaes", "pyomo"):
        logging.getLogger(name).addHandler(caplog.handler)
    try:
        with pytest.raises(sd.InputError, match="gives no location"):
            sd.optimize("med", file)
        rows = sd.compare(["pv-ro", "msf", "still"], file)
        assert ["gives no location" in (row["reason"] or "") for row in rows.records()] == [False, True, True]
        printed = " ".join(CliRunner().invoke(app, ["compare", "med", "msf", "--weather", str(file)]).stdout.split())
        assert (printed.count("gives no location"), printed.count("Set weather.latitude")) == (1, 1)
        assert caplog.text == ""
        with pytest.raises(ZeroDivisionError):
            ConcreteModel().row = Constraint(rule=lambda _: value(1 / 0))
        assert "ZeroDivisionError" in caplog.text  # another's errors are logged as ever
    finally:
        for name in ("idaes", "pyomo"):
            logging.getLogger(name).removeHandler(caplog.handler)


def test_a_plant_that_cannot_take_the_feed_is_listed_with_its_reason(miami):
    inputs = {"feed.salinity_g_per_kg": 70, "design.effects": 12}
    rows = {row.plant: row for row in sd.compare(["med", "md"], miami, overrides=inputs, workers=1)}
    assert "med.max_brine_g_per_kg" in rows["med"].reason
    assert rows["md"].status == "optimal"


def test_a_plant_that_escapes_a_given_price_says_so(miami):
    price = {"cost.ro_disposal_usd_per_m3_brine": 1}
    rows = sd.compare(["grid-ro", "md"], miami, overrides=price, workers=1)
    assert {row.plant: any("does not pay" in note for note in row.warnings) for row in rows} == {"md": 1, "grid-ro": 0}

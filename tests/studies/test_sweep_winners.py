"""Sweeps of several plants, and of plants that users register."""

import json

import pytest
from cases import PVLIB_DATA
from typer.testing import CliRunner

import solardesal as sd
from solardesal.cli import app
from solardesal.flowsheets import catalogue
from solardesal.flowsheets.parts import GridPower, ReverseOsmosis, SolarPower
from solardesal.studies.sweeps.plan import Plan

RATE, PV = "finance.discount_rate", "cost.pv_usd_per_kw"
MIAMI, GREENSBORO = PVLIB_DATA / "12839.tm2", PVLIB_DATA / "723170TYA.CSV"
QUIET = {"workers": 1, "progress": False}


@pytest.fixture
def own_plants():
    before = dict(catalogue.PLANTS)
    yield
    catalogue.PLANTS.clear()
    catalogue.PLANTS.update(before)


def test_sites_by_plants_is_one_command_with_the_winners_that_compare_finds(tmp_path):
    plants, out = ["still", "grid-ro", "pv-ro"], tmp_path / "rows.csv"
    command = ["sweep", *plants, "--vary", f"weather.file={MIAMI},{GREENSBORO}", "--out", str(out), "--workers", "1"]
    winners = json.loads(CliRunner().invoke(app, [*command, "--json"], catch_exceptions=False).stdout)["winners"]
    alone = sd.compare(plants, GREENSBORO).table().lcow
    assert [(row["winner"], row["runner_up"]) for row in winners] == [("pv-ro", "still")] * 2
    found = [winners[1][name] for name in ("lcow", "runner_up_lcow", "baseline_lcow")]
    assert found == pytest.approx(list(alone[["pv-ro", "still", "grid-ro"]]), rel=5e-4)
    assert alone["grid-ro"] < alone["pv-ro"]  # and yet it is not the winner
    assert "Winners" in CliRunner().invoke(app, command).stdout
    assert list(sd.studies.winners(sd.load_sweep(out)).lcow) == [row["lcow"] for row in winners]


def test_plants_meet_the_same_draws_and_leave_out_a_price_that_they_do_not_pay():
    rows = sd.sweep(["pv-ro", "grid-ro"], {PV: "uniform(500,2500)"}, samples=3, fixed_design=True, **QUIET)
    solar, grid = (rows[rows.plant == name] for name in ("pv-ro", "grid-ro"))
    assert list(solar[PV]) == list(grid[PV])
    assert solar.sort_values(PV).lcow.is_monotonic_increasing
    assert list(grid.lcow) == pytest.approx([grid.lcow.iloc[0]] * 3)
    assert sd.studies.percentiles(rows).loc[("pv-ro", "lcow"), "p50"] == solar.lcow.median()


@pytest.mark.parametrize("fixed_design", [False, True])
def test_a_plant_that_cannot_run_the_case_is_ruled_out_and_the_others_go_on(fixed_design):
    options = {"overrides": {"design.effects": 16, "med.max_top_brine_c": 40}, "fixed_design": fixed_design}
    rows = sd.sweep(["med", "pv-ro"], {RATE: [0.05]}, **options, **QUIET)
    assert "16 effects" in rows.reason[0]
    assert sd.studies.winners(rows).loc[0, ["winner", "ruled_out"]].tolist() == ["pv-ro", "med"]


def test_a_plant_of_parts_that_replaces_ours_is_another_sweep(own_plants):
    def mark():
        return Plan("pv-ro", {RATE: [0.05]}, None, {}, None, None, False).mark

    marks = [mark()]
    for supply in (SolarPower, GridPower, GridPower):
        with pytest.warns(sd.ModelWarning, match="takes the place"):
            sd.register_plant("pv-ro", "Mine", parts=[supply(), ReverseOsmosis()])
        marks.append(mark())
    assert (len(set(marks)), marks[2]) == (3, marks[3])
    [row] = sd.sweep("pv-ro", {RATE: [0.08]}, **QUIET).itertuples()
    assert (row.supply, row.lcow) == ("grid", pytest.approx(sd.optimize("grid-ro").economics.lcow, rel=1e-6))

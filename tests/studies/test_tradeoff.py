"""Fronts of least LCOW."""

import json

import pytest
from typer.testing import CliRunner

import solardesal as sd
from solardesal.cli import app

ON_GRID = {"power.off_grid": False, "power.min_pv_share": 0}


def front_of(against, plant="pv-ro", **options):
    return sd.tradeoff(plant, against, progress=False, **options)


@pytest.fixture(scope="module")
def land():
    return front_of("land", points=4)


def test_each_point_is_the_optimum_found_alone_under_its_limit(land):
    table = land.table()
    assert len(table) == 4
    assert (table.lcow.diff().dropna() > 0).all()
    assert list(table.land_m2[1:]) == pytest.approx(list(table.limit[1:]), rel=1e-4)
    for row in (0, 2):
        alone = sd.optimize("pv-ro", overrides={"project.max_land_m2": land.steps[row].limit})
        assert table.lcow[row] == pytest.approx(alone.economics.lcow, rel=3e-4)


def test_each_result_keeps_its_own_model(land):
    assert [one.model.fs.costing.LCOW() for one in land.results] == pytest.approx(list(land.table().lcow))


def test_the_plot_and_the_page_show_the_table(land, tmp_path):
    table, line = land.table(), land.plot().axes[0].lines[0]
    assert list(line.get_xdata()) == pytest.approx(list(table.land_m2))
    assert list(line.get_ydata()) == pytest.approx(list(table.lcow))
    land.report(page := tmp_path / "front.html")
    for shown in (page.read_text(encoding="utf-8"), str(land), land._repr_html_()):
        assert all(f"{lcow:.3f}" in shown for lcow in table.lcow)


def test_no_net_co2_takes_the_array_that_makes_what_the_year_uses():
    first, *_, last = front_of("co2", overrides=ON_GRID, points=3).results
    grid = sd.optimize("grid-ro").performance
    assert first.performance.co2_kg_per_m3 <= grid.co2_kg_per_m3 * (1 + 1e-4)
    assert last.performance.co2_kg_per_m3 == pytest.approx(0, abs=1e-4)
    assert last.hourly.grid_kw.sum() == pytest.approx(0, abs=5e-3 * last.hourly.electricity_kw.sum())


def test_a_plant_with_no_co2_has_nothing_to_trade():
    front = front_of("co2")
    assert (len(front.steps), "nothing to trade" in front.notes[0]) == (1, True)


def test_capital_is_limited_with_the_projects_own_items_and_an_impossible_limit_is_a_row():
    given = ON_GRID | {"power.min_pv_share": 0.5, "project.land_usd_per_m2": 20, "cost.electricity_usd_per_kwh": 0.4}
    cheapest, *others = front_of("capital", overrides=given, points=3).steps
    assert len(others) == 2
    for limit, result, _ in others:
        assert -result.cash_flow.capital[0] == pytest.approx(limit, rel=1e-5)
        assert result.economics.lcow > cheapest.result.economics.lcow
    front = front_of("capital", "grid-ro", limits=[1e9, 2e6])
    assert [(step.limit, step.result is None) for step in front.steps] == [(None, False), (2e6, True)]
    assert "the largest capital cost" in front.steps[1].reason
    assert "below a limit of about" in front.notes[0]


def test_a_kept_model_limits_its_capital_on_each_points_own_terms():
    given = ON_GRID | {"cost.electricity_usd_per_kwh": 0.4}
    budget = 0.97 * sd.optimize("pv-ro", overrides=given).economics.capital
    vary, given = {"project.land_usd_per_m2": [0, 5, 10]}, given | {"project.max_capital": budget}
    rows = sd.sweep("pv-ro", vary, overrides=given, workers=1, progress=False)
    assert list(rows.capital) == pytest.approx([budget] * 3, rel=1e-5)


def test_the_command_serves_each_reliability_hour_by_hour_at_a_rising_cost(tmp_path):
    command = ["tradeoff", "pv-ro", "--against", "reliability", "--limits", "0.995,0.97", "--json"]
    done = CliRunner().invoke(app, [*command, "--export", str(tmp_path / "front.csv")], catch_exceptions=False)
    low, high = json.loads(done.stdout)["points"]
    assert [low["reliability"], high["reliability"]] == pytest.approx([0.97, 0.995], abs=5e-4)
    assert high["extra_cost_share"] == pytest.approx(high["lcow"] / low["lcow"] - 1)
    assert high["lcow"] > low["lcow"]
    assert len((tmp_path / "front.csv").read_text(encoding="utf-8").splitlines()) == 3


@pytest.mark.parametrize(
    ("against", "options", "words"),
    [
        ("water", {}, "co2, land, reliability, capital"),
        ("reliability", {"reliability": 0.9}, "varies it"),
        ("land", {"overrides": {"project.max_land_m2": 1e4}}, "varies it"),
        ("land", {"overrides": {"objective": "payback"}}, "no effect"),
        ("land", {"points": 1}, "points is 1"),
        ("land", {"points": 3, "limits": [1e4]}, "one or the other"),
        ("land", {"limits": []}, "limit is missing"),
        ("reliability", {"limits": "0.9,99"}, "demand.reliability is '99'"),
    ],
)
def test_bad_input_is_refused(against, options, words):
    with pytest.raises(sd.InputError, match=words):
        front_of(against, **options)

"""Prices that are refused, doubted, converted, or brought up to date."""

import json
import re
from dataclasses import replace

import pytest
from cases import ROOT

import solardesal as sd
from solardesal.compat.old_defaults import first_defaults
from solardesal.flowsheets.catalogue import OURS
from solardesal.flowsheets.parts import ReverseOsmosis
from solardesal.optimiser.cases import make_case
from solardesal.results.case_files import read_case

RELEASED = ROOT / "tests" / "released" / "9e76ccb"
SAVED = {
    file.stem: json.loads(file.read_text())["inputs"] for file in sorted(RELEASED.glob("*.json")) if file.stem in OURS
}


def said(result, words):
    return [note for note in result.warnings if words in note]


@pytest.mark.parametrize(
    ("plant", "inputs", "words"),
    [
        ("pv-ro", {"cost.electricity_usd_per_kwh": 0.2}, "no effect off the grid"),
        ("med", {"cost.electricity_usd_per_kwh": 0.2, "power.off_grid": True}, "no effect off the grid"),
        ("pv-ro", {"finance.electricity_escalation": 0}, "no effect off the grid"),
        ("pv-ro", {"cost.battery_usd_per_kwh": 100, "power.supply": "grid"}, "builds or buys nothing"),
        ("med", {"cost.pv_usd_per_kw": 900}, "builds or buys nothing"),
        ("med", {"cost.backup_fuel_usd_per_kwh": 0.1}, "builds or buys nothing"),
        ("med", {"cost.storage_solar_salt_usd_per_kg": 1}, "builds or buys nothing"),
        ("med", {"cost.trough_field_usd_per_m2": 100, "field.type": "flat_plate"}, "builds or buys nothing"),
        ("med", {"cost.tank_usd_per_m3": 100}, "builds or buys nothing"),
        ("med", {"cost.pretreatment_filters_usd_per_m3_per_day": 100}, "builds or buys nothing"),
        ("med", {"cost.intake_wells_usd_per_m3_per_day": 100}, "builds or buys nothing"),
        ("med", {"project.pv_kg_co2_per_kw": 600}, "builds or buys nothing"),
        ("med", {"finance.fuel_escalation": 0.02}, "builds or buys nothing"),
        ("pv-ro", {"cost.pv_usd_per_kw": 900, "cost.pv_scale_exponent": -0.1}, "gives one price"),
        ("med", {"cost.basis": "zheng2020", "cost.maintenance_share": 0.1}, "its own prices"),
        ("med", {"cost.basis": "zheng2020", "staff.people": 3}, "its own labour"),
        ("med", {"finance.depreciation_years": 10}, "without finance.tax_rate"),
        ("med", {"finance.tax_rate": 0.2, "finance.depreciation_years": 30}, "at most the lifetime"),
        ("med", {"finance.cost_year": 2025}, "finance.cost_index"),
        ("med", {"finance.cost_index": 820}, "after 2023"),
        ("med", {"finance.currency": "EUR"}, "needs a rate"),
        ("med", {"finance.currency": "euro", "finance.exchange_rate": 0.9}, "three capitals"),
        ("med", {"finance.exchange_rate": 0.9}, "Set the currency"),
        ("med", {"finance.currency": "EUR", "finance.exchange_rate": 0}, "finance.exchange_rate is 0"),
    ],
)
def test_an_input_with_no_effect_is_refused_before_any_model(plant, inputs, words):
    with pytest.raises(sd.InputError, match=words):
        OURS[plant].inputs.parse(inputs)


def test_a_part_that_claims_a_price_it_does_not_use_is_caught_by_its_model(miami, monkeypatch):
    class Boastful(ReverseOsmosis):
        cost_groups = ("ro", "trough")

    monkeypatch.setattr("solardesal.flowsheets.catalogue.PLANTS", dict(OURS))
    sd.register_plant("boastful", "RO", parts=[Boastful()])
    with pytest.raises(sd.InputError, match=r"cost.trough_field_usd_per_m2 is 100.0, but has no effect"):
        sd.simulate("boastful", miami, overrides={"cost.trough_field_usd_per_m2": 100})


def test_compare_gives_a_price_to_the_plants_that_pay_it(miami):
    price = {"cost.electricity_usd_per_kwh": 0.2}
    found = {
        row.plant: row.inputs["cost.electricity_usd_per_kwh"]
        for row in sd.compare(["pv-ro", "grid-ro"], miami, overrides=price)
    }
    assert found == {"pv-ro": 0.07, "grid-ro": 0.2}
    with pytest.raises(sd.InputError, match="off the grid"):
        sd.compare(["pv-ro"], miami, overrides=price)


@pytest.fixture(scope="module")
def plain(miami):
    return sd.simulate("pv-ro", miami)


def test_a_price_a_hundred_times_from_its_default_warns(plain, miami):
    prices = {"cost.pv_usd_per_kw": 1.2, "cost.battery_usd_per_kw": 20_000, "cost.battery_usd_per_kwh": 20}
    result = sd.simulate("pv-ro", miami, overrides=prices)
    assert said(result, "Check its unit") == [
        "cost.pv_usd_per_kw is 1.2, which is 1/1,333 of the usual 1600. Check its unit.",
        "cost.battery_usd_per_kw is 20000, which is 100 times the usual 200. Check its unit.",
    ]
    assert result.costs.capital_usd["pv"] == pytest.approx(1.2 * result.design.pv_kw)
    assert said(plain, "Check its unit") == said(plain, "on top of") == []


def test_a_later_cost_year_moves_all_but_pv_and_the_battery(plain, miami):
    later = sd.simulate("pv-ro", miami, overrides={"finance.cost_year": 2026, "finance.cost_index": 1.1 * 797.9})
    ratio = (later.costs.present_usd / plain.costs.present_usd).drop("engineering").dropna()
    assert 1 < ratio.pop("ro") < 1.1  # its membranes keep their price too
    assert dict(ratio) == pytest.approx({item: 1 if item in ("pv", "battery") else 1.1 for item in ratio.index})
    assert later.economics.currency == "USD_2026"
    assert said(later, "stay as in 2023")
    assert sd.rerun(later).economics.lcow == pytest.approx(later.economics.lcow)


def test_a_currency_takes_prices_and_gives_figures(miami):
    euros = {"finance.currency": "EUR", "finance.exchange_rate": 0.8}
    result = sd.simulate("pv-ro", miami, overrides=euros | {"cost.pv_eur_per_kw": 800, "finance.water_price_eur": 4})
    money = result.economics
    assert (result.inputs["cost.pv_usd_per_kw"], result.inputs["finance.water_price"]) == (1000, 5)
    assert result.table("costs_eur").capital_eur["pv"] == pytest.approx(800 * result.design.pv_kw)
    assert result.table("cash_flow_eur").water_sales[1] == pytest.approx(4 * 365_000)
    assert (money.lcow_eur, money.npv_eur) == pytest.approx((0.8 * money.lcow, 0.8 * money.npv))


@pytest.mark.parametrize("plant", SAVED)
def test_the_recorded_defaults_are_those_of_the_released_case_files(plant, tmp_path):
    text = re.sub(r"(?m)^# (\w+ = (?!\.\.\.))", r"\1", (RELEASED / f"{plant}.toml").read_text())
    (filled := tmp_path / "filled.toml").write_text(text)
    shown = read_case(filled)[1]
    assert shown == {key: first_defaults(plant)[key] for key in shown}


@pytest.mark.parametrize("plant", SAVED)
def test_a_saved_result_takes_todays_defaults_and_its_bare_inputs_load(plant):
    case, fresh = make_case(RELEASED / f"{plant}.json"), OURS[plant].inputs.parse({}).flat()
    chosen = {key: x for key, x in SAVED[plant].items() if x != first_defaults(plant).get(key)}
    assert case.inputs.flat() == fresh | chosen
    assert "project.engineering_share (0 to 0.19)" in case.notes[0]
    assert OURS[plant].inputs.parse(SAVED[plant]).project.engineering_share == 0


def test_a_rerun_corrects_defaults_keeps_choices_and_says_so(plain, miami):
    old = SAVED["pv-ro"] | {"cost.battery_usd_per_kwh": 250, "cost.electricity_usd_per_kwh": 0.3}
    again = sd.rerun(replace(plain, inputs=old, release="0.1.0", weather=None, origin=None))
    assert (again.inputs["cost.pv_usd_per_kw"], again.inputs["cost.battery_usd_per_kwh"]) == (None, 250)
    assert "cost.pv_usd_per_kw (1600 to unset)" in said(again, "have been corrected, and today's")[0]
    assert "cost.electricity_usd_per_kwh" in said(again, "are dropped")[0]
    assert said(again, "on top of") == []


def test_old_defaults_that_are_given_as_choices_warn_of_paying_twice(miami):
    [note] = said(sd.simulate("med", miami, overrides=SAVED["med"] | {"project.engineering_share": 0.2}), "on top of")
    assert all(key in note for key in ("trough_engineering_share", "storage_indirect", "distiller_labour"))

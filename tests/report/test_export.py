import csv
import json
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

import solardesal as sd
from solardesal.cli import app
from solardesal.studies.comparison import Comparison, Failure

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@SUM(A1)", "\t=1+1", " =1+1", "\r=1+1"]


@pytest.fixture(scope="module")
def result(miami):
    return sd.simulate("pv-ro", miami, overrides={"finance.water_price": 4})


def test_csv_files_hold_every_table_unrounded(result, tmp_path):
    files = result.export(tmp_path / "plant.csv")
    names = ["summary", "streams", "costs", "cash_flow", "electricity", "equipment", "buses", "hourly"]
    assert [file.name for file in files] == [f"plant-{name}.csv" for name in names]
    assert sorted(tmp_path.iterdir()) == sorted(files)
    summary, streams, _, cash, _, equipment, _, hourly = (pd.read_csv(f, index_col=0) for f in files)
    pd.testing.assert_frame_equal(cash, result.cash_flow, rtol=1e-14)
    assert streams.flow_kg_per_s["ro.inlet"] == pytest.approx(streams.flow_kg_per_s[["ro.permeate", "ro.brine"]].sum())
    assert hourly.water_m3.sum() == pytest.approx(365_000, rel=5e-3)
    assert (len(hourly), hourly.index[0][:16]) == (8760, "2021-01-01 00:30")
    assert equipment["size"]["design.pv_kw"] == pytest.approx(result.design.pv_kw, rel=1e-14)
    assert "on a yearly total" in summary.value["summary"].iloc[0]
    assert float(summary.value["economics.lcow"]) == result.economics.lcow
    assert summary.value["inputs.finance.lifetime_years"] == "20"


def test_a_workbook_gives_the_npv_again(result, tmp_path):
    result.export(tmp_path / "plant.xlsx")
    sheets = pd.read_excel(tmp_path / "plant.xlsx", None, index_col=0)
    cash = sheets["cash_flow"]
    assert cash.capital[0] == pytest.approx(-result.economics.capital)
    assert (cash.net / 1.08**cash.index).sum() == pytest.approx(result.economics.npv)
    assert sheets["hourly"].index[-1] == pd.Timestamp("2021-12-31 23:30")
    assert set(result.warnings) <= set(sheets["summary"].value)


def test_text_never_becomes_a_formula_and_numbers_stay_numbers(result, tmp_path):
    odd = replace(result, hourly=None, tables={"a/b": [{"=name": text, "usd": -1.5} for text in [*FORMULAS, "a;=1"]]})
    with open(odd.export(tmp_path / "odd.csv", "a/b")[0], encoding="utf-8-sig", newline="") as file:
        head, *rows, split = csv.reader(file, quoting=csv.QUOTE_NONNUMERIC)
    assert head == ["'=name", "usd"]
    assert [(text[0], text[1:].strip(), usd) for text, usd in rows] == [("'", text.strip(), -1.5) for text in FORMULAS]
    assert split == ["a;'=1", -1.5]
    sheet = openpyxl.load_workbook(odd.export(tmp_path / "odd.xlsx")[0])["a_b"]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert (sheet["A2"].value, sheet["B2"].value) == ("=1+1", -1.5)


def test_a_title_stays_text_and_broken_limits_have_a_sheet(result, tmp_path):
    broken = [{"limit": "the reliability", "key": "demand.reliability", "value": 0.9, "allowed": 0.99}]
    odd = replace(result, hourly=None, inputs=result.inputs | {"project.title": "=1+1"}, limits_broken=broken)
    sheets = pd.read_excel(odd.export(tmp_path / "plant.xlsx")[0], None, index_col=0)
    assert sheets["summary"].value["inputs.project.title"] == "=1+1"
    assert sheets["limits_broken"].allowed["the reliability"] == 0.99
    summary = pd.read_csv(odd.export(tmp_path / "plant.csv", "summary")[0], index_col=0)
    assert summary.value["inputs.project.title"] == "'=1+1"


def test_a_comparison_keeps_its_failures(result, tmp_path):
    Comparison([result, Failure("med", "=no\x00sun")]).export(tmp_path / "plants.xlsx")
    table = pd.read_excel(tmp_path / "plants.xlsx", index_col=0)
    assert table.lcow["pv-ro"] == pytest.approx(result.economics.lcow)
    assert (pd.isna(table.lcow["med"]), table.reason["med"]) == (True, "=no sun")


def test_nothing_is_written_if_one_file_cannot_be(result, tmp_path):
    (blocked := tmp_path / "plant-hourly.csv").mkdir()
    with pytest.raises(sd.InputError, match="is a folder"):
        result.export(tmp_path / "plant.csv")
    assert list(tmp_path.iterdir()) == [blocked]


def test_a_saved_result_exports_all_but_its_hours(result, tmp_path):
    result.save(tmp_path / "saved.json")
    loaded = sd.load_result(tmp_path / "saved.json")
    assert len(loaded.export(tmp_path / "plant.csv")) == 7
    with pytest.raises(sd.InputError, match="rerun"):
        loaded.export(tmp_path / "hours.csv", "hourly")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["optimize", "med", "--report", "missing/page.html"], "missing or read-only"),
        (["simulate", "med", "--report", "case.toml"], "ends in .html"),
        (["optimize", "med", "--report", f"{'a' * 300}.html"], "Give another path"),
        (["compare", "--export", "tables.xls"], "ends in .xlsx or .csv"),
        (["compare", "--weather", "site.csv", "--export", "./site.csv"], "is the weather file"),
    ],
)
def test_bad_paths_are_refused_before_the_solve(tmp_path, arguments, cause, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(sd.InputError, match=cause):
        app([*arguments, "--capacity", "-1"], standalone_mode=False)  # which would be refused next


def test_the_result_is_printed_although_writing_fails(tmp_path, capsys):
    (tmp_path / "plant-costs.csv").mkdir()
    with pytest.raises(sd.InputError, match="is a folder"):
        app(["simulate", "pv-ro", "--json", "--export", str(tmp_path / "plant.csv")], standalone_mode=False)
    assert json.loads(capsys.readouterr().out)["plant"] == "pv-ro"


def test_compare_writes_its_page_and_table_and_prints_only_json(tmp_path, capsys):
    page, table = tmp_path / "plants.html", tmp_path / "plants.csv"
    app(["compare", "pv-ro", "--json", "--report", str(page), "--export", str(table)], standalone_mode=False)
    lcow = json.loads(capsys.readouterr().out)[0]["economics"]["lcow"]
    assert pd.read_csv(table).lcow[0] == pytest.approx(lcow)
    assert f"at {lcow:.2f} USD/m³" in page.read_text(encoding="utf-8")

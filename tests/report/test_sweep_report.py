"""The page of a sweep, from rows whose answers are known."""

import itertools

import numpy as np
import pandas as pd
import pytest
from cases import ROOT
from typer.testing import CliRunner

import solardesal as sd
from solardesal.cli import app
from solardesal.report import sweep_plots
from solardesal.report.sweep_findings import Findings
from solardesal.report.sweep_page import write_sweep
from solardesal.studies.sweeps.rows import FIGURES

RATE, PV, FILE = "finance.discount_rate", "cost.pv_usd_per_kw", "weather.file"


def rows_of(axes, lcow, status="optimal", sampled=False, **figures):
    """A grid whose LCOW is this function of its values. None is a failed point."""
    points = list(zip(*axes.values(), strict=True) if sampled else itertools.product(*axes.values()))
    rows = pd.DataFrame(points, columns=list(axes)).assign(status=status, **dict.fromkeys(FIGURES, np.nan))
    rows = rows.assign(lcow=np.array([lcow(*point) for point in points], float), currency="USD_2023", **figures)
    rows = rows.assign(reason="", warnings="", limits_broken="")
    rows.loc[rows.lcow.isna(), ["status", "reason", "currency"]] = "failed", "/home/ana/a.epw is <b>dark</b>.", ""
    if "plant" in axes:
        rows["case"] = rows.index // len(axes["plant"])
    rows.attrs.update(plant="pv-ro", sampled=sampled)
    return rows


def plots(rows):
    return [plot.axes[0] for plot, _ in sweep_plots.chosen(Findings(rows))]


def test_one_input_is_a_line_in_the_order_of_its_values():
    [axes] = plots(rows_of({RATE: [0.1, 0.02, 0.05]}, lambda rate: 1 + 10 * rate))
    assert axes.lines[0].get_xydata().tolist() == [[0.02, 1.2], [0.05, 1.5], [0.1, 2.0]]


def test_two_inputs_are_a_heat_map_with_a_gap_where_a_point_failed():
    grid = {RATE: [0.04, 0.08, 0.12], PV: [600.0, 900.0, 1200.0]}
    axes, _ = plots(rows_of(grid, lambda rate, pv: None if (rate, pv) == (0.12, 600) else 100 * rate + pv / 300))
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Discount rate", "PV price, USD/kW")
    assert axes.collections[0].get_array().tolist() == [[6, 10, None], [7, 11, 15], [8, 12, 16]]


def test_the_map_of_winners_passes_over_the_baseline():
    grid = {RATE: [0.04, 0.08], PV: [600.0, 1200.0], "plant": ["grid-ro", "pv-ro", "med"]}
    axes = plots(rows_of(grid, lambda _, pv, plant: {"grid-ro": 1, "pv-ro": pv / 300, "med": 3}[plant]))[0]
    assert axes.collections[0].get_array().tolist() == [[1, 1], [2, 2]]
    assert [text.get_text() for text in axes.texts] == ["2", "2", "3", "3"]


def test_a_sample_is_a_histogram_and_then_its_inputs_by_influence():
    draws = {PV: np.random.default_rng(0).uniform(500, 600, 101), RATE: np.linspace(0, 0.1, 101)}
    histogram, first, _ = plots(rows_of(draws, lambda _, rate: 100 * rate, sampled=True))
    assert sum(bar.get_height() for bar in histogram.patches) == 101
    assert [line.get_xdata()[0] for line in histogram.lines] == pytest.approx([1, 5, 9])
    assert first.get_xlabel() == "Discount rate"


@pytest.fixture
def page(tmp_path):
    years = {FILE: [f"/home/ana/sites/$\\x$<{year}>.epw" for year in range(12)]}
    rows = rows_of(years, lambda file: None if "<11>" in file else 2, "rated", water_m3_per_year=np.arange(12) * 1000.0)
    rows.loc[11, "water_m3_per_year"] = np.nan
    write_sweep(rows, page := tmp_path / "sweep.html")
    return page


def test_the_page_states_p90_and_failures_with_no_folder_and_no_markup_of_the_users(page):
    text = page.read_text(encoding="utf-8")
    assert "over 5,000 m³ in half the years (P50), and over 1,000 m³ in nine of ten (P90)" in text
    assert "no answer for 1 of the 12 points" in text
    assert [words for words in ("/home/ana", "<b>dark", "<3>") if words in text] == []


@pytest.mark.parametrize(
    "rows",
    [
        rows_of({RATE: [0.05]}, lambda _: 2),
        rows_of({RATE: [0.05, 0.1], "plant": ["med", "msf"]}, lambda *_: None),
        rows_of({RATE: [0.05, 0.1], "plant": ["med", "msf"]}, lambda *_: None, sampled=True),
        rows_of({RATE: [0.05] * 2, "plant": ["med", "msf"]}, lambda _, name: {"med": 2}.get(name), sampled=True),
        rows_of({"demand.monthly": [(1.0,) * 12, (2.0,) * 12], "power.off_grid": [True, False]}, lambda a, b: a[0] + b),
        rows_of({RATE: [0.1, 0.2, 0.3], PV: [1.0, 2.0, 3.0], FILE: ["a/x", "b/x", "c/x"]}, lambda a, b, _: a * b),
        rows_of({"demand.reliability": [None, 0.9]}, lambda share: 2 + bool(share)),
    ],
)
def test_every_shape_of_sweep_has_a_page_that_counts_its_failures(rows, tmp_path):
    write_sweep(rows, page := tmp_path / "sweep.html")
    text = page.read_text(encoding="utf-8")
    assert ("Points with no answer" in text, "<img" in text) == (rows.lcow.isna().any(), rows.lcow.notna().any())


def test_a_file_of_the_first_release_has_a_page(tmp_path):
    write_sweep(sd.load_sweep(ROOT / "tests/released/9e76ccb/sweep.csv"), page := tmp_path / "sweep.html")
    assert "runs from 1.65 USD/m³ to 2.03 USD/m³" in page.read_text(encoding="utf-8")


def test_the_command_writes_the_page(tmp_path):
    command = ["sweep", "grid-ro", "--vary", f"{RATE}=0.04,0.1", "--set", "project.title=Harbour", "--workers", "1"]
    command += "--reliability", "0.99", "--out", str(tmp_path / "rows.csv"), "--report", str(tmp_path / "sweep.html")
    CliRunner().invoke(app, command, catch_exceptions=False)
    text = (tmp_path / "sweep.html").read_text(encoding="utf-8")
    assert all(words in text for words in ("<h1>Harbour", "Reliability.", f"{sd.load_sweep(command[-3]).lcow[1]:.2f}"))

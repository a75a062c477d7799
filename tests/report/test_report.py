import io
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from cases import PVLIB_DATA
from CoolProp.CoolProp import PropsSI
from pages import Page, chromium, laid_out
from rich.console import Console

import solardesal as sd
from solardesal.flowsheets import catalogue
from solardesal.flowsheets.plants.design import PlantDesign
from solardesal.report import concerns, links, listings, names, plots, text
from solardesal.results.result import Figures
from solardesal.studies import sensitivity as study
from solardesal.studies.comparison import Comparison, Failure

ODD = '<script>$a_$ & "b"'


def printed(tables):
    (console := Console(file=io.StringIO(), width=80)).print(tables)
    return console.file.getvalue()


def unwrapped(lines):
    return " ".join(lines.split())


@pytest.fixture
def page(tmp_path):
    def written(outcome, **options):
        outcome.report(tmp_path / "page.html", **options)
        return Page((tmp_path / "page.html").read_text(encoding="utf-8"))

    return written


@pytest.fixture(scope="module")
def cogeneration(miami):
    return sd.simulate("steam-med", miami, overrides={"finance.water_price": 30, "cost.trough_field_usd_per_m2": 250})


@pytest.fixture(scope="module")
def osmosis(miami):
    return sd.optimize("pv-ro", miami)


@pytest.fixture(scope="module")
def village(tmp_path_factory):
    """Off the grid, with a tank, a title, and files in a folder whose name must not be shown."""
    folder = tmp_path_factory.mktemp("private folder")
    shutil.copy(PVLIB_DATA / "723170TYA.CSV", folder / "site.csv")
    days = pd.date_range("2021-01-01", periods=365)
    pd.DataFrame({"demand_m3": 200.0}, pd.Index(days, name="date")).to_csv(folder / "use.csv")
    given = {"project.title": ODD, "project.site_name": "Ajo [b]", "demand.file": folder / "use.csv"}
    return sd.optimize("pv-ro", folder / "site.csv", overrides=given, reliability=0.99)


@pytest.fixture(scope="module")
def rated(village):
    return sd.rate(village, overrides={"feed.salinity_g_per_kg": 45, "feed.temperature_c": 35})


@pytest.fixture(scope="module")
def hybrid(miami):
    return sd.simulate("ro-med", miami)


@pytest.fixture(scope="module")
def compared(osmosis, cogeneration, miami):
    failure = Failure("msf", "/home/ana/site.csv has too little sun. To go on, relax the limits.")
    return Comparison([osmosis, cogeneration, sd.simulate("grid-ro", miami), failure])


def test_the_page_is_whole_and_needs_no_other_file(cogeneration, page):
    shown, money = page(cogeneration), cogeneration.economics
    assert f"makes 365,000 m³ of water a year at {money.lcow:.1f} USD/m³, on a yearly total" in shown.text
    assert f"pays back in {money.payback_years:.1f} years" in shown.text
    assert f"Capital {money.capital / 1e6:.3g} M USD" in shown.text
    assert f"Rate of return {round(100 * money.irr, 1):g} %" in shown.text
    assert "Multi-effect distillation on a solar steam cycle (steam-med), simulated" in shown.text
    assert len(shown.pictures) == 12
    assert all(address.startswith("data:") for address in shown.addresses)
    assert not shown.tags & {"script", "link", "iframe"}
    used = [key for key in cogeneration.inputs if not key.startswith(("design.", "weather.", "cost."))]
    assert all(line in shown.text for line in (*used, *cogeneration.warnings, *cogeneration.cost_items.left_out))
    assert "250 Trough collectors, installed, per m2 of aperture (USD/m²) Source: Set for this case." in shown.text
    assert "60 The field's liquid, pumps and piping, per m2 of aperture (USD/m²) Source: SAM's" in shown.text
    assert "The design is held" in shown.text


def test_user_text_is_shown_as_it_is(osmosis, page):
    weather = replace(osmosis.weather, site=replace(osmosis.weather.site, name=ODD))
    streams = [row | {end: row[end] and ODD for end in ("from", "to")} for row in osmosis.tables["streams"]]
    odd = replace(
        osmosis,
        plant=ODD,
        weather=weather,
        inputs=osmosis.inputs | {"weather.file": "<i>\udcff.epw"},
        warnings=[ODD],
        tables=osmosis.tables | {"streams": streams},
        economics=Figures(osmosis.economics, lcow_by_unit={"<b>$^$\x01": 1.0}),
    )
    both = Comparison([odd, Failure("$\\x$", ODD)])
    alone, compared = page(odd), page(both)
    for shown in (alone, compared, Page(odd._repr_html_()), Page(both._repr_html_())):
        assert not shown.tags & {"script", "i"}
        assert "Weather <i>?.epw, with" in shown.text
    assert f"{ODD}. {ODD} ({ODD}), optimised" in alone.text
    assert "<b>$^$" in map(str.strip, alone.picture("LCOW"))
    assert {ODD, "$\\x$", "no design"} <= set(compared.picture("LCOW"))
    assert f"has no design. {ODD}" in compared.text


def test_a_comparison_with_no_design_still_has_a_page(page):
    shown = page(Comparison([Failure("med", "Too little sun.")]))
    assert "No plant has a design." in shown.text
    assert "Multi-effect distillation (med) has no design. Too little sun." in shown.text


def test_a_saved_result_says_what_is_absent(osmosis, page, tmp_path):
    osmosis.save(tmp_path / "saved.json")
    shown = page(loaded := sd.load_result(tmp_path / "saved.json"))
    assert len(shown.pictures) == 3
    assert "solardesal.rerun" in shown.text
    with pytest.raises(sd.InputError, match="rerun"):
        plots.water_map(loaded)


def test_a_plant_of_the_users_own_is_drawn_from_its_data(osmosis, page, monkeypatch):
    monkeypatch.setitem(catalogue.PLANTS, "mine", PlantDesign("mine", "My own", catalogue.PLANTS["pv-ro"].listed))
    hours = pd.DataFrame({"water_m3": np.arange(8760.0), "wind_kw": 5.0})
    tables = osmosis.tables | {"streams": [], "profile": [{"cell": n, "voltage": 1.0 / n} for n in (1, 2)]}
    shown = page(replace(osmosis, plant="mine", hourly=hours, tables=tables), tornado=False)
    assert "My own" in shown.text
    assert "Wind" in shown.picture("The week")
    assert {"Cell", "Voltage"} <= set(shown.picture("Profiles"))
    assert shown.picture("The flowsheet") is shown.picture("T-s") is None


def test_months_and_hours_follow_the_calendar(osmosis):
    water = osmosis.hourly.water_m3
    means = [bar.get_height() for bar in plots.monthly_water(osmosis).axes[0].patches]
    assert means == pytest.approx(list(24 * water.groupby(water.index.month).mean()))
    by_hour = plots.water_map(osmosis).axes[0].images[0].get_array().mean(axis=1)
    assert list(by_hour) == pytest.approx(list(water.groupby(water.index.hour).mean()))


@pytest.mark.parametrize(("latitude", "season", "month"), [(26, "summer", 6), (26, "winter", 12), (-26, "summer", 12)])
def test_the_seasons_follow_the_hemisphere(osmosis, latitude, season, month):
    weather = replace(osmosis.weather, site=replace(osmosis.weather.site, latitude=latitude))
    drawn = plots.week(replace(osmosis, weather=weather), season).axes[0].patches[0].get_data().values
    assert list(drawn) == list(osmosis.hourly.pv_kw[f"2021-{month}-18" : f"2021-{month}-24"])


def test_credits_are_negative_and_cash_ends_at_the_npv(cogeneration):
    widths = [bar.get_width() for bar in plots.lcow_by_unit(cogeneration).axes[0].patches]
    assert sum(widths) == pytest.approx(cogeneration.economics.lcow, abs=4e-3)
    assert widths[-1] < 0
    discounted = plots.cash_flow(cogeneration).axes[0].lines[1].get_ydata()
    assert 1e6 * discounted[[0, -1]] == pytest.approx([-cogeneration.economics.capital, cogeneration.economics.npv])


@pytest.mark.parametrize(
    ("plant", "source", "column"), [("cogeneration", "Turbine", "turbine_kw"), ("hybrid", "PV → Battery", "pv_kw")]
)
def test_the_flowsheet_shows_every_stream_and_electric_line(plant, source, column, request):
    result = request.getfixturevalue(plant)
    labels = " ".join(label.get_text() for label in plots.flowsheet(result).axes[0].texts)
    assert labels.count("kg/s") == len(result.streams)
    assert all(f"{celsius:.3g} °C" in labels for celsius in result.streams.temperature_c)
    supplies, loads = links.switchboard(result)
    assert source in labels
    assert all(line.names[0] in labels for line in loads)
    drawn = sum(line.power_kw for line in loads if not line.names[0].startswith(("Standby", "Grid")))
    assert 0.5 * result.hourly.electricity_kw.mean() < drawn < 1.01 * result.hourly.electricity_kw.mean()
    made = next(line.power_kw for line in supplies if " → ".join(line.names) == source)
    assert made == pytest.approx(result.hourly[column].mean(), rel=5e-3)


def test_the_dome_and_the_boiling_line_match_coolprop(cogeneration):
    liquid, vapour, cycle, _ = plots.ts_diagram(cogeneration).axes[0].lines
    for quality, line in enumerate((liquid, vapour)):
        expected = [PropsSI("S", "T", celsius + 273.15, "Q", quality, "Water") / 1000 for celsius in line.get_ydata()]
        assert line.get_xdata() == pytest.approx(expected, abs=0.01)
    pascals = 1e5 * cogeneration.design.turbine_inlet_bar
    for entropy, celsius in cycle.get_xydata()[-15:]:
        assert celsius + 273.15 == pytest.approx(PropsSI("T", "P", pascals, "S", 1000 * entropy, "Water"), abs=0.3)


def test_a_notebook_gets_a_picture_without_pyplot(osmosis, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)  # so that importing it fails
    assert plots.monthly_water(osmosis)._repr_png_().startswith(b"\x89PNG")


def test_the_tornado_matches_hand_sums_and_a_fresh_run(osmosis):
    found, money = study.sensitivity(osmosis), osmosis.economics
    swings = {swing.name: swing for swing in found.swings}

    def by_hand(rate, years):
        return (money.capital * rate / (1 - (1 + rate) ** -years) + money.operating_cost_per_year) / 365_000

    assert swings["discount rate"].high[:2] == ("10 %", pytest.approx(by_hand(0.1, 20), rel=1e-5))
    assert swings["lifetime"].low[:2] == ("15 years", pytest.approx(by_hand(0.08, 15), rel=1e-5))
    capital, shares = osmosis.costs.capital_usd, money.lcow_by_unit
    of_pv = shares["pv"] + shares["engineering"] * capital["pv"] / capital.drop("engineering").sum()
    assert swings["PV prices"].high.lcow == pytest.approx(money.lcow + 0.2 * of_pv, rel=1e-5)
    assert "electricity prices" not in swings  # off the grid
    data = osmosis.weather.data
    dim = replace(osmosis.weather, data=data.assign(ghi=0.9 * data.ghi, dni=0.9 * data.dni, dhi=0.9 * data.dhi))
    assert swings["sunlight"].low.lcow == pytest.approx(sd.optimize("pv-ro", dim).economics.lcow, rel=1e-3)
    assert swings["sunlight"].low.lcow > 1.01 * money.lcow


def test_a_point_that_fails_is_missing_and_has_no_bar(miami, page, monkeypatch):
    def fail(*_):
        raise sd.SolveError("No luck.")

    result = sd.simulate("pv-ro", miami, overrides={"finance.discount_rate": 0.01})
    monkeypatch.setattr(study, "solve_case", fail)
    shown, found = page(result), study.sensitivity(result)
    assert "Sunlight at +10 % is missing: No luck." in shown.text
    assert {"-1 %: missing", "+10 %: missing"} <= set(shown.picture("Tornado"))
    assert len(plots.tornado(found).axes[0].patches) == 2 * len(found.swings) - 3


def test_there_is_no_tornado_around_a_cost_that_the_model_does_not_repeat(osmosis, page):
    shown = page(replace(osmosis, economics=Figures(osmosis.economics, lcow=9.0)))
    assert shown.picture("Tornado") is None
    assert "There is no tornado. The same case now gives" in shown.text


def test_a_yearly_total_says_so_wherever_its_cost_is_given(osmosis, page):
    days = osmosis.hourly.water_m3.resample("D").sum()
    level = (osmosis.hourly.water_m3 - osmosis.hourly.water_m3.mean()).cumsum()
    tank = float(f"{level.max() - level.min():.3g}")
    forms = page(osmosis, tornado=False).text, Page(osmosis._repr_html_()).text
    for shown in (*forms, str(osmosis), printed(text.summary(osmosis))):
        words = unwrapped(shown).replace("³", "3")
        assert f"at {osmosis.economics.lcow:.2f} USD/m3, on a yearly total" in words
        assert f"falls short on {(days < 999).sum()} days a year" in words
        assert f"the least on any day is {days.min():.3g} m3" in words
        assert f"a tank of {tank:,.0f} m3" in words
        assert "delivers" not in words
    assert plots.supply(osmosis).axes[1].dataLim.y1 == pytest.approx(tank, rel=5e-3)


def test_the_terminal_and_print_lead_with_the_same_summary(village):
    lead = unwrapped(str(village).partition("\nDesign")[0])
    assert lead.startswith(f"{ODD} Ajo [b]. Reverse osmosis on photovoltaics (pv-ro), optimised. The cheapest design")
    assert "serves 99 % of a demand of 200 m3 a day on time" in lead
    assert unwrapped(printed(text.summary(village))).startswith(lead)
    assert str(village).isascii()


def test_a_report_has_its_title_and_no_folders(village, page, tmp_path):
    noted = replace(village, warnings=[f"{village.inputs['demand.file']} is odd."])
    shown = page(noted, tornado=False)
    assert shown.text.startswith(ODD)
    assert "script" not in shown.tags
    assert all(name in shown.text for name in ("weather.file site.csv", "demand.file use.csv", "use.csv is odd."))
    summary = noted.export(tmp_path / "summary.csv", "summary")[0].read_text(encoding="utf-8")
    assert not [form for form in (shown.text, str(noted), summary) if "private" in form]
    assert "private" in noted.inputs["weather.file"]


def test_heat_and_electricity_each_have_their_own_solar_share(cogeneration, osmosis):
    bought = cogeneration.hourly.grid_kw.clip(lower=0).sum() / cogeneration.hourly.electricity_kw.sum()
    assert f"100 % of the heat and {round(100 - 100 * bought, 1):g} % of the electricity" in unwrapped(
        str(cogeneration)
    )
    assert "Off the grid. The sun gives 100 % of the electricity." in str(osmosis)
    released = replace(cogeneration, performance=Figures(solar_fraction=0.8, heat_kwh_per_m3=70.0))
    assert listings.performance(released) == {"heat_kwh_per_m3": 70.0, "solar_share_of_heat": 0.8}


def test_warnings_are_ranked_and_the_minor_ones_folded(osmosis):
    notes = [
        "29 February is left out of the weather year.",
        "The cost of tanks is taken to hold to 9,000 m3, and is used at 12,000 m3.",
        "The mean wind is 14.0 m/s. If it is not in m/s, set weather.wind_unit.",
        "My own unit is unhappy.",
        "This design does not pay back; it breaks even at 6.313 USD/m3.",
    ]
    warned = replace(osmosis, warnings=notes, economics=Figures(osmosis.economics, break_even_price=6.3129))
    assert [(item.rank, (item.details or [item.says])[0]) for item in concerns.concerns([warned])] == [
        (concerns.Rank.SERIOUS, "It breaks even at a water price of 6.31 USD/m³."),
        (concerns.Rank.CAUTION, notes[3]),
        (concerns.Rank.CAUTION, "The mean wind is 14.0 m/s."),
        (concerns.Rank.CAUTION, notes[1]),
        (concerns.Rank.MINOR, notes[0]),
    ]
    assert "February" not in str(warned)
    assert "1 minor note" in str(warned)
    assert "February" in warned._repr_html_().partition("<details")[2]
    assert all(note in unwrapped(printed(text.summary(warned))) for note in notes)


def test_a_limit_is_priced_by_a_step_in_the_direction_that_saves(village):
    rows = [
        {"limit": "the reliability", "key": "demand.reliability", "value": 0.99, "lcow_per_unit": 12.0},
        {"limit": "the hottest brine", "key": "med.max_top_c", "value": 70.0, "lcow_per_unit": -0.0312},
        {"limit": "the least flow", "key": None, "value": None, "lcow_per_unit": None},
    ]
    assert [row[2:] for row in listings.limit_costs(replace(village, tables={"limits": rows}))] == [
        ("99 %", "0.1 percentage points lower saves 0.012 USD/m³"),
        ("70 °C", "1 K higher saves 0.031 USD/m³"),
        ("", ""),
    ]
    for shown in (Page(village._repr_html_()).text, printed(text.summary(village))):
        assert "demand.reliability" in shown.partition("What each limit costs")[2]


def test_a_rating_leads_with_its_broken_limits_and_lists_its_equipment(rated, page):
    reached = f"The reliability: the plant reaches {round(100 * rated.performance.reliability, 1):g} %, against a limit"
    for shown in (page(rated, tornado=False).text, unwrapped(printed(text.summary(rated)))):
        assert shown.index("The plant as built serves") < shown.index(reached) < shown.index("Capital")
        assert f"Battery's usable energy {rated.performance.battery_kwh:.3g} kWh" in shown.replace(",", "")


def test_the_tornado_of_a_rating_keeps_the_equipment(rated):
    swings, money = {swing.name: swing for swing in study.sensitivity(rated).swings}, rated.economics
    assert swings["PV prices"].high.lcow > money.lcow + 0.19 * money.lcow_by_unit["pv"]
    data = rated.weather.data
    dim = sd.rate(
        rated, replace(rated.weather, data=data.assign(**{key: 0.9 * data[key] for key in ("ghi", "dni", "dhi")}))
    )
    assert dim.economics.capital == pytest.approx(money.capital, rel=1e-6)
    assert swings["sunlight"].low.lcow == pytest.approx(dim.economics.lcow, rel=1e-4)
    assert dim.economics.lcow > money.lcow


def test_demand_delivery_and_the_tank_are_drawn_through_several_years(village):
    hours = pd.concat([village.hourly, village.hourly.assign(delivered_m3=0.0, tank_m3=0.0)])
    twice = replace(village, hourly=hours)
    days, tank = plots.supply(twice).axes
    delivered, _, demand = (patch.get_data().values for patch in days.patches)
    assert list(demand) == pytest.approx([200] * 730)
    assert delivered.sum() / demand.sum() == pytest.approx(0.99 / 2, abs=1e-3)
    assert tank.dataLim.y1 == pytest.approx(village.design.tank_m3, rel=1e-3)
    means = [bar.get_height() for bar in plots.monthly_water(twice).axes[0].patches]
    assert means[5] == pytest.approx(12 * village.hourly.delivered_m3["2021-06"].mean())
    assert plots.water_map(twice).axes[0].images[0].get_array().shape == (24, 730)


def test_a_comparison_sets_the_baseline_apart_and_tells_of_unlike_supplies(compared, page):
    solar, _, grid = (result.economics.lcow for result in compared.results)
    assert grid < solar
    terminal = printed(text.ranking(compared))
    for shown in (page(compared).text.replace("³", "3"), unwrapped(terminal)):
        assert f"the cheapest is reverse osmosis on photovoltaics (pv-ro), at {solar:.2f} USD/m3" in shown
        assert f"The baseline, reverse osmosis on the grid (grid-ro), costs {grid:.2f} USD/m3" in shown
        assert all(words in shown for words in ("supplies differ", "off-grid PV and battery", "Baseline, not ranked"))
        assert " site.csv has too little sun." in shown
        assert "To go on" not in shown
    assert "…" not in terminal
    assert "supplies differ" not in printed(text.ranking(Comparison(compared.results[::2])))


def test_money_is_shown_in_the_cases_own_currency(miami, page):
    given = {"finance.currency": "EUR", "finance.exchange_rate": 0.5, "finance.water_price": 4}
    result = sd.simulate("grid-ro", miami, overrides=given)
    shown, money = page(result, tornado=False), result.economics
    assert f"at {money.lcow / 2:.2f} EUR/m³ ({money.lcow:.2f} USD/m³)" in shown.text
    assert "a water price of 2.00 EUR/m³" in shown.text
    assert f"Capital {money.capital / 2e6:.3g} M EUR" in shown.text
    assert shown.text.partition("Assumptions and exclusions")[0].count("USD") == 1
    assert not [label for labels in shown.pictures.values() for label in labels if "USD" in (label or "")]
    assert sum(bar.get_width() for bar in plots.lcow_by_unit(result).axes[0].patches) == pytest.approx(money.lcow / 2)


def test_every_built_in_plant_has_a_name_of_its_own_in_words():
    spelt = {names.plant_name(plant): entry for plant, entry in catalogue.OURS.items()}
    assert len(spelt) == len(catalogue.OURS)
    assert not [name for name, entry in spelt.items() if name == entry.description]


def test_a_browser_fits_the_pages_to_a_desk_and_a_phone(cogeneration, rated, compared, tmp_path):
    files = [tmp_path / f"{name}.html" for name in ("plant", "rated", "compared")]
    replace(cogeneration, warnings=["29 February is left out of the weather year."]).report(files[0], tornado=False)
    rated.report(files[1], tornado=False)
    compared.report(files[2])
    found = laid_out(files, (1280, 390))
    for (name, width), measures in found.items():
        assert measures["overflow"] <= 0, name
        assert min(measures["pictures"]) > 300, name
        assert measures["basis_top"] < 800, name  # on the first screen
        assert not measures["clipped"] or (name, width) == ("plant", 390), name  # its cycle's table scrolls
    assert "February" not in found["plant", 390]["text"].partition("Checks")[0]


def test_a_browser_prints_the_page(rated, tmp_path):
    if shutil.which("pdftotext") is None:
        pytest.skip("needs Poppler's pdftotext on the PATH")
    rated.report(file := tmp_path / "page.html", tornado=False)
    chromium(file, f"--print-to-pdf={tmp_path / 'page.pdf'}", "--no-pdf-header-footer")
    sheets = subprocess.run(["pdftotext", tmp_path / "page.pdf", "-"], capture_output=True, check=True).stdout.decode()
    first, *rest = filter(None, map(unwrapped, sheets.split("\f")))
    assert all(words in first for words in (ODD, "Limits broken", "Costs left out", "Water when it is wanted"))
    assert "Made by solardesal" in rest[-1]

"""Exports of real flow meters: several columns and years, gaps, summer time and UTC."""

import json

import numpy as np
import pandas as pd
import pytest

import solardesal as sd
from solardesal.weather import read_demand


def hours(first, last, freq="h"):
    return pd.date_range(first, last, freq=freq, inclusive="left", name="Time")


def flow(times):
    """m3/h, by the hour and the day of the week, so that a shift of either shows."""
    return 20.0 + times.hour.to_numpy() + 0.5 * times.day_of_week.to_numpy()


def meter(first="2022", last="2023", freq="h"):
    return pd.DataFrame({"Flow (m3/h)": flow(times := hours(first, last, freq))}, times)


def on_the_wall(data, zone="Europe/Madrid", standard_h=1):
    return data.tz_localize(f"Etc/GMT{-standard_h:+d}").tz_convert(zone).tz_localize(None)


YEAR = flow(hours("2022", "2023"))


@pytest.fixture
def read(tmp_path):
    def written(data, **options):
        text = data if isinstance(data, str) else data.to_csv(lineterminator="\n")
        (file := tmp_path / "meter.csv").write_text(text, encoding="utf-8")
        return read_demand(file, **options)

    return written


def assert_is_2022(demand):
    np.testing.assert_allclose(demand.hourly_m3, YEAR)


@pytest.mark.parametrize("empty_rows", [3, 500, 5000])
@pytest.mark.parametrize("others", [{}, {"Pressure": 4.2}, {"Tank level (m)": 2.5, "Status": "ok"}])
def test_a_meter_that_starts_late(empty_rows, others, read):
    data = meter("2021").assign(**others)
    data.iloc[:empty_rows, 0] = np.nan
    assert_is_2022(demand := read(data))
    assert (demand.column, demand.period) == ("Flow (m3/h)", "2022")
    assert demand.warnings == ("The demand file runs beyond a year; only 2022 is used.",)


def test_a_late_start_as_a_code_or_as_bare_dates(read):
    data = meter("2021")
    data.iloc[:900] = -999
    assert_is_2022(read(data))
    assert_is_2022(read(data.to_csv().replace(",-999.0", "")))


def test_an_empty_meter_does_not_give_way_to_another_column(read):
    with pytest.raises(sd.InputError, match=r"no numbers under Flow \(m3/h\)"):
        read(meter().assign(**{"Flow (m3/h)": np.nan, "Sensor 2": 4.2}))


@pytest.mark.parametrize("other", ["Q2 (m3/h)", "Demand", "Reservoir (m3)", "Flow (m3/h)"])
def test_two_columns_that_could_be_the_flow_need_a_choice(other, read):
    data = meter()
    data.insert(0, other, [np.nan] * 1000 + [7.0] * 7760, allow_duplicates=True)
    with pytest.raises(sd.InputError, match=r"2 columns that could be the demand.*demand.column"):
        read(data)
    assert_is_2022(read(data, column="column 3"))


def test_a_column_that_says_nothing_is_passed_over_aloud(read):
    assert_is_2022(demand := read(data := meter().assign(Harbour=7.0)))
    assert "and not Harbour" in demand.warnings[0]
    assert read(data, column="flow").warnings == ()
    assert read(data, column="HARBOUR").hourly_m3.sum() == 7 * 8760
    with pytest.raises(sd.InputError, match=r"no column 'Port'.*Flow \(m3/h\), Harbour"):
        read(data, column="Port")


def test_a_row_of_dashes_beneath_the_headings(read):
    assert_is_2022(read("Time,Flow (m3/h),Pressure\n,-,-\n" + meter().assign(p=4).to_csv(header=False)))


def test_two_whole_numbers_are_not_one_with_a_decimal_comma(read):
    assert read("Hour (h),m3\n" + "".join(f"{hour},5\n" for hour in range(8760))).hourly_m3.tolist() == [5] * 8760


def test_a_lone_pressure_is_doubted(read):
    assert "suggests something else" in read(meter().set_axis(["Pressure"], axis=1)).warnings[0]


def test_meters_listed_in_turn(read):
    data = pd.concat([(3 * meter()).assign(Meter="Port"), meter().assign(Meter="Town")]).sort_index()
    with pytest.raises(sd.InputError, match=r"demand.column to one of: (Port, Town|Town, Port)"):
        read(data)
    assert_is_2022(read(data, column="Town"))


def test_the_hours_of_the_day_across_the_top(read):
    days = pd.DataFrame(YEAR.reshape(365, 24), hours("2022", "2023", "D").rename("Date"), range(1, 25))
    assert_is_2022(demand := read("Supply in m3/h\n" + days.assign(Total=days.sum(axis=1)).to_csv()))
    assert demand.has_unit


@pytest.mark.parametrize(
    "heading",
    [
        *("Zone 10 (L/s)", "Via Roma 100 [L/s]", "DMA 103 (L/s)", "Meter 1000 (L/s)", "DMA G (L/s)", "DMA M (L/s)"),
        *("DMA G L/s", "zone_10_l_s", "meter_l_s", "Flow L/s 2022", "Flow (L/s) [north inlet]", "Inflow (Zone 2) L/s"),
    ],
)
def test_a_name_is_no_part_of_the_unit(heading, read):
    assert_is_2022(demand := read((meter() / 3.6).set_axis([heading], axis=1)))
    assert demand.unit == "L/s"


@pytest.mark.parametrize(
    "heading",
    [
        "Main G L/s",
        "Main M (m3/h)",
        "Plant 1000 m3",
        "Demand 100 (m3)",
        "Borehole 103 m3",
        "Demand 1000 (m3)",
        "Demand (m3) x 100",
    ],
)
def test_what_may_be_a_name_or_a_scale_is_refused(heading, read):
    with pytest.raises(sd.InputError, match="unit is not known"):
        read(meter().set_axis([heading], axis=1))


@pytest.mark.parametrize("heading", ["Demand (10³ m3)", "Demand (10^3 m3)", "Demand x1000 (m3)", "Zone 4 (1000 m3)"])
def test_a_scale_is_still_a_scale(heading, read):
    assert_is_2022(read((meter() / 1000).set_axis([heading], axis=1)))


def test_a_word_outside_the_brackets_still_counts(read):
    assert_is_2022(read((meter() / 0.00454609).set_axis(["Demand (gallons) (UK)"], axis=1)))


@pytest.mark.parametrize(
    ("heading", "is_shape"),
    [
        *((text, True) for text in ("Share (%)", "Demand (p.u.)", "demand_pu", "Demand (-)", "Demand per unit")),
        *((text, True) for text in ("Demand (% of peak)", "Multiplier", "Demand, per cent", "Demand factor")),
        *((text, False) for text in ("Demand", "Demand (2022)", "Demand (Zone 1)", "Factory", "Index (m3)")),
    ],
)
def test_relative_numbers_are_only_a_shape(heading, is_shape, read):
    assert_is_2022(demand := read(meter().set_axis([heading], axis=1)))
    assert demand.is_shape == is_shape == ("total_m3" not in demand.summary())


def test_a_shape_by_its_cells_or_its_title(read):
    bare = meter().set_axis(["Town"], axis=1)
    assert read(bare.map("{}%".format)).is_shape
    assert read("Demand as % of the mean\n" + bare.to_csv()).is_shape
    assert not read("Readings are 99 % complete\n" + bare.to_csv()).is_shape


@pytest.mark.parametrize(
    ("first", "last"), [("2022", "2023-12-22"), ("2021-01-09", "2023-04-01"), ("2021-10-15", "2023-02-03 02:00")]
)
def test_part_years_at_either_end(first, last, read):
    assert_is_2022(read(meter(first, last)))


def test_an_export_that_stops_at_one_in_the_morning_is_not_stamped_at_the_end(read):
    assert_is_2022(read(meter("2022", "2023-01-05 02:00")))


def test_twelve_months_between_the_gaps_of_two_years(read):
    data = meter("2021", "2023")
    demand = read(data.drop([*hours("2021-02", "2021-03"), *hours("2022-11", "2022-12")]))
    assert demand.period == "01 November 2021 to 31 October 2022"
    np.testing.assert_allclose(demand.hourly_m3[: 304 * 24], YEAR[: 304 * 24])


def test_long_gaps_in_every_year_are_filled_from_the_other(read):
    lost = [*hours("2021-03", "2021-05"), *hours("2021-10", "2021-11"), *hours("2022-07-01", "2022-07-21")]
    data = meter("2021", "2023").drop(lost)
    demand = read(data.drop(hours("2021-12", "2022")))
    assert_is_2022(demand)
    assert "480 hours are taken from the same days of the week" in demand.warnings[-1]


def test_many_short_gaps_are_filled_up_to_a_tenth_of_the_year(read):
    chance = np.random.default_rng(1).random(8760)
    demand = read(meter()[chance > 0.08])
    np.testing.assert_array_equal(demand.hourly_m3[chance > 0.08], YEAR[chance > 0.08])
    assert demand.hourly_m3.sum() == pytest.approx(YEAR.sum(), rel=1e-3)
    with pytest.raises(sd.InputError, match="10 % of the year"):
        read(meter()[chance > 0.12])
    with pytest.raises(sd.InputError, match="at one time on most days"):
        read(meter()[lambda data: data.index.hour != 14])


def test_weeks_of_zeros_are_doubted(read):
    data = meter()
    data.loc["2022-05"] = 0
    assert "zero for 31 days" in read(data).warnings[0]


ZONES = [("Europe/Madrid", 1), ("Europe/London", 0), ("America/Chicago", -6), ("Australia/Sydney", 10)]


@pytest.mark.parametrize(("zone", "standard_h"), [*ZONES, ("America/Santiago", -4), ("Asia/Jerusalem", 2)])
@pytest.mark.parametrize(("first", "last"), [("2022", "2023"), ("2020-07", "2023-05")])
def test_any_number_of_clock_changes(zone, standard_h, first, last, read):
    assert_is_2022(demand := read(on_the_wall(meter(first, last), zone, standard_h)))
    assert "daylight saving" in demand.warnings[0]


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data.iloc[::-1],
        lambda data: data.sort_index(kind="stable"),
        lambda data: data[~data.index.duplicated()],
        lambda data: data[~data.index.duplicated(keep=False)],
        lambda data: data.mask(np.c_[data.index.duplicated(keep=False)]),
        lambda data: data[~data.index.normalize().isin(hours("2022-03-25", "2022-03-29"))],
        lambda data: data[~data.index.normalize().isin(hours("2022-10-29", "2022-11-01"))],
        lambda data: data[np.random.default_rng(2).random(len(data)) > 0.02],
        lambda data: pd.concat([data, pd.DataFrame(0.0, hours("2022-03-27 02:00", "2022-03-27 03:00"), data.columns)]),
    ],
)
@pytest.mark.parametrize("freq", ["h", "15min"])
def test_clock_changes_among_other_faults(change, freq, read):
    data = change(on_the_wall(meter(freq=freq)))
    demand = read(data if data.index[0] > data.index[-1000] else data.sort_index(kind="stable"))
    assert np.isclose(demand.hourly_m3, YEAR).mean() > 0.92
    assert abs(demand.hourly_m3 - YEAR).max() <= 3  # what the day of the week adds


def test_a_heading_that_names_both_of_britains_times(read):
    assert_is_2022(read(on_the_wall(meter(), "Europe/London", 0).rename_axis("Time (GMT/BST)"), utc_offset_h=0))


def test_clock_changes_in_a_year_that_was_renumbered(read):
    data = on_the_wall(meter())
    assert_is_2022(read(data.set_axis(data.index + pd.DateOffset(years=-3))))


@pytest.mark.parametrize("seed", range(8))
def test_lost_hours_are_not_taken_for_summer_time(seed, read):
    kept = np.random.default_rng(seed).random(8760) > 0.01
    np.testing.assert_array_equal(read(meter()[kept]).hourly_m3[kept], YEAR[kept])


def test_a_doubtful_clock_change_is_named(read):
    data = meter().drop(pd.to_datetime(["2022-02-02 01:00", "2022-03-27 02:00", "2022-06-08 03:00"]))
    assert "read as standard time" in read(data).warnings[0]


@pytest.mark.parametrize("offset_h", [-5, -1, 4, 5.5])
@pytest.mark.parametrize("style", ["suffix", "heading", "title", "unix"])
def test_utc_is_moved_to_the_site(style, offset_h, read):
    data = meter().shift(freq=pd.Timedelta(hours=-offset_h))
    written = {
        "suffix": lambda: data.tz_localize("UTC"),
        "heading": lambda: data.rename_axis("Time (UTC)"),
        "title": lambda: "All times are in UTC\n" + data.to_csv(),
        "unix": lambda: data.set_axis(pd.Index(data.index.as_unit("s").asi8, name="time")),
    }[style]()
    assert_is_2022(demand := read(written, utc_offset_h=offset_h))
    assert (demand.period, demand.warnings) == ("2022", ())
    assert "stamped in UTC" in read(written).warnings[0]


def test_half_an_hour_of_offset_shares_each_row_between_two_hours(read):
    demand = read(meter().tz_localize("UTC"), utc_offset_h=5.5)
    np.testing.assert_allclose(demand.hourly_m3, (np.roll(YEAR, 5) + np.roll(YEAR, 6)) / 2)


@pytest.mark.parametrize(("offset_h", "stamped_h"), [(4, -4), (-5, 5), (-5, 0), (4, 0)])
def test_days_stamped_in_utc_keep_their_date(offset_h, stamped_h, read):
    days = meter(freq="D")
    demand = read(days.shift(freq=pd.Timedelta(hours=stamped_h)).tz_localize("UTC"), utc_offset_h=offset_h)
    np.testing.assert_allclose(demand.hourly_m3[::24], days.iloc[:, 0])


def test_a_meter_that_changes_its_time_step(read):
    data = pd.concat([meter("2022", "2022-08"), meter("2022-08", "2023", "10min") / 6]).set_axis(["m3"], axis=1)
    assert_is_2022(demand := read(data))
    assert "10 and 60 minutes" in demand.warnings[0]


def test_dates_without_a_year_are_not_taken_to_start_in_january(read):
    days = hours("2022-07", "2023-07", "D")
    demand = read(pd.DataFrame({"Demand (m3/h)": days.month}, days.strftime("%d %b").rename("When")))
    assert (demand.hourly_m3[0], demand.hourly_m3[-1]) == (1, 12)


@pytest.mark.parametrize("options", [{"utc_offset_h": 60}, {"utc_offset_h": np.nan}, {"column": 2}])
def test_bad_arguments(options, read):
    with pytest.raises(sd.InputError, match="Give"):
        read(meter(), **options)


def test_the_command_shows_what_was_read_without_idaes(python, tmp_path):
    data = meter("2021-06").assign(**{"[red]Port $_$ (L/s)": 10.0})
    data.loc["2022-08-15", "[red]Port $_$ (L/s)"] = 20.0
    data.to_csv(file := tmp_path / "meter.csv")
    command = "-m", "solardesal", "demand", file
    refused = python(*command)
    assert (refused.returncode, refused.stderr.count("\n")) == (2, 1)
    chosen = "--set", "demand.column=[red]Port $_$ (L/s)"
    run = python("-X", "importtime", *command, *chosen, "--plot", plot := tmp_path / "year.png")
    assert " idaes\n" not in run.stderr
    assert "only 2022 is used" in run.stderr
    assert all(text in run.stdout for text in ("[red]Port", "L/s", "2022", "316,224", "15 August"))
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert json.loads(python(*command, *chosen, "--json").stdout)["peak_day_m3"] == pytest.approx(20 * 86.4)
    assert "End it with .png" in python(*command, *chosen, "--plot", "year.doc").stderr

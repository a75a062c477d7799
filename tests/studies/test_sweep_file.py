"""The CSV file of a sweep: what it holds, and what happens when it is there already."""

import codecs
import csv
import shutil
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from cases import PVLIB_DATA

import solardesal as sd
from solardesal.studies.sweeps.journal import Journal

PRICE = "finance.water_price"
VARY = {PRICE: [1, 3, 4]}


class Counter(ThreadPoolExecutor):
    submitted = 0

    def submit(self, *call):
        self.submitted += 1
        return super().submit(*call)


def sweep(out, vary=VARY, plant="pv-ro", **options):
    """The rows, and how many were solved."""
    with Counter(1) as executor:
        return sd.sweep(plant, vary, out=out, executor=executor, progress=False, **options), executor.submitted


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    out = tmp_path_factory.mktemp("sweep") / "rows.csv"
    return sweep(out)[0], out.read_bytes()


@pytest.fixture
def out(tmp_path, finished):
    (tmp_path / "rows.csv").write_bytes(finished[1])
    return tmp_path / "rows.csv"


def test_pandas_reads_the_frame_back_with_negative_numbers_as_numbers(finished, out):
    read = pd.read_csv(out, index_col="point")
    assert read.npv[0] < 0
    assert list(read.status) == ["optimal"] * 3
    for column in (PRICE, "lcow", "npv", "design.pv_kw"):
        assert list(read[column]) == pytest.approx(list(finished[0][column]), rel=1e-12)


def test_a_file_name_never_becomes_a_formula(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(PVLIB_DATA / "12839.tm2", name := "=2+3, é.tm2")
    for solved in (1, 0):
        rows, count = sweep("rows.csv", {"weather.file": [name]})
        assert (rows["weather.file"][0], count) == (name, solved)
    with open("rows.csv", encoding="utf-8", newline="") as file:
        assert next(csv.DictReader(file))["weather.file"] == f"'{name}"


def test_a_file_cut_at_any_byte_keeps_just_its_whole_rows(tmp_path):
    def journal():
        return Journal(tmp_path / "rows.csv", ["lcow", "reason"], "s1")

    rows = [{"lcow": -1.5}, {"reason": '=é, "so"\nand so'}, {"lcow": 2.0}]
    with (first := journal()).opened():
        for number, row in enumerate(rows):
            first.add(number, row)
    whole = (tmp_path / "rows.csv").read_bytes()
    for cut in range(len(b"point,"), len(whole) + 1):
        (tmp_path / "rows.csv").write_bytes(whole[:cut])
        with (again := journal()).opened():
            assert len(again.rows) == max(whole[: cut + 1].count(b"\n") - 1, 0)
            for number in reversed(range(len(again.rows), 3)):
                again.add(number, rows[number])
        assert (tmp_path / "rows.csv").read_bytes() == whole


def test_only_missing_rows_are_solved(finished, out):
    header, first, _, third = finished[1].splitlines(keepends=True)
    out.write_bytes(header + third + first[:60] + b"\0" * 100)
    rows, solved = sweep(out)
    assert solved == 2
    assert list(rows.lcow) == pytest.approx(list(finished[0].lcow), rel=2e-4)
    assert list(pd.read_csv(out).point) == [0, 1, 2]
    assert out.read_bytes().endswith(third)
    assert [path.name for path in out.parent.iterdir()] == [out.name]


def test_a_fixed_design_is_not_found_again_on_resuming(tmp_path):
    rows, solved = sweep(out := tmp_path / "rows.csv", fixed_design=True)
    assert solved == 4
    out.write_bytes(b"".join(out.read_bytes().splitlines(keepends=True)[:-1]))
    again, solved = sweep(out, fixed_design=True)
    assert solved == 1
    assert set(again["design.pv_kw"]) == {rows["design.pv_kw"][0]}


def test_a_file_saved_with_other_line_ends_is_read(finished, out):
    out.write_bytes(codecs.BOM_UTF8 + finished[1].replace(b"\n", b"\r\n").rstrip())
    rows, solved = sweep(out)
    assert solved == 0
    pd.testing.assert_frame_equal(rows, finished[0])


@pytest.mark.parametrize(
    "change",
    [
        {"vary": {PRICE: [1, 3, 5]}},
        {"vary": {PRICE: [1, 3, 4, 5]}},
        {"vary": {"finance.discount_rate": [0.05]}},
        {"samples": 3},
        {"capacity": 900},
        {"overrides": {"cost.pv_usd_per_kw": 1000}},
        {"weather": PVLIB_DATA / "723170TYA.CSV"},
        {"fixed_design": True},
        {"plant": "med"},
    ],
    ids=str,
)
def test_a_different_sweep_leaves_the_file_alone(change, finished, out):
    with pytest.raises(sd.InputError, match=r"(another|different) sweep"):
        sweep(out, **change)
    assert out.read_bytes() == finished[1]


def test_another_seed_or_other_weather_under_the_same_name_is_a_different_sweep(tmp_path):
    site = shutil.copy(PVLIB_DATA / "12839.tm2", tmp_path / "site")
    options = {"out": tmp_path / "rows.csv", "vary": {PRICE: "uniform(2,3)"}, "samples": 2, "weather": site}
    assert [sweep(**options)[1] for _ in range(2)] == [2, 0]
    with pytest.raises(sd.InputError, match="different sweep"):
        sweep(**options, seed=1)
    shutil.copy(PVLIB_DATA / "723170TYA.CSV", site)
    with pytest.raises(sd.InputError, match="different sweep"):
        sweep(**options)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda path: path.write_text("my notes"), "other data"),
        (lambda path: path.write_bytes(bytes(range(256))), "other data"),
        (lambda path: path.write_text(path.read_text() + "my note"), "line 5"),
        (lambda path: path.write_text(path.read_text() + path.read_text().splitlines()[1]), "repeats point 0"),
        (lambda path: pd.read_csv(path).to_csv(path, index=False, float_format="%.9g"), "spreadsheet rounds"),
        (lambda path: pd.read_csv(path).to_csv(path, index=False, sep=";", decimal=","), "another format"),
    ],
)
def test_a_foreign_or_changed_file_is_refused_and_kept(spoil, words, out):
    spoil(out)
    before = out.read_bytes()
    with pytest.raises(sd.InputError, match=words):
        sweep(out)
    assert out.read_bytes() == before


@pytest.mark.parametrize("name", ["missing/rows.csv", "rows.xlsx", "."])
def test_a_path_that_cannot_take_the_rows_is_refused(name, tmp_path):
    with pytest.raises(sd.InputError, match="Give a"):
        sweep(tmp_path / name)


def test_a_file_is_loaded_without_its_sweep(finished, out):
    pd.testing.assert_frame_equal(sd.load_sweep(out), finished[0], check_index_type=False)
    out.write_bytes(finished[1].replace(b"optimal", b"Optimal", 2).replace(b"Optimal", b"optimal", 1))
    with pytest.raises(sd.InputError, match="line 3"):
        sd.load_sweep(out)
    out.write_text("my notes")
    with pytest.raises(sd.InputError, match="no rows as a sweep writes"):
        sd.load_sweep(out)


def test_rows_of_two_releases_are_never_mixed_and_a_changed_answer_is_named(finished, out, monkeypatch):
    for module in ("release", "studies.sweeps.plan", "studies.sweeps.saved", "studies.sweeps.run"):
        monkeypatch.setattr(f"solardesal.{module}.VERSION", "9.0.0")
    with pytest.warns(sd.ModelWarning, match=f"solved by solardesal {sd.__version__}"):
        rows, solved = sweep(out)
    pd.testing.assert_frame_equal(rows, finished[0])
    assert (solved, out.read_bytes()) == (0, finished[1])

    old = Journal.found_at(out)
    out.unlink()
    with (part := Journal(out, old.columns, old.mark)).opened():
        part.add(0, dict(zip(old.columns, old.rows[0], strict=True)) | {"lcow": 1.25})
    with pytest.warns(sd.ModelWarning, match="solved again"):
        rows, solved = sweep(out)
    assert solved == 3
    assert ["gave an LCOW of 1.25 USD/m3, and solardesal 9.0.0" in text for text in rows.warnings] == [
        True,
        False,
        False,
    ]


def test_a_broken_executor_ends_the_sweep_and_blames_no_point(tmp_path):
    (executor := ThreadPoolExecutor()).shutdown()
    with pytest.raises(sd.SolveError, match="workers could not go on"):
        sd.sweep("pv-ro", VARY, out=tmp_path / "rows.csv", executor=executor, progress=False)
    assert not list(tmp_path.iterdir())

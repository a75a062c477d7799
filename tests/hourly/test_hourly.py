import dataclasses

import numpy as np
import pytest
from cases import PV_ARRAYS, PVWATTS, SAM_TROUGH, SITE_FILES
from hypothesis import given
from hypothesis import strategies as st

import solardesal as sd
from solardesal.hourly import TroughCollector, TroughYear, dispatch, pv_power, stationary_heat, trough_heat
from solardesal.property_packages.algebra import polynomial


@pytest.mark.parametrize(("site", "inlet_c", "outlet_c"), SAM_TROUGH)
def test_trough_agrees_with_sam(site, inlet_c, outlet_c, shared_weather):
    heat = trough_heat(sd.read_weather(SITE_FILES[site] and shared_weather(SITE_FILES[site])), inlet_c, outlet_c)
    months, sam = heat.groupby(heat.index.month).sum() / 1000, SAM_TROUGH[site, inlet_c, outlet_c]
    assert months.sum() == pytest.approx(sum(sam), rel=0.05)
    np.testing.assert_allclose(months, sam, rtol=0.10)


def test_receiver_loss_is_the_published_one():
    one_metre = TroughCollector(absorber_diameter_m=0.07, assembly_aperture_m2=168, piping_loss_w_per_m2_k=0)
    loss = polynomial(np.array([100, 200, 300, 340, 400]), one_metre.loss_coefficients(950, 30, 2.5))
    np.testing.assert_allclose(loss, [11.8, 36.4, 101.1, 145.7, 239.6], atol=0.06)


def test_incidence_modifier_is_that_of_the_ls2():
    endless = TroughCollector(incidence_coefficients=(0.0506, -0.1763), assembly_length_m=1e9)
    np.testing.assert_allclose(endless.incidence_modifier(np.radians([30, 60])), [0.8442, 0.3597], atol=1e-4)


def test_heat_never_exceeds_what_is_absorbed(miami):
    heat = trough_heat(miami)
    assert ((heat >= 0) & (heat <= TroughYear(miami).absorbed) & (heat <= 0.741 * miami.data.dni)).all()


@pytest.mark.parametrize(
    "worse",
    [
        {"row_spacing_m": 10},
        {"focal_path_m": 10},
        {"piping_loss_w_per_m2_k": 0.03},
        {"metal_heat_capacity_j_per_m2_k": 2e4},
        {"axis_azimuth_deg": 90},
        {"stow_wind_m_per_s": 6},
    ],
)
def test_each_loss_lowers_the_output(worse, miami):
    assert trough_heat(miami, collector=TroughCollector(**worse)).sum() < 0.995 * trough_heat(miami).sum()


def test_keeping_salt_molten_costs_heat(miami):
    salt = sd.property_packages.LIQUIDS["solar_salt"]
    never_freezes = dataclasses.replace(salt, min_c=0)
    assert trough_heat(miami, 290, 400, salt).sum() < trough_heat(miami, 290, 400, never_freezes).sum()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((391, 293), "must be the hotter"), ((293, 450), "20 to 397"), ((200, 500, "solar_salt"), "freezes at 240")],
)
def test_bad_temperatures_are_refused(arguments, message, miami):
    with pytest.raises(sd.InputError, match=message):
        trough_heat(miami, *arguments)


@given(st.integers(0, 99), st.floats(0.3, 3), st.floats(0, 30), st.floats(0, 0.02), st.floats(0, 1), st.floats(0, 1))
def test_dispatch_conserves_energy_and_keeps_its_rules(seed, size, capacity, loss, turndown, backup_share):
    sun = np.sin(np.arange(720) * np.pi / 12).clip(0) * np.random.default_rng(seed).uniform(0, 2, 720)
    supply = size * sun / sun.mean()
    hours = dispatch(supply, 1.0, capacity, loss, turndown, backup_share)
    gained = supply - loss - hours.served - hours.spilled
    np.testing.assert_allclose(np.diff(hours.level), gained[1:], atol=1e-8)
    assert abs(gained.sum()) <= turndown + 1e-8
    assert ((hours.served == 0) | ((hours.served >= turndown) & (hours.served <= 1))).all()
    assert (hours.level <= capacity + 1e-12).all()
    assert np.allclose(hours.level[hours.spilled > 0], capacity)
    assert hours.backup.sum() == pytest.approx(backup_share * (720 - hours.served.sum()))
    assert (
        dispatch(supply, 1.0, capacity + 1, loss).served.sum()
        >= dispatch(supply, 1.0, capacity, loss).served.sum() - 1e-9
    )


def test_dispatch_of_a_square_wave():
    supply = np.tile([0] * 8 + [4] * 8 + [0] * 8, 365)
    assert [dispatch(supply, 1, hours).served.mean() * 24 for hours in (0, 6, 16, 40)] == pytest.approx([8, 14, 24, 24])


@pytest.mark.parametrize("site", PVWATTS)
def test_pv_agrees_with_pvwatts(site, shared_weather):
    weather = sd.read_weather(SITE_FILES[site] and shared_weather(SITE_FILES[site]))
    assert [pv_power(weather, **array).sum() for array in PV_ARRAYS] == pytest.approx(PVWATTS[site], rel=0.03)


def test_pv_by_month_agrees_with_pvwatts(miami):
    power = pv_power(miami)
    expected = [111, 118, 136, 141, 131, 116, 127, 127, 115, 118, 106, 110]
    np.testing.assert_allclose(power.groupby(power.index.month).sum(), expected, rtol=0.03)


def test_planes_face_the_equator_in_the_south(miami):
    half_a_year_on = miami.data.apply(lambda column: np.roll(column, 182 * 24))
    south = dataclasses.replace(miami, data=half_a_year_on, site=dataclasses.replace(miami.site, latitude=-25.8))
    assert pv_power(south).sum() == pytest.approx(pv_power(miami).sum(), rel=0.03)


def test_tubes_beat_plates_only_when_hot(miami):
    def year(collector, inlet_c):
        return stationary_heat(miami, inlet_c, inlet_c + 5, collector=collector).sum()

    plates, tubes = ([year(name, inlet_c) for inlet_c in (15, 50, 90)] for name in ("flat_plate", "evacuated_tube"))
    assert plates == sorted(plates, reverse=True)
    assert tubes[0] < plates[0]
    assert tubes[2] > 2 * plates[2]

"""Data sheets of RO elements, and WaterTAP's membrane on sodium chloride, to hold our train against."""

from typing import NamedTuple

from cases import C, flowsheet, ro_train
from idaes.core.util.scaling import calculate_scaling_factors
from pyomo.environ import value
from watertap.core.membrane_channel_base import ModuleType
from watertap.property_models.NaCl_prop_pack import NaClParameterBlock
from watertap.unit_models import reverse_osmosis_1D as ro

from solardesal.solver import Ipopt
from solardesal.unit_models.water.ro_membranes import CHANNEL_HEIGHT, MEMBRANES, SPACER_POROSITY


class Sheet(NamedTuple):
    area_m2: float
    product_m3_per_day: float
    recovery: float
    feed_ppm: float
    gauge_bar: float
    product_ppm: float


SHEETS = {"seawater": Sheet(37, 28.4, 0.08, 32_000, 55.2, 64), "brackish": Sheet(37, 39.7, 0.15, 2000, 15.5, 10)}


def train(membrane="seawater", celsius=25, g_per_kg=35, **fixed):
    """A specified train that has not been solved."""
    made = ro_train(membrane=membrane)
    made.inlet.temperature.fix(celsius + C)
    made.salinity_feed.fix(g_per_kg / 1000)
    for name, figure in fixed.items():
        made.component(name).fix(figure)
    return made


def train_at_test_point(membrane):
    sheet = SHEETS[membrane]
    flux = sheet.product_m3_per_day / 0.024 / sheet.area_m2
    made = train(membrane, g_per_kg=sheet.feed_ppm / 1000, recovery=sheet.recovery, flux=flux, max_flux=60)
    made.initialize()
    return made


def on_sodium_chloride(membrane, kg_per_s, salinity, gauge_bar, area_m2, length_m):
    """WaterTAP's membrane alone, solved."""
    fs = flowsheet()
    fs.brine = NaClParameterBlock()
    fs.unit = unit = ro.ReverseOsmosis1D(
        property_package=fs.brine,
        finite_elements=10,
        transformation_method="dae.finite_difference",
        transformation_scheme="BACKWARD",
        module_type=ModuleType.spiral_wound,
        has_pressure_change=True,
        pressure_change_type=ro.PressureChangeType.calculated,
        mass_transfer_coefficient=ro.MassTransferCoefficient.calculated,
        concentration_polarization_type=ro.ConcentrationPolarizationType.calculated,
    )
    unit.keep_alive = fs.keep_alive
    for part, share in (("H2O", 1 - salinity), ("NaCl", salinity)):
        unit.inlet.flow_mass_phase_comp[0, "Liq", part].fix(kg_per_s * share)
        fs.brine.set_default_scaling("flow_mass_phase_comp", 1 / (kg_per_s * share), index=("Liq", part))
    unit.inlet.temperature.fix(25 + C)
    unit.inlet.pressure.fix(1e5 * gauge_bar + 101325)
    unit.permeate.pressure.fix(101325)
    unit.feed_side.channel_height.fix(CHANNEL_HEIGHT)
    unit.feed_side.spacer_porosity.fix(SPACER_POROSITY)
    unit.length.fix(length_m)
    unit.area.fix(area_m2)
    unit.A_comp.fix(MEMBRANES[membrane].water_l_per_m2_h_bar / 3.6e11)
    unit.B_comp.fix(MEMBRANES[membrane].salt_l_per_m2_h / 3.6e6)
    calculate_scaling_factors(fs)
    unit.initialize(outlvl=50)
    Ipopt().solve(unit)
    return unit


def second_pass_by_watertap(made):
    """The pressure rise in bar and the permeate's salinity of a solved train's second pass, by `ReverseOsmosis1D`."""
    alone = ro_train(membrane="brackish", finite_elements=40)
    alone.salinity_feed.fix(made.membrane.mixed_permeate[0].mass_frac_phase_comp["Liq", "TDS"].value)
    alone.recovery_device.mixing_vol.fix(1e-6)
    for name, figure in (("recovery", 0.9), ("max_recovery", 0.95), ("flux", 34), ("max_flux", 40)):
        alone.component(name).fix(figure)
    alone.initialize()
    return alone.pressure.value / 1e5 - 1.013, value(alone.salinity_product)

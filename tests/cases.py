"""Specified units, and other people's numbers for them. The validation page is made from these too."""

import contextlib
import math
import random
from importlib.util import find_spec
from pathlib import Path

from idaes.core import FlowsheetBlock
from pyomo.environ import ConcreteModel, Constraint
from watertap.property_models.seawater_prop_pack import SeawaterParameterBlock
from watertap.property_models.water_prop_pack import WaterParameterBlock

from solardesal import InputError
from solardesal.flowsheets.catalogue import PLANTS
from solardesal.property_packages import LiquidParameterBlock, seawater
from solardesal.unit_models import MSF, MEDParallelFeed, ReverseOsmosisTrain

ROOT = Path(__file__).parent.parent
SHARED_WEATHER = ROOT.parent / "shared" / "weather"
PVLIB_DATA = Path(find_spec("pvlib").origin).with_name("data")
SITE_FILES = {"Tucson": "tucson-nsrdb.csv", "Phoenix": "phoenix-tmy2-sam.csv", "Miami": None}
SHARED_YEARS = {  # each with what must be said about it
    **{name: {} for name in ("phoenix-tmy2-sam.csv", "tucson-nsrdb.csv", "boulder-nsrdb-utc.csv")},
    **{
        name: {}
        for name in ("colorado-nsrdb-30min.csv", "piedmont-pvgis.csv", "piedmont-pvgis.epw", "piedmont-pvgis.json")
    },
    "sonora-renamed-columns.csv": {"ghi_column": "GHI_test", "air_column": "Temp", "wind_column": "wind speed"},
    "pandas-export-no-site.csv": {"latitude": 40.5, "longitude": -108.5},
}
C = 273.15

# Monthly field output in kWh/m2 from SAM's TroughPhysicalIph (PySAM 7.1.1) with no limit on the load,
# by site and by inlet and outlet temperature.
SAM_TROUGH = {
    ("Tucson", 293, 391): [55.2, 73.9, 110.7, 150.1, 173.6, 173.1, 122.2, 122.6, 113.1, 94.0, 65.5, 48.8],
    ("Phoenix", 293, 391): [43.0, 61.6, 92.0, 134.6, 164.0, 160.9, 143.5, 137.1, 110.8, 88.1, 50.6, 39.3],
    ("Miami", 293, 391): [44.5, 56.9, 72.7, 92.9, 84.5, 64.6, 72.4, 64.9, 57.3, 54.0, 38.2, 37.7],
    ("Tucson", 120, 220): [62.5, 79.5, 118.7, 157.5, 181.8, 180.8, 130.1, 129.8, 121.5, 101.4, 71.9, 55.1],
    ("Phoenix", 120, 220): [49.6, 67.6, 99.3, 141.6, 172.2, 168.7, 151.6, 144.2, 119.0, 95.6, 56.9, 45.7],
    ("Miami", 120, 220): [50.9, 63.4, 79.9, 100.1, 92.3, 71.9, 80.3, 72.4, 63.2, 60.3, 45.2, 44.8],
}
# Distillate over steam, and m2 per m3/d, from WaterTAP-REFLO's LT-MED surrogate, by number of effects.
REFLO_MED = {
    **{3: (2.738, 1.811), 4: (3.584, 1.959), 5: (4.431, 2.108), 6: (5.278, 2.257), 7: (6.073, 2.507)},
    **{8: (6.869, 2.758), 9: (7.664, 3.008), 10: (8.414, 3.325), 11: (9.163, 3.642), 12: (9.913, 3.959)},
}
# Yield in kg/m2/d and batches a year from WaterTAP-REFLO 0.21, by site, salinity, depth and length.
REFLO_STILL = {
    ("Phoenix", 120, 0.01, 0.6): (1.755108, 65.51533),
    ("Phoenix", 35, 0.02, 0.6): (2.347621, 43.12999),
    ("Phoenix", 35, 0.02, 1.0): (2.352425, 43.21823),
    ("Phoenix", 200, 0.1, 0.6): (1.474248, 5.55699),
    ("Miami", 35, 0.01, 0.6): (1.534630, 56.45431),
    ("Miami", 120, 0.02, 1.0): (1.186589, 22.18335),
}
# Soliman et al.'s cycles, balanced for 250 m3/d with CoolProp 8.1.
_CYCLE_FIGURES = ("cycle_flow_kg_per_s", "gross_power_kw", "boiler_kw", "turbine_work_kj_per_kg")
BALANCED_CYCLES = {
    "steam-med": dict(zip(_CYCLE_FIGURES, (1.712, 1387, 5151, 810.3), strict=True)),
    "orc-med": dict(zip(_CYCLE_FIGURES, (9.365, 663.4, 4396, 70.84), strict=True)),
}
# kWh AC per kW DC from PVWatts version 8: roof at 20 degrees, open rack at the latitude, level tracker.
PVWATTS = {"Tucson": (1795.9, 1829.1, 2184.0), "Phoenix": (1752.8, 1777.1, 2113.8), "Miami": (1460.3, 1457.7, 1696.2)}
PV_ARRAYS = [{"mounting": "roof", "tilt_deg": 20}, {}, {"mounting": "tracker"}]
# The model of Khubar II by Ali, Alhumaizi and Ajbar: brine from the heater and each stage, and from the tubes, in C.
KHUBAR_BRINE = [92.9, 90.55, 88.13, 85.65, 83.11, 80.53, 77.92, 75.28, 72.63, 69.99, 67.37, 64.77]
KHUBAR_BRINE += [62.21, 59.71, 57.26, 54.90, 52.61, 50.40, 48.29, 46.28, 44.86, 43.23, 41.40]
KHUBAR_TUBES = [86.80, 84.32, 81.80, 79.23, 76.62, 74.00, 71.37, 68.74, 66.12, 63.54, 60.99]
KHUBAR_TUBES += [58.50, 56.07, 53.71, 51.43, 49.23, 47.13, 45.12, 43.21, 41.62, 39.71, 37.52]


def flowsheet():
    model = ConcreteModel()
    model.fs = FlowsheetBlock(dynamic=False)
    model.fs.keep_alive = [model]  # a block holds its parent only weakly
    return model.fs


def distiller(kind, heating_c, liquid=None, sea_c=25, salinity=0.035, **options):
    """A distiller with its supplies fixed: saturated steam, or a liquid."""
    fs = flowsheet()
    fs.seawater = SeawaterParameterBlock()
    fs.heating = LiquidParameterBlock(liquid=liquid) if liquid else WaterParameterBlock()
    fs.unit = unit = kind(property_package=fs.seawater, heating_property_package=fs.heating, **options)
    unit.keep_alive = fs.keep_alive
    unit.inlet.temperature.fix(sea_c + C)
    unit.inlet.pressure.fix(101325)
    unit.salinity_feed.fix(salinity)
    unit.heating_inlet.temperature.fix(heating_c + C)
    unit.heating_inlet.pressure.fix(5e5 if liquid else seawater.saturation_pressure(heating_c + C))
    if not liquid:
        unit.heating_inlet.flow_mass_phase_comp[0, "Liq", "H2O"].fix(0)
    return unit


def med_design(effects=8, heating_c=72, top_c=67, last_c=36, recovery=0.4, rise=6, capacity=1000, **options):
    med = distiller(options.pop("kind", MEDParallelFeed), heating_c, number_effects=effects, **options)
    med.capacity.fix(capacity)
    med.recovery.fix(recovery)
    med.temperature_brine[1].fix(top_c + C)
    med.temperature_brine[effects].fix(last_c + C)
    med.condenser_rise.fix(rise)
    if med.config.has_preheaters:
        med.preheater_approach.fix(3)
    if not med.condensing:
        med.heating_outlet.temperature.fix(top_c + 3 + C)
    return med


def reflo_med(effects):
    """REFLO's case, with every effect of one area: 35 g/L, recovery 0.5 by volume, steam at 80 C, last effect 35 C."""
    salinity = 35 / 1022.6
    med = med_design(effects, 80, last_c=35, recovery=0.5 * 994 / 1022.6, rise=7, capacity=2000, salinity=salinity)
    med.temperature_brine[1].unfix()
    med.equal_areas = Constraint(expr=med.area_first == med.area_effect)
    med.max_top_temperature.fix(80 + C)
    med.min_approach.fix(1)
    return med


def soliman_med(**options):
    """The two-effect unit of Soliman et al. (2021), which has no preheaters, losses or distillate flashing."""
    options = {"has_preheaters": False, "feed_split": "equal_flow", "has_distillate_flashing": False, **options}
    med = med_design(2, 71.65, 61.14, 50, recovery=1 - 35 / 55, capacity=250, sea_c=20, **options)
    med.vapour_loss.fix(0)
    med.heat_loss_fraction.fix(0)
    med.condenser_rise.unfix()
    med.effectiveness = Constraint(
        expr=med.condenser_rise == 0.8 * (med.temperature_condensing[2] - med.inlet.temperature[0])
    )
    return med


def khubar_unit(**options):
    """Khubar II in rating, as its model has it: given coefficients, no heat loss and no distillate flashing."""
    options = {"stage_coefficient": 2442, "heater_coefficient": 3473, "has_distillate_flashing": False, **options}
    msf = distiller(MSF, 98.1, sea_c=35, **options)
    given = {"area_recovery": 77314.8 / 19, "area_rejection": 7919.1 / 3, "area_heater": 3225.7}
    given |= {"flow_intake": 2396.9, "flow_feed_total": 807.8, "heat_loss_fraction": 0, "min_stage_approach": 0.1}
    for name, figure in given.items():
        msf.component(name).fix(figure)
    msf.flow_brine[0].fix(3620.8)
    return msf


def khubar(**options):
    """The worst gap in stage temperatures, and distillate and performance ratio over those of its model."""
    msf = khubar_unit(**options)
    msf.initialize()
    ours = [item.value - C for item in (*msf.temperature_brine.values(), *msf.temperature_tubes.values())]
    worst = max(abs(a - b) for a, b in zip(ours, KHUBAR_BRINE + KHUBAR_TUBES, strict=True))
    return worst, msf.flow_product.value / 319.7, msf.flow_product.value / msf.heating_flow.value / 7.82


def ro_train(**options):
    fs = flowsheet()
    fs.seawater = SeawaterParameterBlock()
    fs.unit = train = ReverseOsmosisTrain(property_package=fs.seawater, **options)
    train.keep_alive = fs.keep_alive
    given = {"capacity": 1000, "recovery": 0.45, "flux": 15}
    for name, figure in given.items():
        train.component(name).fix(figure)
    train.inlet.temperature.fix(25 + C)
    train.inlet.pressure.fix(101325)
    train.salinity_feed.fix(0.035)
    return train


def random_case(plant, seed):
    """Inputs from the ranges over which every plant must solve, on any usable weather file."""
    chance = random.Random(f"{plant} {seed}")
    files = [PVLIB_DATA / name for name in ("12839.tm2", "723170TYA.CSV", "703165TY.csv")]
    files += [SHARED_WEATHER / name for name in SHARED_YEARS if (SHARED_WEATHER / name).exists()]
    file, least = chance.choice(files), 0.1 if plant == "still" else 10
    return {
        "weather.file": str(file),
        **{f"weather.{key}": entry for key, entry in SHARED_YEARS.get(file.name, {}).items()},
        "demand.capacity_m3_per_day": least * (200_000 / least) ** chance.random(),
        "feed.salinity_g_per_kg": chance.uniform(5, 50),
        "feed.temperature_c": chance.uniform(10, 35),
        "finance.discount_rate": max(chance.uniform(-0.01, 0.15), 0),
    }


def random_demand(plant, seed):
    """A demand with a peak in some season, and a reliability from 0.9 to 1; one in five is exactly 1."""
    chance = random.Random(f"demand {plant} {seed}")
    swing, peak = chance.uniform(0, 0.5), chance.uniform(0, 12)
    return {
        "demand.monthly": [1 + swing * math.cos(math.pi * (month - peak) / 6) for month in range(12)],
        "demand.reliability": min(chance.uniform(0.9, 1.025), 1),
    }


OPTIONS = {
    "power.off_grid": [True, True, False],
    "power.source": ["pv"],
    "power.pv_mounting": ["roof", "tracker"],
    "backup.enabled": [True],
    "field.type": ["fresnel", "flat_plate", "evacuated_tube"],
    "storage.medium": ["therminol_vp1"],
    "cycle.cooling": ["air"],
    "med.feed": ["forward"],
    "med.preheaters": [False],
    "msf.layout": ["once_through"],
    "md.module": ["AS7"],
    "feed.source": ["beach_well"],
    "brine.disposal": ["well", "pond"],
}


def random_options(plant, seed):
    """Other equipment than the default. Each choice is tried with a chance of 0.4, and kept if the plant takes it."""
    chance, chosen = random.Random(f"options {plant} {seed}"), {}
    for key, choices in OPTIONS.items():
        if chance.random() < 0.4:
            with contextlib.suppress(InputError):
                PLANTS[plant].inputs.parse(tried := chosen | {key: chance.choice(choices)})
                chosen = tried
    return chosen

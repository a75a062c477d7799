"""Soliman et al. (2021): a steam and a toluene cycle with MED, rebuilt so that energy and entropy balance."""

from collections.abc import Iterable
from typing import Any

from solardesal.aliases import Records
from solardesal.costing import finance, soliman2021
from solardesal.costing.thermoeconomics import destruction
from solardesal.flowsheets.assembly.exergy import transfers_of
from solardesal.flowsheets.catalogue import find_plant
from solardesal.optimiser.cases import make_case
from solardesal.optimiser.search import Memory
from solardesal.property_packages import FLUIDS
from solardesal.property_packages.algebra import ZERO_C
from solardesal.property_packages.exergy import Surroundings
from solardesal.results.checked_result import result_of
from solardesal.results.result import Figures, Result
from solardesal.studies.reproduction import Reproduction, Row

STEAM, TOLUENE = "steam-med", "orc-med"
# The titles of the study's tables that are also drawn.
TEMPERATURES, SIZES, HOURS = "Steam at each temperature", "From 100 to 700 MWe", "Each hour of the day"
_AMBIENT = Surroundings(ZERO_C + 25, 0.035)
# The paper's Tables 3 to 6. It omits the collectors' losses, so their efficiency is inferred from its areas.
_CYCLES: dict[str, dict[str, float]] = {
    STEAM: {"field_outlet_c": 550, "turbine_inlet_c": 450, "return_c": 290},
    TOLUENE: {"field_outlet_c": 350, "return_c": 130.8, "recuperator_effectiveness": 0.8},
}
_FLUID = {STEAM: "steam", TOLUENE: "toluene"}
_BOILING_C, _CONDENSING_C = {STEAM: 265.0, TOLUENE: 160.0}, {STEAM: 71.65, TOLUENE: 70.0}
_EFFICIENCY, _PRINTED_FLOW = {STEAM: 0.7064, TOLUENE: 0.7184}, {STEAM: 1.436, TOLUENE: 8.611}
_MOST_RISE = 23.5  # K; with more, eight effects would have less seawater in their condenser than they need as feed
# Its Table 8: hour, irradiance, boiling temperatures of steam and of toluene, and the sea, of which it gives the ends.
DAY = tuple(
    zip(
        range(8, 17),
        (150.3, 273.35, 421.3, 544.7, 603.1, 577.7, 476.7, 332.9, 193.92),
        (250, 255, 257, 260, 265, 268, 270, 275, 280),
        (139, 142, 145, 150, 155, 157, 160, 162, 165),
        (10 + 2.25 * step for step in range(9)),
        strict=True,
    )
)


def case_inputs(
    plant: str,
    effects: int = 2,
    last_c: float = 50,
    condensing_c: float | None = None,
    boiling_c: float | None = None,
    sea_c: float = 20,
    dni: float = 500,
) -> dict[str, Any]:
    """The paper's plant, for `simulate`. Its MED has no preheaters or losses, and equal steps of temperature."""
    condensing, boiling = condensing_c or _CONDENSING_C[plant], boiling_c or _BOILING_C[plant]
    design = {
        "effects": effects,
        "turbine_inlet_c": boiling,
        "turbine_inlet_bar": FLUIDS[_FLUID[plant]].saturation_pressure(boiling + ZERO_C) / 1e5,
        "condensing_c": condensing,
        "top_brine_c": 61.14
        if (effects, last_c) == (2, 50) and not condensing_c
        else condensing - (condensing - last_c) / effects,
        "last_effect_c": last_c,
        "recovery": 1 - 35 / 55,
        "condenser_rise_k": min(0.8 * (last_c - 0.6 - sea_c), 60 if effects == 2 else _MOST_RISE),
        **_CYCLES[plant],
    }
    return {f"design.{name}": figure for name, figure in design.items()} | {
        "feed.temperature_c": sea_c,
        "field.design_point_dni_w_per_m2": dni,
        "field.design_point_efficiency": _EFFICIENCY[plant],
        "med.preheaters": False,
        "med.heat_loss_fraction": 0,
        "med.vapour_loss_k": 0,
        "med.min_approach_k": 1,
        "cost.basis": "soliman2021",
        "cycle.turbine_efficiency": 0.85,
        "cycle.power_price_usd_per_kwh": 0.06,
        "finance.discount_rate": 0.05,
        "finance.availability": 1,
    }


def balanced(plant: str, demand: dict[str, float] | None = None, **changes: Any) -> tuple[Result, Figures]:
    """A balanced design, of 250 m3/d by default, and its figures under the paper's names and ambient."""
    case = make_case(plant, overrides=case_inputs(plant, **changes) | (demand or {"demand.capacity_m3_per_day": 250}))
    model, _ = Memory().solve(find_plant(plant).load(), case.inputs, case.weather, optimise=False)
    result, fs = result_of(model, plant, False, []), model.fs
    transfers = transfers_of(model, _AMBIENT, {"turbine": result.performance.gross_power_kw})
    lost = {
        part.local_name: destruction(transfers, part.local_name)
        for part in model.units
        if part.local_name not in ("grid", "switchboard")
    }
    streams = {row["stream"]: Figures(row) for row in result.tables["streams"]}
    return result, Figures(
        result.performance,
        streams=streams,
        lost=Figures(lost, total=sum(lost.values())),
        sunlight=next(item.kw for item in transfers if item.name == "sunlight"),
        aperture=result.design.aperture_m2,
        water=result.design.nameplate_m3_per_day,
        pump_kw=fs.pump.electricity.value / 1000,
        dryness=fs.turbine.dryness(),
        med_kw=fs.med.heat_duty.value / 1000,
        usd_per_hour=result.economics.levelised_cost_per_year / 8760,
        usd_per_gj=result.economics.water_usd_per_gj,
    )


def hourly_cost(unit: str, size: float) -> float:
    """The paper's Z, in USD/h."""
    return soliman2021.capital(unit, size) * finance.amortisation_factor(0.05, 20) / 8760


def _table_5(steam: Figures) -> list[Row]:
    at, streams = _PRINTED_FLOW[STEAM] / steam.cycle_flow_kg_per_s, steam.streams
    frozen, factor = "At 290 C; the printed return is frozen salt", "The print has no upkeep, and is multiplied by 2.4"
    return [
        Row("Boiler, kW", 4317, at * steam.boiler_kw, "follows"),
        Row("Feed pump, kW", 9.975, at * steam.pump_kw, "follows"),
        Row("Pump outlet, C", 71.76, streams["pump.outlet"].temperature_c, "differs", "Its work warms the water more"),
        Row("Turbine, kW", 1040.11, at * steam.gross_power_kw, "differs", "The print implies an efficiency of 0.755"),
        Row("Exhaust dryness", 0.9696, steam.dryness, "differs", "Likewise"),
        Row(
            "Salt return, C", 167.4, streams["boiler.heating_outlet"].temperature_c, "differs", "Salt freezes at 167 C"
        ),
        Row("Salt, kg/s", 5.128, at * streams["field.outlet"].flow_kg_per_s, "differs", frozen),
        Row("Aperture, m2", 12223, at * steam.aperture, "assumed", "An efficiency of 0.7064"),
        Row("Destroyed in the field, kW", 3472, at * steam.lost.field, "differs", frozen),
        Row("Destroyed in the boiler, kW", 286.8, at * steam.lost.boiler, "differs", frozen),
        Row("Destroyed in the turbine, kW", 813.1, at * steam.lost.turbine, "differs", "Not given by its eq. 8"),
        Row("Destroyed in the pump, kW", 9.12, at * steam.lost.pump, "differs", "Not given by its eq. 10"),
        Row("Destroyed in the MED, kW", 16640, steam.lost.med, "differs", "The print is thrice the sunlight's exergy"),
        Row("Water, m3/d", 250, at * steam.water, "differs", "The printed steam holds too little heat"),
        Row(
            "Feed for 250 m3/d, kg/s",
            7.957,
            sum(streams[f"med.{port}"].flow_kg_per_s for port in ("brine", "distillate")),
            "follows",
        ),
        Row("Intake, kg/s", 34.88, streams["med.inlet"].flow_kg_per_s, "assumed", "No preheaters; distillate flashes"),
        Row("GOR", 1.87, steam.gor, "assumed", "No preheaters or losses"),
        Row("Field, USD/h", 28.96, hourly_cost("field", 12223), "differs", "The print is multiplied by 2.4"),
        Row("Turbine, USD/h", 19.13, hourly_cost("turbine", 1040.11), "differs", factor),
        Row("Pump, USD/h", 0.2268, hourly_cost("pump", 9.975), "differs", factor),
        Row("MED, USD/h", 654, hourly_cost("med", 250), "differs", "Not given by its Table 2"),
        Row("Balanced plant, USD/h", 704.5, steam.usd_per_hour, "differs", "As for its parts"),
        Row("Distillate, USD/GJ", 18.08, steam.usd_per_gj, "differs", "The print needs 10 MW of exergy in 250 m3/d"),
    ]


def _table_6(orc: Figures) -> list[Row]:
    at, streams, turbine = (
        _PRINTED_FLOW[TOLUENE] / orc.cycle_flow_kg_per_s,
        orc.streams,
        "It follows from the turbine's fault",
    )
    return [
        Row("Turbine, kW", 916.87, at * orc.gross_power_kw, "differs", "The print exceeds the isentropic limit"),
        Row("Turbine outlet, C", 82.33, streams["turbine.outlet"].temperature_c, "differs", "Entropy would fall"),
        Row("Pump, kW", 4.42, at * orc.pump_kw, "follows"),
        Row("Pump outlet, C", 70.14, streams["pump.outlet"].temperature_c, "follows"),
        Row(
            "Vapour from the recuperator, C", 72.58, streams["recuperator.hot_outlet"].temperature_c, "differs", turbine
        ),
        Row("Liquid from the recuperator, C", 75.97, streams["recuperator.outlet"].temperature_c, "differs", turbine),
        Row("Oil, kg/s", 9, at * streams["field.outlet"].flow_kg_per_s, "differs", turbine),
        Row("Aperture, m2", 11800, at * orc.aperture, "differs", turbine),
        Row("Destroyed in the field, kW", 3557, at * orc.lost.field, "assumed", "An efficiency of 0.7184"),
        Row("Destroyed in the turbine, kW", 309, at * orc.lost.turbine, "differs", turbine),
        Row(
            "Destroyed in the recuperator, kW",
            280.8,
            at * orc.lost.recuperator,
            "differs",
            "The print exceeds its whole duty",
        ),
        Row("Destroyed in the pump, kW", 1.88, at * orc.lost.pump, "differs", "Not given by its eq. 10"),
        Row("Destroyed in the MED, kW", 17000, orc.lost.med, "differs", "The print is thrice the sunlight's exergy"),
        Row("Water, m3/d", 250, at * orc.water, "differs", "The printed toluene holds too little heat"),
        Row("Field, USD/h", 11.66, hourly_cost("field", 11800), "follows"),
        Row("Turbine, USD/h", 7.25, hourly_cost("turbine", 916.87) / 1.25, "assumed", "Without its upkeep"),
        Row("Recuperator, USD/h", 0.00541, hourly_cost("recuperator", 5.54) / 1.25, "assumed", "Without its upkeep"),
        Row("Pump, USD/h", 0.1, hourly_cost("pump", 4.42), "follows", "Printed to one digit"),
        Row("MED, USD/h", 186.87, hourly_cost("med", 250), "differs", "The same MED is 654 in Table 5"),
        Row("Balanced plant, USD/h", 205, orc.usd_per_hour, "differs", "As for its parts"),
        Row("Distillate, USD/GJ", 14.73, orc.usd_per_gj, "differs", "The print needs 3.5 MW of exergy in 250 m3/d"),
    ]


def _table_7(plant: str, printed: tuple[float, ...]) -> list[Row]:
    result, large = balanced(plant, {"demand.net_power_kw": 1e5}, effects=8)
    at, scaled = 1e5 / large.gross_power_kw, "The print scales up the small plant's faults"
    ours = [
        ("Working fluid, kg/s", at * large.cycle_flow_kg_per_s, scaled),
        ("Aperture, km2", at * large.aperture / 1e6, scaled),
        ("Water, m3/d", at * large.water, "It follows from the heat and the GOR"),
        ("GOR", large.gor, "Eight effects with no preheaters cannot reach the print"),
        ("Exergy of sunlight, MW", at * large.sunlight / 1000, "It follows from the aperture"),
        ("Exergy destroyed, MW", at * large.lost.total / 1000, "The print is five times the input"),
        ("Plant, USD/h", at * large.usd_per_hour, "The paper prices no MED at this scale; ours is in proportion"),
        (
            "Power, USD/kWh",
            result.economics.cost_split["exergy"]["lcoe"],
            "Split by exergy; the print charges it everything",
        ),
        ("Water, USD/m3", result.economics.cost_split["exergy"]["lcow"], "Split by exergy"),
    ]
    return [Row(name, shown, figure, "differs", why) for shown, (name, figure, why) in zip(printed, ours, strict=True)]


def power_study(megawatts: Iterable[float] = range(100, 701, 100)) -> Records:
    """The paper's Figs 11 and 12: both plants, with eight effects, at each gross power.

    `all_cost_usd_per_kwh` charges the whole plant to the power, as the paper does. `usd_per_kwh` splits it by exergy.
    """
    rows, sizes = [], list(megawatts)
    for plant in _CYCLES:
        _, trial = balanced(plant, {"demand.net_power_kw": 1e5}, effects=8)
        for size in sizes:
            net_kw = 1000 * size * trial.net_power_kw / trial.gross_power_kw
            result, x = balanced(plant, {"demand.net_power_kw": net_kw}, effects=8)
            split = result.economics.cost_split["exergy"]
            rows.append(
                {
                    "plant": plant,
                    "power_mw": x.gross_power_kw / 1000,
                    "destroyed_per_power": x.lost.total / x.gross_power_kw,
                    "water_m3_per_day": x.water,
                    "aperture_km2": x.aperture / 1e6,
                    "usd_per_gj": x.usd_per_gj,
                    "usd_per_kwh": split["lcoe"],
                    "all_cost_usd_per_kwh": x.usd_per_hour / x.gross_power_kw,
                }
            )
    return rows


def _temperature_study() -> tuple[list[Row], list[dict[str, Any]]]:
    grid = {
        (last, hot): balanced(STEAM, last_c=last, condensing_c=hot)[1] for hot in (70, 75) for last in (30, 40, 50, 60)
    }
    table = [
        {
            "last_effect_c": last,
            "condensing_c": hot,
            "aperture_m2": x.aperture,
            "power_kw": x.gross_power_kw,
            "usd_per_hour": x.usd_per_hour,
            "usd_per_gj": x.usd_per_gj,
            "destroyed_kw": x.lost.total,
        }
        for (last, hot), x in grid.items()
    ]
    warm, hot = table[3], table[4]
    changes = [
        (
            "Aperture, last effect 30 to 60 C, %",
            -8.75,
            warm,
            "aperture_m2",
            "Warmer feed saves heat, but the brine leaves hotter",
        ),
        ("Power, the same, %", -9.9, warm, "power_kw", "It is in proportion to the heat"),
        ("Hourly cost, the same, %", -5.95, warm, "usd_per_hour", "The print rests on its MED's cost"),
        ("Exergy destroyed, the same, %", -3.8, warm, "destroyed_kw", "The print rests on its MED's destruction"),
        ("Distillate's cost, the same, %", -17.9, warm, "usd_per_gj", "Ours leaves hot, with that much more exergy"),
        ("Aperture, condensing 70 to 75 C, %", 0.8, hot, "aperture_m2", "Printed as a bound, without its sign"),
    ]
    rows = [
        Row(name, shown, 100 * (other[key] / table[0][key] - 1), "differs", why)
        for name, shown, other, key, why in changes
    ]
    return rows, table


def _day() -> tuple[list[Row], list[dict[str, Any]]]:
    rows, table, demand = [], [], {"demand.capacity_m3_per_day": 5000.0}
    printed = {STEAM: ((5000, 5500), (800, 1400)), TOLUENE: ((4000, 4700), (250, 400))}
    for index, plant in enumerate(_CYCLES):
        hours = []
        for hour, dni, *boiling, sea in DAY:
            _, x = balanced(plant, demand, effects=8, boiling_c=boiling[index], sea_c=sea, dni=dni)
            hours.append(
                {
                    "plant": plant,
                    "hour": hour,
                    "aperture_m2": x.aperture,
                    "net_power_kw": x.net_power_kw,
                    "usd_per_hour": x.usd_per_hour,
                    "usd_per_gj": x.usd_per_gj,
                    "pumps_kwh_per_m3": x.electricity_kwh_per_m3,
                }
            )
        reasons = {
            "net_power_kw": "The printed turbines and GOR are not balanced",
            "usd_per_hour": "The printed costs do not follow from Tables 1 and 2",
            "pumps_kwh_per_m3": "The paper gives no pump heads",
        }
        for (key, why), span in zip(reasons.items(), (*printed[plant], (1.6, 1.75)), strict=True):
            for shown, end in zip(span, (min, max), strict=True):
                rows.append(
                    Row(f"{plant}: {end.__name__} {key}", shown, end(row[key] for row in hours), "differs", why)
                )
        table += hours
    return rows, table


def reproduce() -> Reproduction:
    """Tables 5 to 7, the studies of temperature and size, and the nine-hour day, whose plant is resized hourly."""
    small = {plant: balanced(plant)[1] for plant in _CYCLES}
    (study, grid), (day, hours) = _temperature_study(), _day()
    comparisons = {
        "Table 5: steam, at the printed flow": _table_5(small[STEAM]),
        "Table 6: toluene, at the printed flow": _table_6(small[TOLUENE]),
        "Table 7: steam, 100 MW": _table_7(STEAM, (138.2, 1.176, 94200, 7.87, 549.1, 2810, 4215, 0.042, 1.1)),
        "Table 7: toluene, 100 MW": _table_7(TOLUENE, (939.8, 1.274, 106750, 7.88, 594.8, 3170, 2699, 0.027, 0.9653)),
        "Last effect and condensing temperatures": study,
        "The nine-hour day": day,
    }
    columns = ("cycle_flow_kg_per_s", "gross_power_kw", "boiler_kw", "med_kw", "aperture", "usd_per_hour")
    designs = [{"plant": plant, **{key: x[key] for key in columns}} for plant, x in small.items()]
    tables = {
        "Balanced designs for 250 m3/d": designs,
        TEMPERATURES: grid,
        SIZES: power_study(),
        HOURS: hours,
    }
    return Reproduction("Soliman et al. (2021)", comparisons, tables)

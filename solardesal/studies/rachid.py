"""Rachid et al., "Indirect solar desalination: value engineering and cost benefit analysis"."""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from solardesal.aliases import Records
from solardesal.costing.cost_benefit import POWER_TARIFFS, WATER_TARIFFS, Appraisal, gasoil_usd_per_kwh
from solardesal.errors import InputError
from solardesal.flowsheets.catalogue import find_plant
from solardesal.optimiser.cases import WeatherSource, make_case, optimize, solve_case
from solardesal.results.result import Result
from solardesal.studies.reproduction import Reproduction, Row

# The paper's Table I as our plants. C sells nothing, so its optimum makes just the power that its pumps need.
CONFIGURATIONS: dict[str, tuple[str, dict[str, Any]]] = {
    "A": ("med", {}),  # with electricity from gasoil
    "B": ("csp-ro", {"power.pv_share": 0.33}),
    "C": ("orc-med", {"cycle.power_price_usd_per_kwh": 0}),
    "D": ("pv-ro", {"power.supply": "grid", "power.export_price_share": 1, "power.max_pv_share": 1.0001}),
    "E": ("med", {"power.source": "pv"}),
}
NAMES = {
    "A": "MED on troughs and gasoil",
    "B": "RO on troughs and PV",
    "C": "MED on troughs alone",
    "D": "RO on PV and the grid",
    "E": "MED on troughs and PV",
}
#: The lifetimes in years and the discount rates of the paper's two grids.
TERMS = tuple(itertools.product((25, 20, 15), (0.05, 0.10, 0.15)))
_BASE = {"demand.capacity_m3_per_day": 50_000, "finance.lifetime_years": 25, "finance.discount_rate": 0.05}
_GASOIL_KG_CO2_PER_KWH = 0.8  # of electricity; an assumption
_POWER_LOST_PER_HEAT = 0.15  # by a plant whose turbine's exhaust heats an MED; an assumption


def configuration(letter: str, brent_usd_per_barrel: float = 100) -> tuple[str, dict[str, Any]]:
    """The plant and the overrides, for `optimize`, with the paper's base of 50,000 m3/d, 25 years and 5 %."""
    if letter not in CONFIGURATIONS:
        raise InputError(f"There is no configuration {letter!r}. Use {', '.join(CONFIGURATIONS)}.")
    plant, own = CONFIGURATIONS[letter]
    grid = {"cost.electricity_usd_per_kwh": gasoil_usd_per_kwh(brent_usd_per_barrel)} if letter in "ADE" else {}
    return plant, _BASE | {"project.grid_kg_co2_per_kwh": _GASOIL_KG_CO2_PER_KWH} | grid | own


def _saved_kwh_per_year(result: Result) -> float:
    made = result.performance
    bought = max(result.hourly.grid_kw.sum(), 0.0) * result.inputs["finance.availability"]
    displaced = made.electricity_kwh_per_m3 + _POWER_LOST_PER_HEAT * made.get("heat_kwh_per_m3", 0)
    return float(made.water_m3_per_year * displaced - bought)


def appraise(
    result: Result, brent_usd_per_barrel: float = 100, carbon_usd_per_t: float = 0, **terms: Any
) -> dict[str, float]:
    """The paper's analysis of one of our results. `terms` are further fields of `Appraisal`, such as land prices.

    The plant displaced is the same one on electricity from gasoil, with any heat drawn from a turbine.
    """
    made, inputs = result.performance, result.inputs
    water, saved_kwh = made.water_m3_per_year, _saved_kwh_per_year(result)
    plant = Appraisal(
        present_cost=sum(row["present_usd"] for row in result.tables["costs"] if row["item"] != "power sales"),
        water_m3_per_year=water,
        discount_rate=inputs["finance.discount_rate"],
        years=inputs["finance.lifetime_years"],
        power_kwh_per_year=max(made.get("power_kwh_per_year", 0.0), 0.0),
        carbon_credit_per_year=carbon_usd_per_t * saved_kwh * _GASOIL_KG_CO2_PER_KWH / 1000,
        land_m2=made.land_m2,
        **terms,
    )
    return {
        "total_water_cost": plant.total_water_cost,
        "land_ha": made.land_m2 / 1e4,
        "oil_saved_usd": plant.oil_saved(saved_kwh, brent_usd_per_barrel),
        "carbon_credit_usd": plant.worth(plant.carbon_credit_per_year),
        "deficit_usd": plant.cost - plant.income,
        "break_even_tariff": plant.break_even_tariff,
    }


def cost_benefit(
    letters: Iterable[str] = "ABCDE",
    capacities: Iterable[float] = (50_000,),
    lifetimes: Iterable[int] = (25,),
    discount_rates: Iterable[float] = (0.05,),
    brent_usd_per_barrel: float = 100,
    weather: WeatherSource = None,
    overrides: Mapping[str, Any] | None = None,
    **terms: Any,
) -> Records:
    """Optimise and `appraise` each configuration at each capacity, lifetime and rate. `terms` go to `appraise`."""
    from solardesal.optimiser.search import Memory

    rows, memory, year = [], Memory(), make_case("med", weather).weather
    for letter, capacity, years, rate in itertools.product(letters, capacities, lifetimes, discount_rates):
        plant, inputs = configuration(letter, brent_usd_per_barrel)
        point = {"demand.capacity_m3_per_day": capacity, "finance.lifetime_years": years, "finance.discount_rate": rate}
        result = solve_case(make_case(plant, year, overrides={**inputs, **(overrides or {}), **point}), True, memory)
        labels = {"configuration": letter, "m3_per_day": capacity, "years": years, "rate": rate}
        rows.append(labels | appraise(result, brent_usd_per_barrel, **terms))
    return rows


def water_cost_grid(
    letters: Iterable[str] = "ABCDE",
    capacities: Iterable[float] = (25_000, 50_000, 75_000),
    weather: WeatherSource = None,
) -> Records:
    """The paper's Fig. 2. Each plant is optimised for 25 years at 5 %, and that design is costed at each of `TERMS`.

    `cost_benefit` optimises at every point instead, which takes longer and gives slightly lower costs.
    """
    from solardesal.optimiser.search import Memory

    rows, memory, year = [], Memory(), make_case("med", weather).weather
    for letter, capacity in itertools.product(letters, capacities):
        name, inputs = configuration(letter)
        case = make_case(name, year, overrides=inputs | {"demand.capacity_m3_per_day": capacity})
        plant, _ = memory.solve(find_plant(name).load(), case.inputs, year, optimise=True)
        for years, rate in TERMS:
            terms = case.inputs.flat() | {"finance.lifetime_years": years, "finance.discount_rate": rate}
            labels = {"configuration": letter, "m3_per_day": capacity, "years": years, "rate": rate}
            rows.append(labels | {"total_water_cost": plant.recosted(type(case.inputs).parse(terms))})
    return rows


def oil_savings_grid(
    letters: Iterable[str] = "AD", brent_prices: Iterable[float] = (60, 80, 100, 120), weather: WeatherSource = None
) -> Records:
    """The paper's Fig. 3: the worth of the oil that each base plant saves, at each price and each of `TERMS`."""
    rows, prices = [], list(brent_prices)
    for letter in letters:
        name, inputs = configuration(letter)
        result = optimize(name, weather, overrides=inputs)
        for (years, rate), brent in itertools.product(TERMS, prices):
            terms = Appraisal(0.0, result.performance.water_m3_per_year, rate, years)
            labels = {"configuration": letter, "m3_per_day": inputs["demand.capacity_m3_per_day"], "brent": brent}
            saved = terms.oil_saved(_saved_kwh_per_year(result), brent)
            rows.append(labels | {"years": years, "rate": rate, "oil_saved_usd": saved})
    return rows


def water_and_power(
    plants: Iterable[str] = ("csp-ro", "steam-med"), net_power_kw: float = 25_000, weather: WeatherSource = None
) -> Records:
    """The paper's second scheme: 50,000 m3/d and this much power for sale at full load, at its first tariff."""
    rows = []
    for name in plants:
        sale = {"demand.net_power_kw": net_power_kw, "cycle.power_price_usd_per_kwh": POWER_TARIFFS[0]}
        result = optimize(name, weather, overrides=_BASE | sale)
        made, money = result.performance, result.economics
        rows.append(
            {
                "plant": name,
                "gross_mw": made.gross_power_kw / 1000,
                "gwh_sold": made.power_kwh_per_year / 1e6,
                "capital_musd": money.capital / 1e6,
                "land_ha": made.land_m2 / 1e4,
                "lcow": money.lcow,
                "power_usd_per_kwh": money.cost_split["lost_power"]["lcoe"],
            }
        )
    return rows


def printed_rows() -> dict[str, list[Row]]:
    """The paper's figures that can be recomputed from its own, and those that cannot."""
    water, power = 50_000 * 365, 287_500 * 365
    d = Appraisal(316e6, water, carbon_credit_per_year=4e6 / 5, land_m2=(550 - 316) * 1e6 / 250)
    a = Appraisal(
        701e6, water, power_kwh_per_year=power, carbon_credit_per_year=10e6 / 5, land_m2=(1076 - 701) * 1e6 / 250
    )
    fifth, implied = "The printed credit is that of five years", "Land as implied by the printed capital"

    def change(plant: Appraisal, cost: float, income: float | None = None, **land: float) -> float:
        """Of the first tariff from the water cost, in per cent; with the printed income if one is given."""
        plant = replace(plant, **land)  # type: ignore[arg-type]
        shortfall = (plant.income - (income or plant.income)) / plant.worth(water)
        return 100 * ((plant.break_even_tariff + shortfall) / cost - 1)

    def lease(plant: Appraisal) -> float:
        return replace(plant, land_lease_usd_per_m2_year=1).total_water_cost - plant.total_water_cost

    rebuilt = [
        *(
            Row(f"Multiplier, years {5 * n + 1} to {5 * n + 5}", shown, d.worth(*[0] * n, 1, 0), "follows")
            for n, shown in enumerate((4.33, 3.39, 2.66, 2.08, 1.63))
        ),
        Row("Water income, M USD", 73, water * sum(WATER_TARIFFS) / 1e6, "follows", "One year of each step, summed"),
        Row("Power income, M USD", 58, power * sum(POWER_TARIFFS) / 1e6, "follows", "One year of each step, summed"),
        Row("Income of scheme 1, M USD", 205, d.income / 1e6, "assumed", fifth),
        Row("Income of scheme 2, M USD", 383, a.income / 1e6, "assumed", fifth),
        Row("Capital of D, M USD", 316, d.worth(1.226 * water) / 1e6, "follows", "It is the worth of all costs"),
        Row(
            "Capital of scheme 2, M USD",
            701,
            a.worth(2.72 * water) / 1e6,
            "assumed",
            "At 2.72 USD/m3, not the quoted 1.62",
        ),
        *(
            Row(f"Land of {name}, ha", None, plant.land_m2 / 1e4, "assumed", implied)
            for name, plant in (("D", d), ("A", a))
        ),
        *(
            Row(
                f"{name} with land at {price} USD/m2, USD/m3",
                shown,
                replace(plant, land_usd_per_m2=price).total_water_cost,
                "follows",
                implied,
            )
            for name, plant, costs in (("D", d, (1.23, 1.37, 1.52, 2.14)), ("A", a, (2.72, 2.95, 3.19, 4.18)))
            for price, shown in zip((0, 40, 80, 250), costs, strict=True)
        ),
        *(
            Row(
                f"Lease for {name}, USD/m3",
                shown,
                lease(plant),
                "differs",
                "The print is near all the rent paid at once",
            )
            for name, plant, shown in (("D", d, 0.09), ("A", a, 0.17))
        ),
        *(
            Row(f"Gasoil at {brent} USD a barrel, USD/kWh", shown, gasoil_usd_per_kwh(brent), "assumed", "Brent / 640")
            for brent, shown in ((60, 0.094), (80, 0.125), (100, 0.156), (120, 0.188))
        ),
        Row("Tariff change, D, %", -16, change(d, 1.226), "follows", "From the water cost; not a cut in subsidy"),
        Row("Tariff change, D, land at 80, %", 7, change(d, 1.226, land_usd_per_m2=80), "follows"),
        Row(
            "Tariff change, D, land at 40, %", -3, change(d, 1.226, land_usd_per_m2=40), "assumed", "Printed as 3 to 8"
        ),
        Row(
            "Tariff change, D, leased, %",
            -8,
            change(d, 1.226, land_usd_per_m2=25),
            "assumed",
            "All the rent paid at once",
        ),
        Row("Tariff change, A, %", 13, change(a, 1.62, 383e6), "follows", "From the printed income"),
        Row("Tariff change, A, land at 80, %", 42, change(a, 1.62, 383e6, land_usd_per_m2=80), "follows", "Likewise"),
        Row("Scheme 2 over today's tariff, %", 78, change(a, 1.03, 383e6), "follows", "Likewise"),
    ]
    costs = "No unit costs, energy use, loan terms or running costs are given"
    missing = [
        ("Water cost of D, USD/m3", 1.226, costs),
        ("Water cost of A, USD/m3", 1.62, costs),
        ("RO at 25,000 m3/d, USD/m3", 2.21, costs),
        ("MED at 25,000 m3/d, USD/m3", 3.0, costs),
        ("Least water cost, Fig. 2, USD/m3", 1.17, costs),
        ("Greatest water cost, Fig. 2, USD/m3", 3.3, costs),
        ("Power cost, USD/kWh", 0.18, costs),
        ("Oil saved, Fig. 3", None, "No fuel use is given"),
        ("Fall of solar capital by 2020, %", 32, "No prices for 2020 are given"),
        ("Carbon credit of D, M USD", 4, "No emission factor or carbon price is given"),
    ]
    return {
        "From the paper's figures": rebuilt,
        "Cannot be rebuilt": [Row(name, shown, None, "missing", why) for name, shown, why in missing],
    }


def reproduce() -> Reproduction:
    """The printed figures, and the five configurations and the second scheme by our own models and costs."""
    ours = {
        "Our plants and costs in Miami, with carbon at 20 USD/t": cost_benefit(carbon_usd_per_t=20),
        "50,000 m3/d with 25 MW for sale, in Miami": water_and_power(),
    }
    return Reproduction("Rachid et al.", printed_rows(), ours)

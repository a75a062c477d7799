"""The answer in a sentence, and the basis on which it stands. The page and the terminal both lead with these."""

from collections.abc import Sequence

from solardesal.report.labels import file_name, listed, sentence_case
from solardesal.report.names import plant_name, site_name
from solardesal.report.rounding import Currency, currency_of, percent, rounded, years
from solardesal.results.result import Result
from solardesal.weather.year import FRAME

_STATUS = {
    "optimal": "optimised",
    "solved": "simulated, not optimised",
    "rated": "rated as built, with all its equipment held",
}
# Terms of the accounts whose absence is no cost left out. The list of exclusions still names them.
_NOT_COSTS = ("subsidies", "debt", "residual value")
_COST_WORDS = {"availability": "time out of service", "escalation": "rising prices", "degradation": "loss of output"}
_MATCHES = 5e-3  # a year's water is the demand's when it is this close


def is_steady(result: Result) -> bool:
    """Whether the result is of a design point rather than of a year."""
    return result.inputs.get("field.design_point_dni_w_per_m2") is not None


def is_yearly_total(result: Result) -> bool:
    return "reliability" not in result.performance and not is_steady(result)


def is_off_grid(result: Result) -> bool:
    chosen = result.inputs.get("power.off_grid")
    return result.inputs.get("power.supply") == "battery" if chosen is None else chosen


def subtitle(result: Result) -> str:
    """The site, the plant in words, and how the result was reached."""
    plant = f"{plant_name(result.plant)} ({result.plant}), {_STATUS.get(result.status, result.status)}."
    return f"{site}. {plant}" if (site := site_name(result)) else plant


def demand_of(result: Result) -> str:
    return f"{rounded(float(result.inputs['demand.capacity_m3_per_day']), 4)} m³ a day"


def cost_of(result: Result) -> str:
    """The LCOW in the case's currency, with that in dollars after it if they differ."""
    money, lcow = currency_of(result), result.economics.lcow
    return money.price(lcow) + f" ({Currency().price(lcow)})" * (money.code != "USD")


def answer(result: Result) -> str:
    money, made, price = result.economics, result.performance, result.inputs["finance.water_price"]
    best = "quickest-paying" if result.inputs["objective"] == "payback" else "cheapest"
    plant = {"optimal": f"The {best} design found", "rated": "The plant as built"}.get(result.status, "This design")
    if "reliability" in made:
        water = f"serves {percent(made.reliability)} of a demand of {demand_of(result)} on time, at {cost_of(result)}"
    else:
        basis = (
            "under a sun that never sets" if is_steady(result) else "on a yearly total, with no day's supply assured"
        )
        water = f"makes {rounded(made.water_m3_per_year)} m³ of water a year at {cost_of(result)}, {basis}"
    sentences = [f"{plant} {water}."]
    if count := len(result.limits_broken):
        sentences.append(f"It breaks {'a limit' if count == 1 else f'{count} limits'}.")
    if price is not None:
        pays = "does not pay back" if money.payback_years is None else f"pays back in {years(money.payback_years)}"
        sentences.append(f"It {pays} at a water price of {currency_of(result).price(price)}.")
    return " ".join(sentences)


def headline_figures(result: Result) -> list[tuple[str, str, str]]:
    """The few figures that a reader wants first, each with its name and its unit."""
    cash = currency_of(result)
    names = {
        "lcow": "Cost of water, yearly total" if is_yearly_total(result) else "Cost of water",
        "capital": "Capital",
        "operating_cost_per_year": "Running cost, year 1",
        "payback_years": "Payback",
        "npv": "Net present value",
        "irr": "Rate of return",
    }
    figures = ((key, name, result.economics.get(key)) for key, name in names.items())
    return [(name, cash.figure(key, entry), cash.label(key)[1]) for key, name, entry in figures if entry is not None]


def _shortage(result: Result) -> str:
    made = result.performance
    if made.get("days_short") is None:
        return "The days of shortage were not counted."
    if not made.days_short:
        return "No day falls short, with time out of service spread evenly over the year."
    days = "1 day" if made.days_short == 1 else f"{rounded(made.days_short)} days"
    return (
        f"Supply falls short on {days} a year, and the least on any day is {rounded(round(made.worst_day_m3, 2))} m³."
    )


def water_basis(result: Result) -> str:
    """Whether the water comes when it is wanted, or only adds up over the year."""
    made, inputs = result.performance, result.inputs
    daily = made.water_m3_per_year / 365
    if is_steady(result):
        return f"A design point: {rounded(daily)} m³ a day in steady sun. A real site makes far less."
    if "reliability" in made:
        tank = round(result.design.get("tank_m3", 0.0), 2)
        through = f"through a tank of {rounded(tank)} m³" if tank else "with no tank"
        return (
            f"Reliability. The aim is to serve {percent(inputs['demand.reliability'])} of the demand on time, "
            f"{through}. {_shortage(result)} Only delivered water is counted."
        )
    share = daily / inputs["demand.capacity_m3_per_day"]
    total = "adds up to" if abs(share - 1) < _MATCHES else f"is {percent(share)} of"
    text = f"Yearly total. The year's water {total} a demand of {demand_of(result)}. {_shortage(result)}"
    if (tank := made.get("tank_needed_m3", 0.0)) > 1e-3 * daily:
        text += (
            f" Evening it out would take a tank of {rounded(tank)} m³ ({rounded(tank / daily, 2)} days of output), "
            "which is not in the cost."
        )
    return text + " Payback counts all the water as sold." * (inputs["finance.water_price"] is not None)


def solar_shares(result: Result) -> dict[str, float]:
    """The sun's shares of heat and of electricity. `solar_fraction` is heat's, in a plant that uses heat."""
    made = result.performance
    shares = {key: made[key] for key in ("solar_share_of_heat", "solar_share_of_power") if key in made}
    if "solar_fraction" in made:
        has_heat = "heat_kwh_per_m3" in made or not ("pv_kw" in result.design or "pv_kw" in made)
        shares = {"solar_share_of_heat" if has_heat else "solar_share_of_power": made.solar_fraction} | shares
    return shares


def supply_basis(result: Result) -> str:
    inputs, shares = result.inputs, solar_shares(result)
    if is_off_grid(result):
        grid = "Off the grid."
    elif (tariff := inputs.get("cost.electricity_usd_per_kwh")) and inputs.get("cost.basis", "default") == "default":
        varies = " before its hourly factors" * bool(
            inputs.get("power.price_factors") or inputs.get("power.price_file")
        )
        grid = f"On the grid, at {currency_of(result).price(tariff, 'kWh')}{varies}."
    else:
        grid = "On the grid."
    kinds = {"solar_share_of_heat": "heat", "solar_share_of_power": "electricity"}
    sun = [f"{percent(shares[key])} of the {kind}" for key, kind in kinds.items() if key in shares]
    return f"{grid} The sun gives {listed(sun)}." if sun else grid


def weather_basis(result: Result) -> str:
    inputs = result.inputs
    if is_steady(result):
        return f"A steady {inputs['field.design_point_dni_w_per_m2']:g} W/m², day and night."
    if inputs["weather.file"] is None:
        point = inputs.get("weather.site")
        source = f"A typical year for {point}" if point else "The built-in year, which is Miami's"
    elif inputs["weather.file"] == FRAME:
        source = "A table given in Python"
    else:
        source = listed(
            [file_name(path) for path in (inputs["weather.file"], *(inputs.get("weather.more_files") or ()))]
        )
    count = 1 if result.hourly is None else len(result.hourly) // 8760
    sun = result.weather.summary().get("ghi_kwh_per_m2") if result.weather is not None else None
    sunlight = f", with {rounded(sun)} kWh/m² of sunlight a year" * (sun is not None)
    return f"{source}{f' ({count} years)' * (count > 1)}{sunlight}."


def costs_among(items: Sequence[str]) -> list[str]:
    return [_COST_WORDS.get(item, item) for item in items if item not in _NOT_COSTS]


def left_out(costs: Sequence[str]) -> str:
    return f"{sentence_case(', '.join(costs) or 'none')}."


def basis(result: Result) -> dict[str, str]:
    """What must be known to read the headline rightly."""
    return {
        "Basis": water_basis(result),
        "Supply": supply_basis(result),
        "Weather": weather_basis(result),
        "Costs left out": left_out(costs_among(result.cost_items.left_out)),
    }

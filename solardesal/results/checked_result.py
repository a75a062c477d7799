"""From a solved plant to a checked result."""

from typing import Any

from pyomo.environ import value

from solardesal.aliases import Records
from solardesal.costing import finance
from solardesal.costing.currency import figures_in_currency, tables_in_currency
from solardesal.costing.ledger import Flow, Ledger
from solardesal.costing.project import Finance, Footprint
from solardesal.costing.purposes import PURPOSES, cost_items, purpose_warnings
from solardesal.errors import SolveError
from solardesal.flowsheets.assembly.plant import Plant
from solardesal.flowsheets.assembly.streams import stream_table
from solardesal.flowsheets.parts.site.delivery import shortage_figures, with_demand
from solardesal.flowsheets.solving.global_search import WIN
from solardesal.results.bus_table import bus_table
from solardesal.results.electricity_table import electricity_table
from solardesal.results.equipment_table import equipment_table
from solardesal.results.limit_tables import in_words, limit_table
from solardesal.results.result import Figures, Result
from solardesal.weather.content import checksum, snapshot

TOLERANCES = {"hourly_replay_error": 5e-3, "mass_balance_error": 1e-6, "energy_balance_error": 1e-6}
_RELIABILITY_GAP = 0.1  # of the share that may go unserved


def result_of(
    plant: Plant,
    name: str,
    optimised: bool,
    doubts: list[str],
    broken: Records | None = None,
    model: Any = None,
    has_tables: bool = True,
) -> Result:
    """The result, or a `SolveError` if the design fails a check. A rating gives the limits that are `broken`."""
    hourly, figures = plant.year_and_figures()
    performance, design = Figures(figures), Figures(plant.design())
    checks = Figures(plant.checks(hourly, performance.water_m3_per_year))
    for check, error in checks.items():
        if not error <= (tolerance := TOLERANCES[check]):
            _blame_a_unit(plant)
            raise SolveError(
                f"The solution fails its own check: {check} is {error:.2g}, above {tolerance:g}. "
                "Change an input slightly, and please report the case."
            )
    if (margin := plant.verdict.probe_margin) is not None:
        checks["probe_margin"] = margin
        cheaper = f"The search stopped early, and a design nearby may be {-100 * margin:.2g} % cheaper. Pin some sizes."
        doubts = doubts + [cheaper] * (margin < -WIN)
    hourly = with_demand(hourly, plant.inputs, plant.weather.utc_offset_h)
    performance.update(shortage_figures(hourly))
    wanted, served = plant.inputs.demand.reliability, performance.get("reliability", 1.0)
    if wanted is not None and served < wanted - 1e-9:
        row = {"limit": "the reliability", "key": "demand.reliability", "value": served, "allowed": wanted}
        if broken is not None:
            broken = [*broken, row | {"excess": 100 * (wanted - served), "month": None}]
        elif not plant.fs.account.is_enforced:
            doubts = [*doubts, f"These sizes serve {served:.4f} of the demand on time, not the {wanted:g} asked for."]
        elif wanted - served > _RELIABILITY_GAP * (1 - wanted) + 1e-6:
            raise SolveError(
                f"The solution fails its own check: it serves {served:.5f} of the demand, not {wanted:g}. "
                "Change an input slightly, and please report the case."
            )
    limits = plant.active_limits()
    if optimised and plant.count and plant.pinned(count := plant.count.name) is None:
        ends = zip(("lowest", "highest"), plant.inputs.design.range_of(count), strict=True)
        limits += [f"the {end} design.{count} ({bound})" for end, bound in ends if bound == plant.number]
    money, terms, inputs = plant.solved_ledger(), plant.inputs.finance, plant.inputs.flat()
    cash_flow = money.cash_flow(terms.lifetime_years, terms.water_price)
    economics = _economics(plant, money, cash_flow)
    if terms.water_price is not None and economics.payback_years is None:
        doubts = [*doubts, f"This design does not pay back; it breaks even at {economics.break_even_price:.4g} USD/m3."]
    footprint, project = Footprint(*map(value, plant.footprint())), plant.inputs.project
    performance.update(
        land_m2=footprint.land_m2(project),
        co2_kg_per_m3=footprint.kg_co2_per_year(project, terms) / performance.water_m3_per_year,
    )
    paid = {f"cost.{key}" for key in plant.costs_used()} | {"cost.basis"}
    in_use = {key: entry for key, entry in inputs.items() if key in paid or not key.startswith("cost.")}
    doubts = doubts + plant.cost_warnings() + purpose_warnings(in_use)
    buses = {"buses": rows} if has_tables and (rows := bus_table(hourly)) else {}
    origin = plant.inputs.origin
    return Result(
        plant=name,
        status="rated" if broken is not None else "optimal" if optimised else "solved",
        solver=plant.solver.name,
        inputs=inputs,
        design=design,
        performance=performance,
        economics=economics,
        checks=checks,
        active_limits=limits,
        limits_broken=broken or [],
        warnings=[*map(in_words, broken or ()), *plant.warnings(), *doubts],
        cost_items=Figures(cost_items(in_use)),
        tables=_tables(plant, money, cash_flow, optimised) | buses if has_tables else {},
        hourly=hourly,
        model=model or plant.model if has_tables else None,
        weather=snapshot(plant.weather),
        weather_record=plant.weather.record,
        origin=origin._replace(checksums=origin.checksums | {"weather.file": checksum(plant.weather)})._asdict(),
    )


def _tables(plant: Plant, money: Ledger, cash_flow: Records, optimised: bool) -> dict[str, Records]:
    terms = plant.inputs.finance
    tables = {"streams": stream_table(plant), "costs": _cost_table(money, terms.lifetime_years), "cash_flow": cash_flow}
    tables |= {"electricity": electricity_table(plant), "equipment": equipment_table(plant)}
    if optimised:
        tables["limits"] = limit_table(plant)
    return tables | tables_in_currency(tables, terms) | plant.tables(money)


def _blame_a_unit(plant: Plant) -> None:
    for unit in plant.units:
        for kind, gap in zip(("mass", "energy"), unit.balance_errors(), strict=True):
            if not gap <= TOLERANCES[f"{kind}_balance_error"]:
                raise SolveError(
                    f"The solution fails its own check: {kind}_balance_error is {gap:.2g} in {unit.local_name}. If "
                    "that unit is your own, check its ports' equations, and that `energy_added` is its heat and work."
                )


def _cost_table(money: Ledger, years: int) -> Records:
    return [
        {
            "item": owner,
            "capital_usd": money.capital.get(owner, 0.0),
            "first_year_usd": sum((flow.first_year for flow in money.costs if flow.owner == owner), 0.0),
            "present_usd": cost,
            "lcow_usd_per_m3": cost / money.discounted_water(years),
        }
        for owner, cost in money.cost_by_owner(years).items()
    ]


def _economics(plant: Plant, money: Ledger, cash_flow: Records) -> Figures:
    terms = plant.inputs.finance
    years, price, rate = terms.lifetime_years, terms.water_price, money.discount_rate
    outlay, cash = -cash_flow[0]["net"], [year["net"] for year in cash_flow[1:]]
    figures = Figures(
        currency=money.currency,
        lcow=money.lcow(years),
        lcow_by_unit={row["item"]: row["lcow_usd_per_m3"] for row in _cost_table(money, years)},
        capital=sum(money.capital.values()),
        operating_cost_per_year=sum(flow.first_year for flow in money.costs if flow.item != "loan"),
        **plant.economics(money),
        payback_years=None,
        npv=None,
        irr=None,
    )
    if price is not None:
        figures.update(
            payback_years=money.payback(price, years, for_good=True),
            npv=finance.npv(outlay, cash, rate),
            irr=finance.irr(outlay, cash),
            break_even_price=money.break_even_price(years),
        )
    if terms.purpose is not None:
        figures["method"] = PURPOSES[terms.purpose][0]
        if figures.method == "simplified_cost":
            subsidised = figures.capital * (1 - plant.inputs.project.grant_share)
            running = sum(_levelised(flow, terms) for flow in money.costs if flow.item != "loan")
            figures["simplified_cost"] = finance.simplified_cost(subsidised, running, money.water_per_year, rate, years)
    return Figures(figures | figures_in_currency(figures, terms))


def _levelised(flow: Flow, terms: Finance) -> float:
    """A running cost as a level yearly sum, at its own escalation and with no degradation."""
    rise = terms.escalation_of(flow.kind)
    return flow.first_year / (1 + rise) * finance.escalation_factor(terms.discount_rate, terms.lifetime_years, rise)

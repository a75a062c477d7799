"""The money of a plant with a Rankine cycle: the cost of its exergy, and the sale of its power."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from solardesal.costing.ledger import Flow, Ledger, annuity
from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.part import Part
from solardesal.property_packages.algebra import ZERO_C, unit

if TYPE_CHECKING:
    from solardesal.aliases import Records
    from solardesal.property_packages.exergy import Surroundings

SALES = "power sales"
_SHARED = {"staff", "grid", "pv", "battery", "freeze_heater"}  # units that serve the power as well as the water


class CycleAccounts(Part):
    """The half of `PowerBlock` that counts exergy and money."""

    @property
    def sells_power(self) -> bool:
        raise NotImplementedError

    def reference_power(self) -> float:
        """The mean power in W, less its feed pumps', that the same heat would give if it made no water."""
        raise NotImplementedError

    @property
    def is_selling(self) -> bool:
        return self.sells_power and not self.inputs.is_off_grid

    @property
    def cycle_power(self) -> float:
        """The turbine's mean power in W, less that of the feed pumps."""
        pumps = (item for name in ("pump", "feed_heaters") if (item := self.fs.component(name)) is not None)
        return self.fs.turbine.power.value - sum(item.electricity.value for item in pumps)

    # Exergy

    @property
    def surroundings(self) -> "Surroundings":
        from solardesal.property_packages.exergy import Surroundings

        return Surroundings(self.inputs.feed.temperature_c + ZERO_C, self.inputs.feed.salinity_g_per_kg / 1000)

    def made_kw(self) -> dict[str, float]:
        """The mean electricity that each source gives to the units."""
        made = {"turbine": self.fs.turbine.power.value / 1000}
        if getattr(self.inputs.power, "pv_share", 0):
            made["pv"] = m.value(self.plant.electricity) / 1000 - made["turbine"]
        return made

    def unit_costs(self, money: Ledger) -> dict[str, Any]:
        """The present cost of each unit that exergy passes through.

        The first water maker bears the works that serve the water, such as the intake. Other costs are shared out in
        proportion.
        """
        from solardesal.flowsheets.assembly.exergy import transfers_of

        passed = {name for item in transfers_of(self.plant, self.surroundings, self.made_kw()) for name in item[1:2]}
        passed.discard("switchboard")
        years = self.inputs.finance.lifetime_years
        costs = {owner: cost for owner, cost in money.cost_by_owner(years).items() if owner != SALES}
        own = {
            part.local_name: costs.get(part.local_name, 0.0) for part in self.plant.units if part.local_name in passed
        }
        works = {part.local_name for part in self.plant.units} - passed - _SHARED
        own[self.plant.makers[0].name] += sum(costs.get(name, 0.0) for name in sorted(works))
        factor = sum(costs.values()) / sum(own.values())
        return {name: factor * cost for name, cost in own.items()}

    def discounted_hours(self, money: Ledger) -> float:
        """Hours in service over the lifetime, discounted, and falling as the output does."""
        terms = self.inputs.finance
        return 8760 * terms.availability * annuity(terms.lifetime_years, money.discount_rate, money.water_growth)

    def exergy_tables(self, money: Ledger) -> "dict[str, Records]":
        from solardesal.flowsheets.assembly.exergy import exergy_tables, transfers_of

        hourly = {name: cost / self.discounted_hours(money) for name, cost in self.unit_costs(money).items()}
        return exergy_tables(transfers_of(self.plant, self.surroundings, self.made_kw()), hourly)

    # Sales

    @property
    def kwh_sold_per_year(self) -> Any:
        """What is sold. A paper's own costs have no grid to buy from, so there it is the net output."""
        grid = self.fs.component("grid")
        sold = 0 * unit("W") if grid is None else grid.sold if grid.component("costing") is not None else -grid.power
        return sold / unit("W") * 8.76 * self.plant.terms.availability

    def with_other_products(self, money: Ledger) -> Ledger:
        if not self.is_selling:
            return money
        return self._with_sales(money, self.inputs.cycle.power_price_usd_per_kwh * self.kwh_sold_per_year)

    @staticmethod
    def _with_sales(money: Ledger, earned: Any) -> Ledger:
        costs = [flow for flow in money.costs if flow.owner != SALES]
        return replace(money, costs=[*costs, Flow(SALES, -earned, money.water_growth, "power_sales")])

    def _power_prices(self, money: Ledger) -> dict[str, float]:
        """What a kWh is taken to be worth by each split."""
        fs, inputs, costs = self.fs, self.inputs, self.unit_costs(money)
        power = next(row for row in self.exergy_tables(money)["exergy_by_stream"] if row["stream"] == "turbine.power")
        # The reference has the same heat and no water makers, and a turbine dearer in proportion to its power.
        watts, making_water = self.reference_power(), sum(costs[maker.name] for maker in self.plant.makers)
        cost = sum(costs.values()) - making_water + costs["turbine"] * (watts / self.cycle_power - 1)
        return {
            "credit": inputs.cycle.power_price_usd_per_kwh,
            "exergy": power["usd_per_hour"] / power["exergy_kw"],
            "lost_power": 1000 * cost / (watts - fs.field.electricity.value) / self.discounted_hours(money),
        }

    def solved_ledger(self, money: Ledger) -> Ledger:
        if not self.is_selling or (split := self.inputs.cycle.cost_split) == "credit":
            return money
        return self._with_sales(money, self._power_prices(money)[split] * m.value(self.kwh_sold_per_year))

    def economics(self, money: Ledger) -> dict[str, Any]:
        if not self.is_selling:
            return {}
        hours, power, prices = self.discounted_hours(money), m.value(self.kwh_sold_per_year), self._power_prices(money)
        per_year = sum(self.unit_costs(money).values()) / hours * 8760 * self.inputs.finance.availability
        splits = {
            name: {"lcow": (per_year - price * power) / money.water_per_year, "lcoe": price}
            for name, price in prices.items()
        }
        streams = {row["stream"]: row["usd_per_gj"] for row in self.exergy_tables(money)["exergy_by_stream"]}
        maker = self.plant.makers[0].unit
        return {
            "lcoe": prices[self.inputs.cycle.cost_split],
            "levelised_cost_per_year": per_year,
            "cost_split": splits,
            "water_usd_per_gj": streams[f"{maker.local_name}.{maker.product_port}"],
            "power_usd_per_gj": streams["turbine.power"],
        }

    def warnings(self) -> list[str]:
        if not self.plant.optimised or not self.is_selling:
            return []
        prices, split = self._power_prices(self.plant.ledger.mapped(m.value)), self.inputs.cycle.cost_split
        if prices["credit"] > prices["lost_power"]:
            effect = "subsidises the water."
        elif self.inputs.demand.net_power_kw is None:
            effect = "burdens the water, and the optimum makes little of it."
        else:
            running = self.fs.boiler.capacity_factor.value
            effect = f"burdens the water. The power is promised only at full load, and the mean load is {running:.0%}."
        cost, price = prices["lost_power"], prices["credit"]
        notes = [f"Power costs {cost:.3f} USD/kWh to make and sells for {price:g}, so it {effect}"]
        if split != "credit":
            notes.append(f"The design is the best under the credit, and is then costed by {split}.")
        return notes

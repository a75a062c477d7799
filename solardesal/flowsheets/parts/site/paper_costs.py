"""The papers' own cost bases, as parts that `cost.basis` switches on."""

from typing import TYPE_CHECKING, Any

from solardesal.costing import soliman2021, zheng2020
from solardesal.errors import InputError
from solardesal.flowsheets.assembly.part import Part, Stage
from solardesal.flowsheets.inputs import Inputs
from solardesal.property_packages.algebra import unit
from solardesal.settings import Section

if TYPE_CHECKING:
    from solardesal.costing.ledger import Ledger

_UNPRICED = ("demand.reliability", "demand.lift_m", "feed.lift_m", "power.off_grid", "power.price_", "heat.")


class PaperCosts(Part):
    stage = Stage.MONEY

    @property
    def is_chosen(self) -> bool:
        return self.inputs.cost.basis == self.paper

    def prices_the_plant(self) -> bool:
        raise NotImplementedError

    def finish(self) -> None:
        """Any equipment that the paper does not price would be free."""
        is_plain = len(self.plant.makers) == 1 and not any(part.components() for part in self.plant.parts)
        if self.is_chosen and not (is_plain and self.prices_the_plant()):
            raise InputError(f"cost.basis {self.paper} has no prices for some of this plant. Use the default basis.")

    def check(self, inputs: Any) -> None:
        if inputs.cost.basis == self.paper:
            if hasattr(inputs, "backup") and inputs.backup.enabled:
                raise InputError(f"cost.basis {self.paper} has no price for fuel. Drop it, or backup.enabled.")
            inputs.require_unset(*_UNPRICED, because=f"while cost.basis is {self.paper}, which has no price for it")


class ZhengCosts(PaperCosts):
    """The costs of Zheng and Hatzell (2020), for a distiller on a field and a store."""

    paper = "zheng2020"

    def prices_the_plant(self) -> bool:
        return self.plant.block is None and self.plant.makers[0].heat_from is not None

    def sections(self) -> dict[str, type[Section]]:
        return {"zheng": zheng2020.Prices}

    def check(self, inputs: Inputs) -> None:
        super().check(inputs)
        if inputs.cost.basis == "default":
            inputs.require_unset("zheng.", because="until cost.basis is zheng2020")

    def ledger(self) -> "Ledger | None":
        if not self.is_chosen:
            return None
        plant, fs, inputs, finance = self.plant, self.fs, self.inputs, self.inputs.finance
        maker, on_pv = plant.makers[0].unit, inputs.power.source == "pv"
        sizes = zheng2020.Sizes(
            scale=plant.demand_in_service,
            operating_days=365 * finance.availability,
            nameplate_m3_per_day=maker.capacity / unit("m**3/day"),
            collector_m2=fs.field.aperture_area / unit("m**2"),
            storage_kwh=fs.storage.energy_capacity / unit("J") / 3.6e6,
            pv_m2=fs.pv.peak_power / unit("W") / 1000 / inputs.zheng.pv_efficiency if on_pv else 0.0,
            grid_kwh_per_m3=0.0 if on_pv else fs.account.total_use / unit("W") * 0.024 / plant.demand_in_service,
            feed_per_product=1 / maker.recovery,
        )
        return zheng2020.ledger(sizes, inputs.zheng, finance.discount_rate, finance.price_escalation)

    def begin(self) -> None:
        if self.is_chosen and not self.plant.meets_demand:
            raise InputError(
                "cost.basis zheng2020 scales costs by the demand. Leave the aperture or the nameplate free."
            )

    def economics(self, money: "Ledger") -> dict[str, Any]:
        if not self.is_chosen:
            return {}
        years, price = self.inputs.finance.lifetime_years, self.inputs.finance.water_price
        ratio = {} if price is None else {"income_to_cost_ratio": price / money.break_even_price(years)}
        return {"sdwpc": zheng2020.sdwpc(money, years), **ratio}


class SolimanCosts(PaperCosts):
    """The costs of Soliman et al. (2021), for a cycle whose exhaust heats an MED."""

    paper = "soliman2021"

    def prices_the_plant(self) -> bool:
        return (self.plant.makers[0].name, self.plant.makers[0].heat_from) == ("med", "cycle")

    def ledger(self) -> "Ledger | None":
        if not self.is_chosen:
            return None
        fs, terms, watts = self.fs, self.inputs.finance, unit("W")
        store, recuperator = fs.component("storage"), fs.component("recuperator")
        sizes = {
            "field": fs.field.aperture_area / unit("m**2"),
            **({} if store is None else {"storage": store.volume / unit("m**3")}),
            "boiler": fs.boiler.area / unit("m**2"),
            "turbine": fs.turbine.rated_power / watts / 1000,
            "pump": fs.pump.electricity / fs.pump.capacity_factor / watts / 1000,
            **({} if recuperator is None else {"recuperator": recuperator.area / unit("m**2")}),
            "med": fs.med.capacity / unit("m**3/day"),
        }
        water = 365 * terms.availability * self.plant.product / unit("m**3/day")
        return soliman2021.ledger(sizes, water, terms.discount_rate, terms.price_escalation)

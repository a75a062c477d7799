"""The surrogate through which a year of hours enters a flowsheet's equations."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.environ import exp, units, value

from solardesal.aliases import Expr
from solardesal.dispatch.components import ELECTRICITY, HEAT, WATER, Amount, Bus, Generator, Source, Store
from solardesal.dispatch.variants import Totals
from solardesal.flowsheets.assembly.connections import as_flow
from solardesal.flowsheets.assembly.coordinates import RATED_WATER
from solardesal.flowsheets.assembly.plant_year import PlantYear
from solardesal.flowsheets.assembly.replay import replayed_year
from solardesal.flowsheets.assembly.screen import Runs, Screen
from solardesal.unit_models.base import guess
from solardesal.unit_models.year_fit import YearFit

if TYPE_CHECKING:
    from solardesal.flowsheets.assembly.hourly_account import HourlyAccountData

_SMOOTHING = 1e-3  # the most by which smoothed hours may stand in for the true ones
_BLUR_STEPS = np.linspace(-1, 1, 8)
_SHUFFLED = [2, 7, 1, 4, 3, 6, 0, 5]  # so that the sources' steps do not rise with the stores'
_STENCIL_TOLERANCE = 1e-3  # of the last step towards a firm yield, whose error is far smaller than that step
_UNSCALED = dict.fromkeys(Bus, 1.0)
_FIRM = "firm yield"


class YearSurrogate:
    """Gives an account its `year_fit`, which ties the variables that only the hours can tell to the account's ratios.

    Mean loads and the firm yield are positive, and are fitted as they are. Any other output may pass through zero, and
    is fitted as its ratio to its bus's rated load.
    """

    def __init__(self, account: "HourlyAccountData") -> None:
        self._account = account
        self._positive = {load.name: load.running for load in account.loads}
        self._signed = self._signed_outputs()
        for variable, _ in self._signed.values():
            variable.setlb(None)
        fit = account.year_fit = YearFit()
        fit.is_shared, fit.has_cliffs, fit.screen = True, account.has_cliffs, self._screen
        if account.config.tank is not None:
            self._positive[_FIRM] = account.firm_yield
            fit.is_rough, fit.promised = True, len(self._positive) - 1
        for variable in (*self._positive.values(), *(variable for variable, _ in self._signed.values())):
            variable.unfix()
        fit.define(
            self._smooth,
            [ratio.coordinate for ratio in account.ratios.values()],
            [*self._positive.values(), *(exp(variable / scale) for variable, scale in self._signed.values())],
            exact=self._exact,
            shortfall=self._shortfall,
            sample=self._sample,
            short=f"the demand: {self._causes() or 'these sizes cannot make enough water'}",
            over="the demand exactly: these sizes make more water than is asked for",
        )

    def _signed_outputs(self) -> dict[str, tuple[Expr, Expr]]:
        """By name, a variable and what it is measured against. `_measured` gives the same."""
        account, found = self._account, {}
        for item in (item for item in account.all_of(Generator) if item.output is not None and not item.meter):
            if (own := units.get_units(item.output)) is None or str(own) == "dimensionless":  # a share of the load
                found[f"{item.name} output"] = item.output, 1
            else:
                found[f"{item.name} output"] = item.output, account.rated(item.bus) * own / as_flow(item, 1 * own)
        if (grid := account.meter) is not None:
            flows = {
                "extra use": account.extra_use,
                f"{grid.name} output": grid.output if account.makes_power else None,
            }
            flows[f"{grid.name} output_premium"] = grid.meter.import_premium
            flows[f"{grid.name} export_premium"] = grid.meter.export_premium
            found |= {name: (flow, account.rated_power) for name, flow in flows.items() if flow is not None}
        if (other := account.component("other_water")) is not None:
            found["other water"] = other, account.rated_water
        return found

    def _causes(self) -> str:
        account, causes = self._account, []
        for bus, word in [(HEAT, "heat"), *[(ELECTRICITY, "power")] * account.is_off_grid]:
            if names := [item.name for kind in (Source, Store) for item in account.all_of(kind, bus)]:
                causes.append(f"the {' and the '.join(names)} cannot supply enough {word}")
        return ", or ".join(causes)

    def at(self, point: Sequence[Amount]) -> PlantYear:
        """The plant at these coordinates, which are numbers or columns."""
        pairs = zip(self._account.ratios.items(), point, strict=True)
        return PlantYear(self._account, {name: ratio.at(number) for (name, ratio), number in pairs}, _UNSCALED)

    def _smooth(self, *point: float) -> list[float]:
        return self._sample([point])[0]

    def _sample(self, points: Any, is_smooth: bool = True) -> list[list[float]]:
        """The outputs at each point."""
        account, plant = self._account, self.at(list(np.array(points).T[:, :, None]))
        variants = plant.year(is_smooth).variants(len(points))
        found = self._measured(plant, totals := variants.totals()) | {_FIRM: np.ones((len(points), 1))}
        if _FIRM in self._positive and account.is_enforced:
            tolerance = _STENCIL_TOLERANCE if len(points) > 1 else 1e-4 if is_smooth else 1e-5
            # The yield is in proportion to the plant's size, so samples that differ only in that share one search.
            shapes = np.delete(points, place := list(account.ratios).index(RATED_WATER), axis=1)
            sizes, seen = np.exp(np.array(points)[:, place]), dict[bytes, int]()
            like = np.array([seen.setdefault(shape.tobytes(), row) for row, shape in enumerate(shapes)])
            yields = variants.firm_yields(account.reliability.value, totals, tolerance, np.array([*seen.values()]))
            found[_FIRM] = yields[np.searchsorted([*seen.values()], like)] * (sizes / sizes[like])[:, None]
        return self._outputs(found).tolist()

    def _outputs(self, found: dict[str, np.ndarray]) -> np.ndarray:
        # No mean load may be under 0.001. An optimiser would take that for nothing, were the first maker given it too.
        floors = [1e-3 if place or self._account.year_fit.is_flat else 1e-6 for place in range(len(self._positive))]
        positive = [np.maximum(found[name], floor) for name, floor in zip(self._positive, floors, strict=True)]
        return np.hstack(positive + [np.exp(found[name]) for name in self._signed])

    def _screen(self) -> Screen:
        return Screen(self._account)

    def true_outputs(self, points: np.ndarray) -> Runs:
        account, plant, count = self._account, self.at(list(points.T[:, :, None])), len(points)
        found = self._measured(plant, totals := plant.year().variants(count).totals()) | {_FIRM: np.ones((count, 1))}
        overuse = np.zeros((count, 1))
        for item in (item for item in account.all_of(Generator) if item.most_share is not None):
            name, most = f"{item.name} output", value(item.most_share)
            used = sum(plant.shares_of(load.name)[item.bus] * found[load.name] for load in account.loads)
            overuse += np.maximum(found[name] / np.maximum(used, 1e-6) - most, 0.0)
            if (
                self._share_now(item) > most - 1e-3
            ):  # the output's price then holds the limit's, which less of it does not save
                found[name] = np.maximum(found[name], most * used)
        water = np.maximum(totals.water_made / plant.rated[WATER], 1e-6)
        return Runs(np.log(self._outputs(found)), water.ravel(), overuse.ravel())

    def _share_now(self, item: Generator) -> float:
        (output, scale), plant = self._signed[f"{item.name} output"], self.at(self._account.year_fit.point())
        used = sum(plant.shares_of(load.name)[item.bus] * value(load.running) for load in self._account.loads)
        return value(output / scale) / max(used, 1e-6)

    def _exact(self, *point: float) -> list[float]:
        """A reliability is a promise about the true hours. Without one, the smooth year serves wherever it is within
        0.1 % of the true one, so that the cost does not jump with each start. It is averaged over slightly different
        sizes, which irons out the ripples that are left."""
        account = self._account
        exact = np.array(self._sample([point], is_smooth=False)[0])
        if account.config.tank is not None:
            return exact.tolist()
        here, stores = np.array(point), {item.name for item in account.all_of(Store)}
        widths = np.minimum([ratio.axis.blur for ratio in account.ratios.values()], here - account.year_fit.lowest)
        steps = np.array([_BLUR_STEPS if name in stores else _BLUR_STEPS[_SHUFFLED] for name in account.ratios])
        smooth = np.mean(self._sample(here + steps.T * widths), axis=0) if widths.any() else self._smooth(*point)
        return np.clip(smooth, exact * (1 - _SMOOTHING), exact * (1 + _SMOOTHING)).tolist()

    def _measured(self, plant: PlantYear, run: Totals) -> dict[str, np.ndarray]:
        """The means of runs. A maker's mean load is that which gives its water at the rates of the flowsheet."""
        account, found, steady = self._account, {}, 0.0  # `steady` is the net use that the flowsheet itself counts
        for load in account.loads:
            factors = account.months.get((load.name, "made" if load is account.block else "water"), 1.0)
            found[load.name] = (run.load[load.name] * factors).sum(axis=1, keepdims=True)
            rates = plant.full_load(load)
            steady = steady + (rates["power"] - rates["made"]) * found[load.name]
        for item in account.all_of(Generator):
            found |= {f"{item.name} {kind}": x / plant.rated[item.bus] for kind, x in run.generators[item.name].items()}
        found["other water"] = (run.delivered - run.water_made) / plant.rated[WATER]
        if account.meter is not None:
            for sign, items in ((1, account.demands_for_power), (-1, account.all_of(Source, ELECTRICITY))):
                steady = steady + sign * sum(plant.flow(item.name, ELECTRICITY) for item in items)
            flows = (run.generators[item.name] for item in account.all_of(Generator, ELECTRICITY))
            found["extra use"] = sum(flow["output"] - flow["exported"] for flow in flows) - steady
        return found

    def _shortfall(self) -> float:
        """If the replayed hours miss the reliability, the logarithm by which the firm yield is overstated."""
        account = self._account
        if not account.is_enforced:
            return 0.0
        year, wanted = replayed_year(account), account.reliability.value
        hours = year.run()
        if hours.served(WATER).sum() >= (wanted - 1e-12) * hours.used[WATER].sum():
            return 0.0
        return max(math.log(account.firm_yield.value / year.firm_yield(wanted)), 1e-9)

    def estimate(self) -> None:
        """Start the outputs from one run at the current sizes. With a tank, that is a run at the firm yield."""
        account = self._account
        plant = self.at(account.year_fit.point())
        year = plant.year(is_smooth=True)
        if (tank := account.config.tank) is not None and account.is_enforced:
            if not tank.volume.fixed:  # a dark winter needs a seasonal tank, and a start without one is hopeless
                year, larger = year.with_workable_stores(account.reliability.value)
                guess(tank.volume, larger * tank.volume.value)
            year = year.with_demand(year.firm_yield(account.reliability.value, tolerance=0.01))
        found = self._measured(plant, year.variants().totals())
        for load in account.loads:
            guess(load.running, max(found[load.name].item(), 0.05))
        for name, (variable, scale) in self._signed.items():
            guess(variable, found[name].item() * value(scale))

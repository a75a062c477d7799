"""The inputs of the plants, each defined once with its unit, default and range. Nothing heavy is imported here."""

import functools
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self

from pydantic import PrivateAttr, create_model

from solardesal.costing.currency import in_dollars, without_twins
from solardesal.costing.defaults import BY_KEY, costs_of
from solardesal.costing.terms import Finance, Project
from solardesal.errors import InputError
from solardesal.flowsheets.input_files import FILES, DemandFile, checksum_of, means_in_files, with_text_paths
from solardesal.flowsheets.price_checks import check_money
from solardesal.settings import Section, series, setting
from solardesal.weather.inputs import WeatherInputs

if TYPE_CHECKING:
    import numpy as np


_MONEY = ("finance.", "project.")
_COST_YEAR = ("finance.cost_year", "finance.cost_index")
_BUILT_IN = (
    "finance.availability",
    *_COST_YEAR,
    "project.max_land_m2",
    "project.max_co2_kg_per_m3",
    "project.max_capital",
)
_SEA, _SEASONS = "feed.temperature_c", "feed.monthly_temperature_c"
_REPLACES = {
    _SEA: (_SEASONS,),
    _SEASONS: (_SEA,),
    "demand.file": ("demand.monthly",),
    "demand.monthly": ("demand.file", "demand.column"),
    "power.price_file": ("power.price_factors",),
    "power.price_factors": ("power.price_file", "power.price_column", "power.price_usd_per_currency"),
}


def decision(description: str, low: float, high: float) -> Any:
    """An input that pins a decision. The range is also the one the optimiser searches."""
    return setting(None, description, low, high)


def cost_section(*groups: str, paper: str | None = None, **defaults: float) -> Any:
    """The `cost.` inputs for these groups of the cost table. `paper` names another basis that may be chosen."""
    fields: dict[str, Any] = {
        cost.key: (
            float | None if cost.flattens else float,
            setting(defaults.get(cost.key, cost.default), cost.description, cost.low, cost.high),
        )
        for cost in costs_of("plant", *groups)
    }
    if paper:
        fields["basis"] = (
            Literal["default", paper],
            setting("default", "Whether prices come from the default cost table or from a paper's own costs"),
        )
    return create_model("Costs", __base__=Section, **fields)


class Demand(DemandFile):
    capacity_m3_per_day: float = setting(1000.0, "Mean daily demand for water over the year", 0.01, 2e6)
    reliability: float | None = setting(
        None,
        "Share of the year's demand, by volume, to serve on time; if not given, only the yearly total is met",
        0.1,
        1,
    )
    monthly: tuple[float, ...] | None = series("Relative daily demand in each month, from January", 0, 1e9, 12)
    lift_m: float = setting(0.0, "Height to which the product is pumped, including the pipe's friction", 0, 5000)

    def shape(self, hours: int = 8760, utc_offset_h: float | None = None) -> "np.ndarray":
        """Each hour's demand over the mean, year after year, at a site with this standard time."""
        import numpy as np

        from solardesal.dispatch.months import MONTH_OF_HOUR

        year = self.table(utc_offset_h).hourly_m3 if self.file else np.array(self.monthly or [1.0] * 12)[MONTH_OF_HOUR]
        return np.resize(year / year.mean(), hours)

    def warnings(self, utc_offset_h: float | None = None) -> list[str]:
        return [] if self.file is None else list(self.table(utc_offset_h).warnings)


class Feed(Section):
    salinity_g_per_kg: float = setting(35.0, "Salinity of the seawater or the well water", 1, 100)
    temperature_c: float = setting(25.0, "Temperature of the feed, all year", 2, 45)
    monthly_temperature_c: tuple[float, ...] | None = series(
        "Temperature of the feed in each month; the plant is then designed for the warmest", 2, 45, 12
    )
    lift_m: float = setting(0.0, "Depth from which the feed is pumped, as from a well", 0, 2000)


class _Sea(Section):
    feed: Feed = Feed()


class _Money(Section):
    finance: Finance = Finance()


class FootprintLimits(Project):
    max_land_m2: float | None = setting(None, "Largest area of land that the plant may take", 1, 1e11)
    max_co2_kg_per_m3: float | None = setting(None, "Largest emission of CO2 allowed for each m3 of water", -100, 1000)
    max_capital: float | None = setting(
        None, "Most capital that the project may take, in USD, before any grant", 1, 1e13
    )
    title: str | None = setting(None, "Title of the project, which heads its reports")
    site_name: str | None = setting(None, "Name of the site, as its reports give it")


def merged(saved: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Saved inputs with changes laid over them. A change also replaces the saved inputs that it stands in for."""
    dropped = {other for key, others in _REPLACES.items() if changes.get(key) is not None for other in others}
    for file, mean in FILES.items():  # a new file gives a new mean
        if changes.get(file) and mean in saved and mean in means_in_files({**saved, **changes}):
            dropped.add(mean)
    return {key: entry for key, entry in without_twins(saved, changes).items() if key not in dropped} | dict(changes)


class Origin(NamedTuple):
    """Where a case's inputs came from.

    Args:
        derived: the inputs that were not given, with the values that they took. Unset ones are left out.
        local_prices: the prices that were given in another currency, under their own keys.
        checksums: of each file that an input names, by that input's key.
    """

    derived: dict[str, Any]
    local_prices: dict[str, Any]
    checksums: dict[str, str]

    def chosen_among(self, inputs: Mapping[str, Any]) -> dict[str, Any]:
        """Those that were given, or have been changed since."""
        chosen = {key: entry for key, entry in inputs.items() if entry not in (None, self.derived.get(key))}
        return without_twins(self.local_prices, chosen) | chosen


@functools.lru_cache(64)
def _default_costs(kind: type[Section], index_ratio: float) -> dict[str, Any]:
    return {
        f"cost.{key}": field.default and field.default * (index_ratio if BY_KEY[key].follows_index else 1)
        for key, field in kind.model_fields.items()
        if key in BY_KEY
    }


class Inputs(Section):
    """What every plant takes. A plant adds its own sections, `design` and `cost` among them."""

    objective: Literal["lcow", "payback"] = setting(
        "lcow", "What the optimiser minimises: the levelised cost of water, or the payback time"
    )
    weather: WeatherInputs = WeatherInputs()
    demand: Demand = Demand()
    feed: Feed = Feed()
    finance: Finance = Finance()
    project: FootprintLimits = FootprintLimits()
    design: Any = Section()
    cost: Any = Section()
    _origin: Origin = PrivateAttr(Origin({}, {}, {}))

    @classmethod
    def parse(cls, given: Mapping[str, Any]) -> Self:
        """Costs that are not given are converted to `finance.cost_year`, and those in another currency to dollars."""
        chosen, given = given, in_dollars(cls._with_implied(given), (key for key, _ in cls.fields()))
        ratio = _Money.parse({key: given[key] for key in _COST_YEAR if key in given}).finance.index_ratio
        implied = {} if ratio == 1 else cls.default_costs(ratio)
        if "cost.basis" in given and given["cost.basis"] != "default":  # a paper's prices are its whole cost
            implied["project.engineering_share"] = 0.0
        inputs = super().parse(implied | given)
        found = inputs.flat()
        local = {key: float(price) for key, price in chosen.items() if key not in found}
        # A price that is given both ways is taken in the case's currency.
        chosen = {key: x for key, x in chosen.items() if not local or without_twins(chosen, {key: x}) == dict(chosen)}
        inputs._origin = Origin(
            {key: entry for key, entry in found.items() if key not in chosen and entry is not None},
            local,
            {key: checksum_of(found[key]) for key in FILES if found.get(key)},
        )
        return inputs

    def __eq__(self, other: object) -> bool:
        """By their values, wherever those came from."""
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(tuple(vars(self).values()))

    @property
    def origin(self) -> Origin:
        return self._origin

    def chosen(self) -> dict[str, Any]:
        """The inputs that were given. Lay changes over these, not over `flat`, so that what follows is derived anew."""
        return self._origin.chosen_among(self.flat())

    @classmethod
    def default_costs(cls, index_ratio: float = 1.0) -> dict[str, Any]:
        """The default of each `cost.` input that is in the cost table, with the plant cost index applied."""
        kind: type = type(cls.model_fields["cost"].default)
        return dict(_default_costs(kind, index_ratio))

    def costs_used(self) -> list[str] | None:
        """The keys of the cost table whose equipment this case builds, or None if only its model can tell."""
        return None

    @classmethod
    def _with_implied(cls, given: Mapping[str, Any]) -> Mapping[str, Any]:
        """The warmest month is the design's sea, and a file of demand or prices gives their mean unless that is set."""
        if isinstance(sizes := next((key for key in given if str(key).startswith("equipment.")), None), str):
            raise InputError(f"{sizes} describes a plant that exists. Use rate for it, or pin a design. input.")
        if given.get(_SEASONS) is not None:
            warmest = max(_Sea.parse({_SEASONS: given[_SEASONS]}).feed.monthly_temperature_c or ())
            if _Sea.parse({_SEA: given.get(_SEA, warmest)}).feed.temperature_c not in (warmest, Feed().temperature_c):
                raise InputError(f"{_SEA} and {_SEASONS} are both set. Give one of them.")
            given = {**given, _SEA: warmest}
        return means_in_files(given) | with_text_paths(given)

    @property
    def is_off_grid(self) -> bool:
        power = getattr(self, "power", None)
        chosen = getattr(power, "off_grid", None)
        return getattr(power, "supply", None) == "battery" if chosen is None else chosen

    def terms(self) -> dict[str, Any]:
        """The inputs other than the cost table's, whose values a built model holds as variables."""
        return {key: entry for key, entry in self.flat().items() if not key.startswith("cost.") or key == "cost.basis"}

    def structure(self) -> dict[str, Any]:
        """The inputs other than money: those for which a model is built."""
        terms, project = self.terms(), self.project
        built_in = [*_BUILT_IN, *["project.land_margin"] * (project.max_land_m2 is not None)]
        if project.max_co2_kg_per_m3 is not None:
            built_in += ["finance.lifetime_years", *(key for key in terms if "_kg_co2_" in key)]
        kept = {key: entry for key, entry in terms.items() if key in built_in or not key.startswith(_MONEY)}
        kept |= {f"{key} checksum": self._origin.checksums.get(key) for key in FILES}
        # What only multiplies a price of zero is taken off the model.
        return kept | {"cost.zeros": [key for key, price in self.cost if price == 0]}

    def same_model(self, other: "Inputs", but: tuple[str, ...] = ()) -> bool:
        """Whether the two differ only in money, or in keys that start with `but`, so that one model serves both."""
        ours, theirs = self.structure(), other.structure()
        return all(ours[key] == theirs[key] or key.startswith(but) for key in ours)

    def check(self) -> None:
        if self.demand.file is not None:
            self.require_unset("demand.monthly", because="while demand.file gives the demand's shape")
        else:
            self.require_unset("demand.column", because="without demand.file")
        if self.demand.monthly is not None and not any(self.demand.monthly):
            raise InputError("demand.monthly is zero in every month. Give at least one month a demand.")
        check_money(self)

"""Results of 0.1.0 and 0.2.0 hold every input, and do not say which the user chose. Nothing heavy is imported here."""

import contextlib
from collections.abc import Mapping
from typing import Any

from solardesal.compat.old_defaults import RECORDED, defaults_of
from solardesal.costing.defaults import BY_KEY, COST_YEAR, PLANT_COST_INDEX
from solardesal.errors import InputError
from solardesal.flowsheets.catalogue import OURS, find_plant
from solardesal.flowsheets.inputs import Demand
from solardesal.flowsheets.price_checks import first_default, is_same, without_unused
from solardesal.release import FIRST_VERSION


def derived_in(plant: str, saved: Mapping[str, Any], release: str) -> dict[str, Any]:
    """The saved inputs that are taken not to have been chosen, because that release would have derived the same."""
    own = {key: field.default for key, field in find_plant(plant).inputs.fields()}
    recorded = defaults_of(release if release in RECORDED else RECORDED[-1], plant)
    usual = own | recorded if plant in OURS or release == FIRST_VERSION else own
    year, index = saved.get("finance.cost_year"), saved.get("finance.cost_index")
    index = index if isinstance(index, float) else PLANT_COST_INDEX.get(year if isinstance(year, int) else 0)
    ratio = (index or PLANT_COST_INDEX[COST_YEAR]) / PLANT_COST_INDEX[COST_YEAR]
    for key in (key for key in usual if key.startswith("cost.") and usual[key]):
        if release == FIRST_VERSION and "usd" in key:
            usual[key] = first_default(key, ratio)
        elif (cost := BY_KEY.get(key.removeprefix("cost."))) is not None and cost.follows_index:
            usual[key] *= ratio
    if release != FIRST_VERSION:
        usual |= _implied(saved)
    return {key: entry for key, entry in saved.items() if key in own and is_same(entry, usual[key])}


def _implied(saved: Mapping[str, Any]) -> dict[str, Any]:
    """What 0.2.0 worked out from other inputs."""
    implied: dict[str, Any] = {}
    if saved.get("cost.basis", "default") != "default":
        implied["project.engineering_share"] = 0.0
    if saved.get("feed.monthly_temperature_c"):
        implied["feed.temperature_c"] = saved.get("feed.temperature_c")
    if isinstance(file := saved.get("demand.file"), str):
        implied["demand.capacity_m3_per_day"] = None
        with contextlib.suppress(InputError):
            implied["demand.capacity_m3_per_day"] = 24 * float(Demand(file=file).table().hourly_m3.mean())
    return implied


def accepted_today(plant: str, chosen: Mapping[str, Any], release: str, is_built: bool) -> dict[str, Any]:
    """0.1.0 took prices that had no effect, which are now refused. Its cycles had no feed heaters or reheat."""
    if release != FIRST_VERSION:
        return dict(chosen)
    kind = find_plant(plant).inputs
    layout = {key: 0 for key, _ in kind.fields() if is_built and key in ("design.feed_heaters", "design.reheats")}
    return layout | without_unused(kind, chosen)

"""What a water maker must provide, with an error that names whatever is missing or in the wrong unit."""

from typing import Any

from pyomo.core.expr.visitor import identify_variables
from pyomo.environ import Constraint, units

from solardesal.errors import InputError
from solardesal.property_packages.algebra import unit
from solardesal.unit_models.base import SolarDesalUnitData
from solardesal.unit_models.water.water_maker import WaterMakerData

_QUANTITIES = {
    "capacity": ("m**3/day", "its nameplate"),
    "capacity_factor": ("", "its mean output over its nameplate"),
    "flow_vol_product": ("m**3/day", "its mean output"),
    "recovery": ("", "its product over its feed"),
    "electricity": ("W", "its mean use of electricity"),
}
_HEAT = {"heat_duty": ("W", "its heat at the nameplate")}


def maker_faults(maker: Any, is_heated: bool) -> list[str]:
    """What stops a built unit from serving as a plant's water maker."""
    if not isinstance(maker, WaterMakerData):
        return ["it is not built on WaterMakerData; subclass that, or HeatedWaterMakerData"]
    faults = []
    for name, (measure, meaning) in (_QUANTITIES | (_HEAT if is_heated else {})).items():
        if (item := maker.component(name)) is None:
            faults.append(f"it has no `{name}`, {meaning} in {measure or 'no unit'}")
        elif str(found := units.get_units(item)) != str(units.get_units(1 * unit(measure))):
            faults.append(f"its `{name}`, {meaning}, is in {found} and must be in {measure or 'no unit'}")
    if faults:
        return faults
    if is_heated != (maker.component("heating_inlet") is not None):
        return ["it has no heating ports" if is_heated else "it has heating ports, so its part needs heat='supply'"]

    rows = list(maker.component_data_objects(Constraint, active=True, descend_into=False))
    in_row = [{id(item) for item in identify_variables(row.body)} for row in rows]

    def equations_with(*items: Any) -> int:
        return sum({*map(id, items)} <= found for found in in_row)

    if not maker.electricity.fixed and not equations_with(maker.electricity):
        faults.append("no equation sets its `electricity`; write one, or fix it at zero")
    if is_heated and equations_with(maker.heat_duty) < 2:
        faults.append("no equation ties its `heat_duty` to its output")
    if not equations_with(maker.product_flow):
        faults.append("no equation sets the flow at its product port; call `add_outlets` in `build`")
    if type(maker).estimate is SolarDesalUnitData.estimate:
        faults.append("it has no `estimate`, which sets its starting values")
    if not hasattr(maker, "default_costing_method"):
        faults.append("it has no `default_costing_method`")
    return faults


def require_maker(maker: Any, is_heated: bool) -> None:
    if faults := maker_faults(maker, is_heated):
        raise InputError(f"{maker.local_name} cannot serve as a water maker: {'; '.join(faults)}.")

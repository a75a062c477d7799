"""What every unit model shares: configuration, ports, initialisation and reports."""

import contextlib
import copyreg
from collections.abc import Iterable, Mapping
from typing import Any

import idaes.logger
from idaes.core import UnitModelBlockData
from idaes.core.util.config import is_physical_parameter_block
from idaes.core.util.exceptions import ConfigurationError, InitializationError
from idaes.core.util.tables import create_stream_table_dataframe
from pyomo.common.config import ConfigValue
from pyomo.environ import Constraint, Var
from pyomo.network import Port

from solardesal.dispatch.components import Component
from solardesal.errors import SolveError
from solardesal.property_packages.algebra import unit
from solardesal.solver import Ipopt
from solardesal.solver.evaluation import number_of
from solardesal.solver.scaling import scale_from_values
from solardesal.unit_models.build_log import quieten_our_errors
from solardesal.unit_models.equipment import Control, Equipment
from solardesal.unit_models.limits import limits_of, margin

POSITIVE = (0, None)

# WaterTAP indexes some parameters by a view of a dictionary's keys, which Pyomo fails to copy when it clones a model.
copyreg.pickle(type({}.keys()), lambda keys: (list, (list(keys),)))  # type: ignore[arg-type, return-value]
quieten_our_errors()


def package_option(description: str) -> ConfigValue:
    return ConfigValue(domain=is_physical_parameter_block, description=description)


def variable(units: str, doc: str, start: Any, *index: Any, bounds: Any = POSITIVE) -> Var:
    """A variable, with its units as text such as "kg/s"."""
    return Var(*index, initialize=start, bounds=bounds, units=unit(units), doc=doc)


def parameter(units: str, doc: str, default: Any, *index: Any, bounds: Any = POSITIVE) -> Var:
    """A variable that starts fixed at its default."""
    fixed = variable(units, doc, default, *index, bounds=bounds)
    fixed.construct()
    fixed.fix()
    return fixed


def guess(target: Any, number: Any) -> None:
    """Give a variable a starting value, unless it is fixed."""
    if not target.fixed:
        target.set_value(float(number_of(number)), skip_validation=True)


def guess_all(targets: Any, numbers: Iterable[float]) -> None:
    """`guess` for each entry of an indexed variable, in order."""
    for target, number in zip(targets.values(), numbers, strict=False):
        guess(target, float(number))


def evaluate(*constraints: Any) -> None:
    """Start the variable on the left of each `variable == expression` constraint at its expression's value."""
    for constraint in constraints:
        for row in constraint.values():
            left, right = row.expr.args
            if hasattr(left, "is_variable_type") and left.is_variable_type():
                guess(left, right)


class SolarDesalUnitData(UnitModelBlockData):
    """A steady unit whose ports carry mean flows over the time the plant is in service.

    A unit supplies its variables and equations in `build`, starting values in `estimate`, and in `specifications`
    the variables that are usually fixed. Scaling and initialisation follow from those.
    """

    CONFIG = UnitModelBlockData.CONFIG()
    CONFIG.declare("property_package", package_option("The property package of the main stream"))
    CONFIG.declare("property_package_args", ConfigValue({}, dict, "Arguments for that package's state blocks"))

    #: The variables and expressions that `report` shows.
    reported: tuple[str, ...] = ()
    #: False for a unit that is built for one sea, and keeps to the warmest month's all year.
    follows_the_sea = True

    def build(self) -> None:
        super().build()
        if self.config.dynamic or len(self.flowsheet().time) != 1:
            raise ConfigurationError(f"{self.name} is a steady model. Use FlowsheetBlock(dynamic=False).")
        self._inlets: dict[str, Any] = {}
        self._outlets: dict[str, Any] = {}

    def add_component(self, name: str, val: Any) -> None:
        """A unit that has `electricity`, its mean use in W, gets the port `power_inlet` for it."""
        super().add_component(name, val)
        if name == "electricity":
            self.power_inlet = Port(initialize={"power": val})

    def add_stream(self, port: str, state: str, inlet: bool, option: str = "property_package", **arguments: Any) -> Any:
        """Add a state block and its port, and return the state."""
        if (package := self.config[option]) is None:
            raise ConfigurationError(f"{self.name} has no {option}. Pass one when you create the unit.")
        time, arguments = self.flowsheet().time, arguments | getattr(self.config, f"{option}_args", {})
        self.add_component(state, package.build_state_block(time, defined_state=inlet, **arguments))
        self.add_port(port, self.component(state))
        streams = self._inlets if inlet else self._outlets
        streams[port] = self.component(state)[time.first()]
        return streams[port]

    def estimate(self) -> None:
        """Set starting values from the specified ones, without a solver."""
        raise NotImplementedError

    def forget_estimate(self) -> None:
        """Drop anything that `estimate` remembers, since the variables have been put back as they were built."""

    def specifications(self) -> Iterable[Any]:
        """Variables to hold while initialising, most usual first; only as many are held as the unit needs."""
        raise NotImplementedError

    def bus_components(self) -> list[Component]:
        """What it is in the hourly dispatch, if it is a source, a store or a generator."""
        return []

    def equipment(self) -> list[Equipment]:
        """What is built, and so is held when the unit is rated."""
        return []

    def controls(self) -> list[Control]:
        """What the operator holds when the unit is rated, and what gives way to keep a limit."""
        return []

    def hold_design_point(self) -> None:
        """Switch from design equations to off-design ones, about the current solution, where the two differ."""

    def set_weather(self, weather: Any) -> None:
        """Move to another year. A unit that takes a `weather` and cannot do so is built again instead."""
        if self.config.get("weather") is not None and self.config.weather is not None:
            raise NotImplementedError

    def set_sea(self, temperature: float, salinity: float) -> None:
        """Move to another sea, in K and kg/kg, where the unit's own is fixed."""

    def energy_added(self) -> float:
        """Heat and work taken in other than through ports, in W."""
        return 0.0

    def power_scale(self) -> float:
        """What an energy gap is measured against, in W, for a unit that may be idle."""
        return 0.0

    def warnings(self) -> list[str]:
        """Correlations that the current values take out of range."""
        return []

    def prepare(self) -> None:
        """Estimate the unit, and scale it from the estimate."""
        self.estimate()
        self.evaluate_properties()
        scale_from_values(self)

    def evaluate_properties(self) -> None:
        """Start the properties that the states hold as variables."""
        for state in (*self._inlets.values(), *self._outlets.values()):
            if hasattr(state, "fluid"):
                state.estimate()
                continue
            properties = [c for c in state.component_objects(Constraint) if all(row.equality for row in c.values())]
            with contextlib.suppress(ZeroDivisionError):  # a stream that is still empty
                evaluate(*(properties[::-1] * 3))  # WaterTAP builds a property before the ones it rests on

    def initialize_build(
        self,
        state_args: Mapping[str, Any] | None = None,
        outlvl: int = idaes.logger.NOTSET,
        solver: Any = None,
        optarg: Mapping[str, Any] | None = None,
    ) -> None:
        """Solve the unit alone. `state_args` are starting values for the main inlet; any Ipopt found is used."""
        for name, given in (state_args or {}).items():
            target = next(iter(self._inlets.values())).component(name)
            for index, number in given.items() if isinstance(given, Mapping) else [(None, given)]:
                guess(target[index], number)
        ipopt, held = Ipopt(optarg), list[Any]()
        try:
            self.prepare()
            freedom, held = ipopt.freedom(self, self.specifications())
            if freedom != len(held):
                remedy = f"Unfix {-freedom}" if freedom < 0 else f"Fix {freedom - len(held)} more"
                raise SolveError(f"it has {freedom} degrees of freedom. {remedy} of its variables")
            for item in held:
                item.fix()
            self._solve_within_limits(ipopt, tee=idaes.logger.NOTSET < outlvl <= idaes.logger.DEBUG)
        except SolveError as error:
            raise InitializationError(f"{self.name} did not initialise: {str(error).rstrip('.')}.") from error
        finally:
            for item in held:
                item.unfix()
        scale_from_values(self)

    def _solve_within_limits(self, ipopt: Ipopt, tee: bool) -> None:
        limits = list(limits_of(self))
        try:
            for limit in limits:
                limit.deactivate()  # the system is square: limits cannot steer it, only judge it
            ipopt.solve(self, tee=tee)
        finally:
            for limit in limits:
                limit.activate()
        if broken := [limit.doc for limit in limits if margin(limit) < -1e-6]:
            raise SolveError(f"its specification breaks the limit on {'; '.join(broken)}. Change one or the other")

    def balance_errors(self) -> tuple[float, float]:
        """Relative gaps in the mass and the energy balance, from the states at the ports."""
        mass: dict[str, list[float]] = {}
        energy = [self.energy_added()]
        for sign, streams in ((1, self._inlets), (-1, self._outlets)):
            for state in streams.values():
                for phase in state.params.phase_list:
                    energy.append(sign * self.enthalpy_flow(state, phase))
                    for component in state.params.component_list:
                        flow = number_of(state.get_material_flow_terms(phase, component))
                        mass.setdefault(component, []).append(sign * flow)
        return max(map(relative_gap, mass.values()), default=0.0), relative_gap(energy, self.power_scale())

    def enthalpy_flow(self, state: Any, phase: str) -> float:
        """In W, for `balance_errors`."""
        return number_of(state.get_enthalpy_flow_terms(phase))

    def _get_performance_contents(self, time_point: float = 0) -> dict[str, dict[str, Any]]:
        items = [item for name in self.reported if (item := self.component(name)) is not None]
        return {
            "vars": {item.doc: item for item in items if item.ctype is Var},
            "exprs": {item.doc: item for item in items if item.ctype is not Var},
        }

    def _get_stream_table_contents(self, time_point: float = 0) -> Any:
        ports = {name: self.component(name) for name in (*self._inlets, *self._outlets)}
        return create_stream_table_dataframe(ports, time_point=time_point) if ports else None


def relative_gap(terms: list[float], floor: float = 0.0) -> float:
    """The sum of a balance's terms over the largest of them."""
    return abs(sum(terms)) / (max(floor, *map(abs, terms)) or 1.0)

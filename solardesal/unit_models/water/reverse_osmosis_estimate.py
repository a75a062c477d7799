"""Starting values for WaterTAP's RO units, without a solver. Their own routines take ten times as long."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from pyomo.environ import Constraint, value
from scipy.optimize import brentq

from solardesal.errors import InfeasibleError
from solardesal.internals import flow_terms_of
from solardesal.property_packages import seawater
from solardesal.property_packages.algebra import ATMOSPHERE
from solardesal.unit_models.base import evaluate, guess
from solardesal.unit_models.water.water_maker import SALT, WATER

# At 25 C and 0.2 m/s: the mass transfer coefficient in kg/m2/s, the friction in Pa/m, and the width in m for 1 kg/s.
_MASS_TRANSFER, _FRICTION, _WIDTH = 0.055, 0.36e5, 8.1
_PROPERTIES = ("mass_frac", "dens_mass_solvent", "dens_mass_phase", "molality", "osm_coeff")


class Projection(NamedTuple):
    """The first pass for 1 kg/s of seawater. Each element has the water and salt it passes, and its polarisation."""

    pressure: float
    friction: float
    area: float
    water_fed: float
    salt_fed: float
    elements: list[tuple[float, float, float]]

    @property
    def salinity(self) -> float:
        """Of the permeate."""
        return sum(salt for _, salt, _ in self.elements) / sum(water for water, _, _ in self.elements)


def project(train: Any, flux: float, recovery: float) -> Projection:
    """March along the membrane, with simple properties, at the pressure that gives this flux (kg/m2/h) and recovery."""
    train.estimate_salinity()
    evaluate(train.water_transport, train.salt_transport)
    kelvin, salinity, count = train.sea.temperature.value, train.salinity_feed.value, train.config.finite_elements
    permeability, leak = 1000 * train.membrane.A_comp[0, "H2O"].value, 1040 * train.membrane.B_comp[0, "TDS"].value
    permeate = recovery / value(1 - train.second_pass_share * (1 - train.second_pass.recovery))
    area, speed = 3600 * permeate / flux, train.membrane.feed_side.velocity[0, 0].value / 0.2
    water_fed = 1 - salinity + permeate - recovery
    salt_fed = salinity * (1 + train.recovery_device.mixing_vol[0].value * recovery)
    friction = _FRICTION * speed**2.2 * area / (2 * _WIDTH) * (1 - 0.6 * recovery)
    transfer, each = _MASS_TRANSFER * speed**0.36 * value(train.warmth) ** 0.5, area / count
    osmotic = seawater.osmotic_pressure(kelvin, 0.035) * 0.965 / 0.035  # for each kg of salt in a kg of water

    def march(pressure: float) -> list[tuple[float, float, float]]:
        water, salt, elements = water_fed, salt_fed, []
        for number in range(1, count + 1):
            drive, passed = pressure - ATMOSPHERE - friction * number / count, 0.0
            for _ in range(5):  # Newton's method
                ratio, film = salt / (water - passed), each * transfer * (water - passed) ** 0.36
                polarisation = math.exp(min(passed / film, 2.0))
                wall = osmotic * (0.96 + 1.1 * ratio) * ratio * polarisation
                slope = 1 + each * permeability * wall * (1 / (water - passed) + 1 / film)
                passed += (each * permeability * (drive - wall) - passed) / slope
                passed = min(max(passed, 0.02 * permeate / count), 0.6 * water)
            lost = min(each * leak * polarisation * ratio / (1 + ratio) / (1 + each * leak / passed), 0.3 * salt)
            elements.append((passed, lost, polarisation))
            water, salt = water - passed, salt - lost
        return elements

    pressure = _root(lambda trial: sum(passed for passed, _, _ in march(trial)) - permeate, 1e5, 300e5)
    return Projection(pressure, friction, area, water_fed, salt_fed, march(pressure))


def _root(rising: Callable[[float], float], low: float, high: float) -> float:
    """Where a rising function is zero, or the nearer end of the range."""
    return low if rising(low) >= 0 else high if rising(high) <= 0 else brentq(rising, low, high, rtol=1e-4)


def estimate_train(train: Any) -> None:
    """Start every variable of a train from its specified ones."""
    train.estimate_salinity()
    if train.area.fixed and not train.flux.fixed and (train.capacity.fixed or train.product_flow.fixed):
        guess(train.flux, min(max(3600 * train.estimate_size([]) / train.area.value, 1.0), 80.0))
    if train.pressure.fixed:
        _match_pressure(train)
    profile = project(train, train.flux.value, train.recovery.value)
    guess(train.pressure, min(profile.pressure, train.pressure.ub))
    point = (train.pressure.value, train.sea.temperature.value, profile.area, profile.salt_fed, profile.salinity)
    if train._started_at != point:
        _start_states(train, profile)
        _start_the_rest(train)
        train._started_at = point
    train.estimate_size([(train.area, profile.area / train.recovery.value)] * train.flux.fixed)
    evaluate(train.feed_size, train.area_size, train.power_use, train.intake)
    evaluate(train.permeate_flow, train.brine_flow, train.isothermal)
    guess(train.sea.flow_mass_phase_comp[SALT], train.capacity_factor * train.flow_feed * train.salinity_feed)


def _match_pressure(train: Any) -> None:
    """Start the recovery or the flux from what a fixed pressure can do."""
    given = train.pressure.value
    if not train.recovery.fixed:
        guess(train.recovery, _root(lambda trial: train.pressure_for(train.flux.value, trial) - given, 0.05, 0.85))
    brine = train.salinity_feed.value / (1 - train.recovery.value)
    if (least := seawater.osmotic_pressure(train.sea.temperature.value, brine)) > given:
        raise InfeasibleError(f"The pressure is below the brine's osmotic pressure, {least / 1e5:.1f} bar")
    if not train.flux.fixed and train.recovery.fixed:
        guess(train.flux, _root(lambda trial: train.pressure_for(trial) - given, 3.0, 100.0))


def _start_states(train: Any, profile: Projection) -> None:
    membrane, channel, exchanger = train.membrane, train.membrane.feed_side, train.recovery_device
    salinity, pressure, supply = train.salinity_feed.value, train.pressure.value, train.sea.pressure.value

    def start(state: Any, water: float, salt: float, pascal: float) -> None:
        for target, number in zip(state.flow_mass_phase_comp.values(), (water, salt), strict=True):
            guess(target, number)
        guess(state.temperature, train.sea.temperature.value)
        guess(state.pressure, pascal)
        evaluate(*sorted(state.component_objects(Constraint), key=_rank))

    water, salt = profile.water_fed, profile.salt_fed
    for state in (channel.properties[0, 0], channel.properties_interface[0, 0]):
        start(state, water, salt, pressure)
    start(membrane.permeate_side[0, 0], *profile.elements[0][:2], ATMOSPHERE)
    for x, (passed, lost, polarisation) in zip(list(membrane.length_domain)[1:], profile.elements, strict=True):
        water, salt = water - passed, salt - lost
        start(channel.properties[0, x], water, salt, pressure - profile.friction * x)
        start(channel.properties_interface[0, x], water, polarisation * salt, pressure - profile.friction * x)
        start(membrane.permeate_side[0, x], passed, lost, ATMOSPHERE)
        for part, flow in ((WATER, passed), (SALT, lost)):
            guess(membrane.flux_mass_phase_comp[0, x, *part], flow * len(profile.elements) / profile.area)
    start(membrane.mixed_permeate[0], profile.water_fed - water, profile.salt_fed - salt, ATMOSPHERE)
    guess(membrane.area, profile.area)

    spent, mixed = pressure - profile.friction, profile.salt_fed - salinity
    drawn = 0.99 * (water + salt) * (1 + 0.75 * (salinity - salt / (water + salt)))  # the brine's volume of seawater
    drawn_water, drawn_salt = drawn * (1 - salinity), drawn * salinity
    raised = supply + exchanger.efficiency_pressure_exchanger[0].value * (spent - supply)
    start(exchanger.brine_side.properties_in[0], water, salt, spent)
    start(exchanger.brine_side.properties_out[0], water, salt - mixed, supply)
    start(exchanger.feed_side.properties_in[0], drawn_water, drawn_salt, supply)
    start(exchanger.feed_side.properties_out[0], drawn_water, drawn_salt + mixed, raised)
    volume = train.pump.control_volume
    for state, pascal in ((volume.properties_in[0], supply), (volume.properties_out[0], pressure)):
        start(state, profile.water_fed - drawn_water, salinity - drawn_salt, pascal)
    for side, sign in ((exchanger.feed_side, 1), (exchanger.brine_side, -1)):
        guess(side.mass_transfer_term[0, *SALT], sign * mixed)
        guess(side.mass_transfer_term[0, *WATER], -sign * 0.25 * mixed)


def _rank(equation: Any) -> int:
    """A state's properties can be evaluated in this order, each from those before it."""
    return next((n for n, name in enumerate(_PROPERTIES) if name in equation.local_name), len(_PROPERTIES))


def _start_the_rest(train: Any) -> None:
    """These follow one at a time, each from an equation that is linear in it."""
    membrane, channel, pump = train.membrane, train.membrane.feed_side, train.pump
    guess(channel.area, value(channel.properties[0, 0].flow_vol_phase["Liq"] / channel.velocity[0, 0]))
    chain = [(channel.dh, channel.eq_dh), (membrane.width, channel.eq_area), (membrane.length, membrane.eq_area)]
    chain += [
        (channel.component(name), channel.component(f"eq_{name}"))
        for name in ("velocity", "N_Re", "N_Sc_comp", "N_Sh_comp", "K")
    ]
    chain += [
        (channel.friction_factor_darcy, channel.eq_friction_factor),
        (channel.deltaP, channel.eq_dP_dx),
        (flow_terms_of(channel), channel.material_flow_linking_constraints),
        (channel.material_flow_dx, channel.material_flow_dx_disc_eq),
        (channel.pressure_dx, channel.pressure_dx_disc_eq),
        (channel.mass_transfer_term, membrane.eq_mass_flux_equal_mass_transfer),
        (membrane.mass_transfer_phase_comp, membrane.eq_mass_transfer_term),
    ]
    sides = pump.control_volume, train.recovery_device.feed_side, train.recovery_device.brine_side
    chain += [(side.deltaP, side.pressure_balance) for side in sides]
    chain += [(pump.ratioP, pump.ratioP_calculation), (pump.work_fluid, pump.fluid_work_calculation)]
    chain.append((pump.control_volume.work, pump.actual_work))
    for targets, rows in chain:
        for index, row in rows.items():
            _solve_linear(targets[index], row)
    evaluate(train.second_pass.salt_balance, train.second_pass.water_transport)


def _solve_linear(target: Any, row: Any) -> None:
    if not target.fixed:
        gaps = []
        for trial in (0.0, 1.0):
            guess(target, trial)
            gaps.append(value(row.body) - row.ub)
        guess(target, gaps[0] / (gaps[0] - gaps[1]))

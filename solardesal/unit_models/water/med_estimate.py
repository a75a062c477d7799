"""Starting values for an MED, by marching down its effects."""

from typing import Any

import numpy as np

from solardesal.errors import InfeasibleError
from solardesal.property_packages import seawater
from solardesal.property_packages.algebra import ZERO_C
from solardesal.unit_models import heat_transfer
from solardesal.unit_models.base import evaluate, guess, guess_all
from solardesal.unit_models.water.distiller import WATER

_PASSES, _SETTLED_K = 12, 0.01


def estimate_med(med: Any) -> None:
    """March for 1 kg/s of distillate, sharing out the temperature range until the areas agree; then scale to size."""
    med.estimate_supplies()
    count, top, bottom = len(med.effects), *_end_temperatures(med)
    feed_salinity, sea, recovery = med.salinity_feed.value, med.sea.temperature.value, med.recovery.value
    salinity = np.full(count, min(feed_salinity / (1 - recovery), 0.2))
    brine, sections = _first_profile(med, top, bottom)
    vapour = np.full(count, 1 / count)

    for _ in range(_PASSES):
        if med.is_forward_feed:
            salinity = (feed_salinity / (1 - recovery * vapour.cumsum())).clip(max=0.2)
        saturation = brine - seawater.boiling_point_elevation(brine, salinity)
        condensing = saturation - med.estimate_saturation_lost(saturation)
        lost = (brine - condensing)[:-1]
        driving = [brine[start] - brine[end] - lost[start:end].sum() for start, end in sections]
        if min(driving) <= 0 or condensing[-1] <= sea:
            raise InfeasibleError(
                f"{count} effects lose {lost.sum():.1f} K to boiling-point elevation and friction, and cannot work "
                f"from {top - ZERO_C:.1f} to {bottom - ZERO_C:.1f} C over seawater at {sea - ZERO_C:.1f} C. "
                "Use fewer effects or a wider range."
            )
        cooled = sea + min(med.condenser_rise.value, 0.9 * (condensing[-1] - sea))
        sprayed = _feed_shares(med, vapour) / recovery
        feed, area_preheater = _preheat(med, condensing, cooled, sprayed.cumsum())
        vapour, heat = (_march_forward if med.is_forward_feed else _march)(med, brine, saturation, feed, salinity[-1])
        resistance = heat[1:-1] / heat_transfer.evaporator_coefficient(brine[1:]) / med.cleanliness.value
        areas = np.empty(count - 1)
        for (start, end), kelvins in zip(sections, driving, strict=True):
            areas[start:end] = resistance[start:end].sum() / kelvins
        step = (top - np.append(0, (lost + resistance / areas).cumsum()) - brine) / 2
        brine = brine + step
        if abs(step).max() < _SETTLED_K:
            break

    capacity_rate = heat[-1] / (cooled - sea)
    intake = capacity_rate / seawater.heat_capacity(sea, feed_salinity)
    transfer_units = np.log((condensing[-1] - sea) / (condensing[-1] - cooled))
    for target, profile in ((med.temperature_brine, brine), (med.temperature_feed, feed)):
        guess_all(target, profile)
    guess_all(med.salinity, salinity)
    guess(med.condenser_rise, cooled - sea)
    evaluate(med.boiling_point, med.brine_drop)

    per_kg = [
        (med.area_effect, areas[0]),
        *([(med.area_tail_effect, areas[-1])] if med.has_tail else []),
        (med.flow_feed_total, 1 / recovery),
        (med.area_first, heat[0] / med.estimate_heating_flux()),
        (med.flow_intake, intake),
        (med.sea.flow_mass_phase_comp[WATER], intake * (1 - feed_salinity) * med.capacity_factor.value),
        (med.area_condenser, transfer_units * capacity_rate / heat_transfer.condenser_coefficient(condensing[-1])),
        *([(med.area_preheater, area_preheater)] if med.config.has_preheaters else []),
    ]
    flow = med.estimate_heated_size(per_kg, heat[0])
    for target, profile in ((med.flow_sprayed, sprayed), (med.flow_vapour, vapour), (med.heat_effect, heat)):
        guess_all(target, flow * profile)
    guess_all(med.flow_brine, flow * (sprayed - vapour).cumsum().clip(1e-3))
    guess(med.heat_condenser, flow * heat[-1])
    evaluate(med.non_equilibrium)
    med.estimate_ports()


def _end_temperatures(med: Any) -> tuple[float, float]:
    """The first and last brine temperatures as they stand, unless those cannot work with the supplies."""
    first, *_, last = med.temperature_brine.values()
    heating, sea = min(med.heating_ends[1].temperature.value, med.temperature_heating.value), med.sea.temperature.value
    if not 1 < heating - first.value < 20:
        guess(first, heating - 3)
    if not 3 < last.value - sea < 25:
        guess(last, sea + min(10, (first.value - sea) / 3))
    if first.value >= heating:
        raise InfeasibleError(
            f"The top brine at {first.value - ZERO_C:.1f} C is no cooler than the heating fluid, which leaves at "
            f"{heating - ZERO_C:.1f} C. Lower the one or raise the other."
        )
    return first.value, last.value


def _first_profile(med: Any, top: float, bottom: float) -> tuple[np.ndarray, list[tuple[int, int]]]:
    """Brine temperatures in equal steps, and the ends of each run of effects that share an area, counted from 0."""
    last = len(med.effects) - 1
    if not med.has_tail:
        return np.linspace(top, bottom, last + 1), [(0, last)]
    split, at_suction = med.config.suction_effect - 1, med.temperature_brine[med.config.suction_effect]
    even = top + (bottom - top) * split / last
    if abs(at_suction.value - even) > 0.3 * min(top - even, even - bottom):
        guess(at_suction, even)
    brine = np.interp(np.arange(last + 1), [0, split, last], [top, at_suction.value, bottom])
    return brine, [(0, split), (split, last)]


def _feed_shares(med: Any, vapour: np.ndarray) -> np.ndarray:
    if med.is_forward_feed:
        return np.eye(len(vapour))[0]
    return np.full(len(vapour), 1 / len(vapour)) if med.config.feed_split == "equal_flow" else vapour


def _shares_drawn(med: Any) -> np.ndarray:
    """The heat that an ejector takes from each effect, as a share of the first effect's."""
    drawn = np.zeros(len(med.effects))
    if med.config.suction_effect is not None:
        drawn[med.config.suction_effect - 1] = med.suction_share.value
    return drawn


def _preheat(med: Any, condensing: np.ndarray, cooled: float, flows: np.ndarray) -> tuple[np.ndarray, float]:
    """Feed temperatures, and the area of a preheater that brings the first feed to its approach."""
    feed, area = np.full(len(flows), cooled), 0.0
    if med.config.has_preheaters:
        units_per_area = heat_transfer.condenser_coefficient(condensing) / (
            flows * seawater.heat_capacity(cooled, med.salinity_feed.value)
        )
        low, high = 0.0, 20 / units_per_area[0]
        warmed, vapours, units = feed.tolist(), condensing.tolist(), units_per_area.tolist()  # floats are quicker
        for _ in range(16):  # bisection
            area = float(low + high) / 2
            for i in range(len(warmed) - 2, -1, -1):
                warmed[i] = heat_transfer.tube_outlet(vapours[i], warmed[i + 1], units[i] * area)
            feed[:] = warmed
            low, high = (area, high) if condensing[0] - feed[0] > med.preheater_approach.value else (low, area)
    return feed, area


def _march(
    med: Any, brine: np.ndarray, saturation: np.ndarray, feed: np.ndarray, salinity: float
) -> tuple[np.ndarray, np.ndarray]:
    """Vapour from each effect, and heat to each effect and then the condenser, with one salinity throughout."""
    ratio, count = 1 / med.recovery.value, len(brine)
    h_feed = np.append(seawater.enthalpy(feed, med.salinity_feed.value), 0.0)
    h_feed[-1] = h_feed[-2]
    h_brine, h_vapour = seawater.enthalpy(brine, salinity), seawater.vapour_enthalpy(saturation, brine)
    h_water = seawater.water_enthalpy(saturation)
    vapour, heat, drawn = np.zeros(count), np.ones(count + 1), _shares_drawn(med)
    for i in range(count):
        made = vapour.sum()
        gained = heat[i] - med.heat_loss_fraction.value / count + made * (ratio - 1) * (h_brine[i - 1] - h_brine[i])
        vapour[i] = gained / (h_vapour[i] + (ratio - 1) * h_brine[i] - ratio * h_feed[i])
        released = vapour[i] * (h_vapour[i] - h_water[i]) + made * (h_water[i - 1] - h_water[i])
        preheating = (made + vapour[i]) * ratio * (h_feed[i] - h_feed[i + 1])
        heat[i + 1] = max(released - drawn[i] - preheating, 0.3 * heat[i], 0.02)
    return vapour / vapour.sum(), heat / vapour.sum()


def _march_forward(
    med: Any, brine: np.ndarray, saturation: np.ndarray, feed: np.ndarray, salinity: float
) -> tuple[np.ndarray, np.ndarray]:
    """As `_march`, when all the feed enters the first effect. The vapour is linear in the heat, so two trials do."""
    count, latent, drawn = len(brine), seawater.latent_heat(saturation), _shares_drawn(med)
    capacity = seawater.heat_capacity(brine.mean(), (med.salinity_feed.value + salinity) / 2)
    feed_flow, h_water = 1 / med.recovery.value, seawater.water_enthalpy(saturation)
    flash, preheat = -np.diff(brine, prepend=feed[0]), -np.diff(feed, append=feed[-1])

    def march(supplied: float) -> tuple[np.ndarray, np.ndarray]:
        vapour, heat = np.zeros(count), np.full(count + 1, supplied)
        for i in range(count):
            made, loss = vapour.sum(), med.heat_loss_fraction.value * supplied / count
            vapour[i] = (heat[i] - loss + (feed_flow - made) * capacity * flash[i]) / latent[i]
            released = vapour[i] * latent[i] + made * (h_water[i - 1] - h_water[i])
            heat[i + 1] = released - drawn[i] * supplied - feed_flow * capacity * preheat[i]
        return vapour, heat

    trial = latent[0] / count
    low, high = march(trial)[0].sum(), march(2 * trial)[0].sum()
    vapour, heat = march(trial * (1 + (1 - low) / (high - low)))
    return vapour.clip(0.05 / count) / vapour.clip(0.05 / count).sum(), heat.clip(0.05 * trial)

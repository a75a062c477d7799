"""One set of inputs for several plants, each of which takes those that apply to it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from solardesal.errors import InputError, NoEffectError
from solardesal.flowsheets.catalogue import find_plant
from solardesal.flowsheets.inputs import Inputs
from solardesal.flowsheets.price_checks import ACT_ON

# These would put the plants on different footings.
_NOT_SHARED = ("cost.basis", "demand.net_power_kw", "field.design_point_dni_w_per_m2")
_SUPPLY = ("power.off_grid", "power.source")
# A plant that cannot meet these has no design.
_TERMS = {key for key, _ in Inputs.fields() if key not in ACT_ON} | {"power.off_grid"}


class Share(NamedTuple):
    """What one plant takes, why it leaves out the rest, and the fault in what it takes, if there is one."""

    taken: dict[str, Any]
    left: dict[str, InputError]
    fault: InputError | None


def share_of(plant: str, given: Mapping[str, Any]) -> Share:
    """A plant leaves out the inputs that it lacks or that would have no effect on it. A baseline keeps its supply.

    >>> share_of("grid-ro", {"power.off_grid": True, "design.effects": 8, "feed.temperature_c": 30}).taken
    {'feed.temperature_c': 30}
    """
    entry = find_plant(plant)
    known = dict(entry.inputs.fields())
    taken, left = {key: value for key, value in given.items() if key in known}, dict[str, InputError]()
    for key in _SUPPLY if entry.is_baseline else ():
        if taken.pop(key, None) is not None:
            left[key] = InputError(f"{key} has no effect on {plant}, which keeps its supply as the baseline.")
    while True:
        try:
            entry.inputs.parse(taken)
        except InputError as error:
            if not isinstance(error, NoEffectError) or error.key in _TERMS or error.key not in taken:
                return Share(taken, left, error)
            left[error.key] = error
            del taken[error.key]
        else:
            return Share(taken, left, None)


def refuse_unequal_terms(plants: Sequence[str], given: Iterable[tuple[str, Any]]) -> None:
    for key, value in given:
        is_chosen = key in _NOT_SHARED and value not in (None, "default")
        if is_chosen and any(key not in dict(find_plant(plant).inputs.fields()) for plant in plants):
            raise InputError(
                f"{key} applies to only some of these plants, which would not be comparable. Name those alone."
            )


def refuse_unused(plants: Sequence[str], keys: Iterable[str], shares: Iterable[Share]) -> None:
    """An input that no plant accepts is the user's mistake, and not a plant's failure.

    A plant that cannot take the case for another reason is only a failure, as long as some other plant can.
    """
    unused, reasons, can_run, excused = dict.fromkeys(keys), dict[str, InputError](), False, set[str]()
    for share in shares:
        if share.fault is None:
            unused = {key: None for key in unused if key not in share.taken}
            can_run = True
        else:
            excused |= {key for key in share.taken if key not in str(share.fault)}
            reasons = dict.fromkeys(share.taken, share.fault) | reasons
        reasons = share.left | reasons
        unused = {key: None for key in unused if not (can_run and key in excused)}
        if not unused:
            return
    for key in unused:
        if key not in reasons:  # no plant has it, and the plant with the most inputs suggests the nearest
            kinds = (find_plant(plant).inputs for plant in plants)
            max(kinds, key=lambda kind: len(list(kind.fields()))).parse({key: None})
    if unused:
        raise reasons[next(iter(unused))]

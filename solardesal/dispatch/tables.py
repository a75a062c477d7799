"""Components as the arrays that the loop takes, for any number of variants."""

import functools
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from solardesal.dispatch import state
from solardesal.dispatch.components import ELECTRICITY, Amount, Bus, Converter, Demand, Generator, Source, Store, all_of
from solardesal.dispatch.lanes import WIDTH
from solardesal.dispatch.rules import OUTLOOK_HOURS, STANDBY_RESERVE_HOURS
from solardesal.errors import InputError

_RATES = ("water", "heat", "power", "made", "offer", "feed", "brine", "standby")


class Choice(NamedTuple):
    """A profile that differs between variants: `place` is a column, with each one's place in `profiles`."""

    profiles: Sequence[np.ndarray]
    place: Amount = 0


def choice_of(profile: Any) -> Choice:
    return profile if isinstance(profile, Choice) else Choice([np.asarray(profile, float)])


def mean_of(profile: Any) -> Amount:
    profiles, place = choice_of(profile)
    return np.array([one.mean() for one in profiles])[place]


@functools.cache
def _layout(kind: type) -> np.dtype:
    """Every field takes up the width of the lanes, so that a table is a block of numbers with the lanes last."""
    fields = kind.__annotations__
    formats = [np.int64 if annotation is int else (np.float64, (WIDTH,)) for annotation in fields.values()]
    offsets, size = [8 * WIDTH * place for place in range(len(fields))], 8 * WIDTH * len(fields)
    return np.dtype({"names": list(fields), "formats": formats, "offsets": offsets, "itemsize": size})


class _Table:
    """By row, field and variant. A field that a row does not give is zero."""

    def __init__(self, kind: type, rows: Sequence[Mapping[str, Amount]], count: int) -> None:
        fields, self._layout = kind.__annotations__, _layout(kind)
        self._numbers = np.zeros((len(rows), len(fields), count))
        for row, numbers in zip(rows, self._numbers, strict=True):
            for name, line in zip(fields, numbers, strict=True):
                if name in row:
                    line.view(np.int64 if fields[name] is int else float)[:, None] = row[name]

    def of(self, variants: np.ndarray) -> np.ndarray:
        """A new structured array, with these variants in its lanes."""
        return self._numbers.take(variants, -1).ravel().view(self._layout)


class Tables:
    """`converters` has the drivers last, as the loop has them."""

    def __init__(self, hours: int, components: Sequence[Any], count: int) -> None:
        self._hours, self._profiles = hours, [np.ones(hours)]
        demands, sources, stores = all_of(components, Demand), all_of(components, Source), all_of(components, Store)
        self.generators, converters = all_of(components, Generator), all_of(components, Converter)
        self.stores, self.converters = stores, sorted(converters, key=lambda item: item.offer is not None)
        self.drivers = sum(item.offer is not None for item in converters)
        if self.drivers and self.drivers == len(converters):
            raise InputError(f"{converters[0].name} has nothing to drive. Add a converter that has no offer.")
        self.rates = np.zeros((12, len(converters), len(_RATES), count))
        for place, converter in enumerate(self.converters):
            for kind, name in enumerate(_RATES):
                self.rates[:, place, kind].T[:] = _or(getattr(converter, name), 0.0)
        rows = {
            state.BusState: [self._bus(bus, demands) for bus in Bus],
            state.DemandState: [vars(item) | {"profile": self._row(item, item.profile)} for item in demands],
            state.SourceState: [*map(self._source, sources)],
            state.StoreState: [vars(x) | {"loss": _or(x.loss, 0.0), "rate": _or(x.rate, state.PLENTY)} for x in stores],
            state.GeneratorState: [*map(self._generator, self.generators)],
            state.ConverterState: [*map(self._converter, self.converters)],
        }
        self._tables = [_Table(kind, entries, count) for kind, entries in rows.items()]
        self.profiles = np.empty((len(self._profiles), hours + OUTLOOK_HOURS))
        np.stack(self._profiles, out=self.profiles[:, :hours])
        self.profiles[:, hours:] = self.profiles[:, np.arange(OUTLOOK_HOURS) % hours]

    def of(self, variants: np.ndarray) -> tuple[np.ndarray, ...]:
        return tuple(table.of(variants) for table in self._tables)

    def _row(self, owner: Any, profile: Any) -> Amount:
        """Add a profile, and return its row. With none, that is the row of ones."""
        if profile is None:
            return 0
        (profiles, place), first = choice_of(profile), len(self._profiles)
        if wrong := [one.size for one in profiles if one.shape != (self._hours,)]:
            raise InputError(f"A profile of {owner.name} has {wrong[0]} values for a year of {self._hours} hours.")
        self._profiles += profiles
        return first + place

    def _bus(self, bus: Bus, demands: Sequence[Demand]) -> dict[str, Amount]:
        size = sum(store.size for store in self.stores if store.bus == bus)
        standby = self.rates[:, :, _RATES.index("standby")].mean(axis=0).sum(axis=0)[:, None]
        reserve = np.minimum(STANDBY_RESERVE_HOURS * standby, size) if bus == ELECTRICITY else 0.0
        return {"has_demand": any(item.bus == bus for item in demands), "size": size, "reserve": reserve}

    def _source(self, source: Source) -> dict[str, Amount]:
        row = vars(source) | {"profile": self._row(source, source.profile)}
        if (own := source.auxiliary) is not None:
            row |= {"has_auxiliary": 1, "auxiliary_size": own.size, "auxiliary_profile": self._row(own, own.profile)}
        return row

    def _generator(self, item: Generator) -> dict[str, Amount]:
        if item.size is None and np.any(item.least_load):
            raise InputError(f"{item.name} has a least load, which is a share of its size. Give it a size.")
        own = {"size": _or(item.size, state.PLENTY), "has_meter": bool(item.meter), "output": 0.0}
        return (
            vars(item) | own | {"ceiling": self._row(item, item.ceiling), "prices": self._row(item, item.price_factors)}
        )

    def _converter(self, item: Converter) -> dict[str, Amount]:
        earlier = [other.name for other in self.converters[: self.converters.index(item)]]
        if item.upstream is not None and (item.upstream not in earlier or item.offer is not None):
            raise InputError(f"{item.name} cannot take the brine of {item.upstream}. List a maker after its feed.")
        own = {
            "upstream": earlier.index(item.upstream) if item.upstream else -1,
            "ceiling": self._row(item, item.ceiling),
        }
        return {name: entry for name, entry in vars(item).items() if name not in _RATES} | own


def _or(amount: Amount, default: float) -> Amount:
    return default if amount is None else amount

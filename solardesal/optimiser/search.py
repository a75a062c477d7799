"""The search over a plant's whole-number decision."""

import contextlib
import math
from collections.abc import Callable, Iterator
from typing import Any

from solardesal.errors import InfeasibleError, NoEffectError, SolveError
from solardesal.flowsheets.assembly.plant import Plant
from solardesal.optimiser.cache import keep, plant_for
from solardesal.optimiser.counts import Comparison, Excess, excess_of, minimise_count
from solardesal.weather import Weather
from solardesal.weather.content import is_same_year

Merit = tuple[float, float]  # feasible counts rank by their objective, and the others by how far they miss
Start = dict[str, float] | None  # a design, which is empty for typical values; None is where the model stands
_TIE = 1e-4  # a count that might be cheaper by less than this share is not searched
_CLEAR = 3e-3  # a count that is dearer by this share halfway through a search is still dearer at its end


class Memory:
    """The plants of the last case, by count, as a warm start for the next.

    The next case goes on from them if it differs only in money, and otherwise starts from the best one's design.
    """

    def __init__(self) -> None:
        self._plants: dict[int | None, Plant] = {}
        self._best: Plant | None = None
        self._compared: Comparison | None = None

    def solve(self, kind: type[Plant], inputs: Any, weather: Weather, optimise: bool) -> tuple[Plant, list[str]]:
        """The best plant over every count, or the typical one, and warnings."""
        search, last = _Search(kind, inputs, weather, optimise), self._best
        if last is not None and type(last) is kind and last.optimised == optimise:
            search.first = last.number
            search.start = last.start_for(inputs) if optimise else {}
            if is_same_year(last.weather, weather) and last.inputs.same_model(inputs) and not _solves_itself(kind):
                search.old, search.compared, self._plants = self._plants, self._compared, {}
        self.put_back()
        try:
            self._best = search.best()
        finally:
            self._plants, self._compared = search.old | search.plants, search.compared
        return self._best, search.doubts(self._best.number)

    def put_back(self) -> None:
        """Forget the last case, and give its models to the cache."""
        for plant in sorted(self._plants.values(), key=lambda plant: plant is self._best):
            keep(plant)
        self._plants, self._best = {}, None


def _solves_itself(kind: type[Plant]) -> bool:
    """A plant that overrides `solve` or `reprice` is always solved whole, by its own `solve`."""
    return kind.solve is not Plant.solve or kind.reprice is not Plant.reprice


class _Search:
    """One case. A count is in `plants` once its model stands near an answer, and in `merits` once it is solved."""

    def __init__(self, kind: type[Plant], inputs: Any, weather: Weather, optimise: bool) -> None:
        self.kind, self.inputs, self.weather, self.optimise = kind, inputs, weather, optimise
        self.first: int | None = None
        self.start: dict[str, float] = {}  # the last case's design
        self.old: dict[int | None, Plant] = {}  # solved for other prices
        self.compared: Comparison | None = None  # the last time that counts were compared, perhaps at other prices
        self.plants: dict[int | None, Plant] = {}
        self.merits: dict[int | None, Merit] = {}
        self.failed: dict[int | None, SolveError] = {}

    def best(self) -> Plant:
        count, number = self.kind.count, None
        if count is not None:
            number = getattr(self.inputs.design, count.name) or (None if self.optimise else count.typical)
        if count is None or number is not None:
            self._merit(number)
        else:
            low, high = self.inputs.design.range_of(count.name)
            first, losers = self.first or count.first, dict[int, Merit]()
            if self.kind.has_account and self.inputs.objective == "lcow" and not _solves_itself(self.kind):
                first, losers = self._race(low, high, first)
            number = minimise_count(lambda other: losers.get(other) or self._merit(other), low, high, first)
            if number in losers:  # every count that was fully solved has failed
                number = minimise_count(self._merit, low, high, number)
        if number in self.failed:
            raise self.failed[number]
        return self.plants[number]

    def doubts(self, best: int | None) -> list[str]:
        return [
            f"{number} {count.name} did not converge, so a better design may have been missed."
            for number, error in self.failed.items()
            if (count := self.kind.count) and number and best
            if abs(number - best) == 1 and not isinstance(error, InfeasibleError)
        ]

    def _race(self, low: int, high: int, number: int) -> tuple[int, dict[int, Merit]]:
        """Search at one count, and move to another whenever that is cheaper on the same fits.

        Returns the count at which a search ended, and the merits of those that are then known to be no cheaper.
        """
        race = _Race(self, low, high, number)
        while (merit := self._merit(race.leader, race.is_beaten))[0] == 0 or race.better is not None:
            if race.better is None:
                return race.leader, race.losers(merit[1])
            del self.merits[race.leader]
            self.failed.pop(race.leader, None)
            race.move_on()
        return race.leader, {}

    def excess(self, number: int, leader: int) -> Excess | None:
        """None if this count cannot be solved on the leader's fits."""
        with contextlib.suppress(SolveError):
            if (plant := self.plants.pop(number, None) or self._repriced(number)) is None:
                plant = self._begun(number, self.plants[leader].start_for(self.inputs))
            excess = excess_of(plant, self.plants[leader])
            self.plants[number] = plant
            return excess
        return None

    def _repriced(self, number: int | None) -> Plant | None:
        if (plant := self.old.pop(number, None)) is not None:
            plant.take_prices(self.inputs)
            plant.aim_at_lcow()
        return plant

    def _begun(self, number: int | None, start: dict[str, float]) -> Plant:
        case = self.inputs, self.weather, number
        plant = plant_for(self.kind, *case) if self.optimise else self.kind(*case)
        with _guessing(bool(start)):
            plant.begin(self.optimise, start)
        return plant

    def _starts(self, number: int | None) -> Iterator[Start]:
        """The ways to begin, best first."""
        if number in self.plants or number in self.old:
            yield None
        solved = [other for other, merit in self.merits.items() if merit[0] == 0 and other != number]
        if solved and self.optimise:
            nearest = min(solved, key=lambda other: abs((other or 0) - (number or 0)))
            yield self.plants[nearest].start_for(self.inputs)
        elif self.start:
            yield self.start
        yield {}

    def _merit(self, number: int | None, is_beaten: Callable[[], bool] | None = None) -> Merit:
        if number not in self.merits:
            self.merits[number] = self._solve(number, is_beaten)
        return self.merits[number]

    def _solve(self, number: int | None, is_beaten: Callable[[], bool] | None) -> Merit:
        for start in self._starts(number):
            try:
                with _guessing(start != {}):
                    plant = self._solved_from(number, start, is_beaten)
            except SolveError as error:
                self.failed[number] = error
                self.plants.pop(number, None)
                if math.isfinite(violation := getattr(error, "violation", math.inf)):
                    return violation, number or 0
            else:
                self.failed.pop(number, None)
                return 0.0, plant.score if self.optimise else 0.0
        return math.inf, number or 0

    def _solved_from(self, number: int | None, start: Start, is_beaten: Callable[[], bool] | None) -> Plant:
        if _solves_itself(self.kind):
            plant = self.plants[number] = self.kind(self.inputs, self.weather, number)
            plant.rival = min((score for missed, score in self.merits.values() if not missed), default=None)
            plant.solve(self.optimise, start or {})
            return plant
        if start is not None:
            self.plants[number] = self._begun(number, start)
        elif number in self.old:
            plant = self.plants[number] = self.old.pop(number)
            plant.take_prices(self.inputs)
            if number == self.first:  # only the best was solved to the end, on fits of its own
                plant.resume(is_beaten)
                return plant
            plant.ready_costs()
        # Once the screen has failed to rescue one count, another is screened only if it is feasible without.
        plant, is_doubtful = self.plants[number], any(isinstance(x, InfeasibleError) for x in self.failed.values())
        if is_doubtful and number not in self.failed and self.optimise:
            plant.is_screened = False
            try:
                plant.finish(start != {}, None)
            finally:
                plant.is_screened = True
            plant.ready_costs()
            start = None
        plant.finish(start != {}, is_beaten)
        return plant


class _Race:
    """The count whose design is being searched, and how the others compare with it."""

    def __init__(self, search: _Search, low: int, high: int, leader: int) -> None:
        self.leader, self._search, self._range = leader, search, (low, high)
        self.better: int | None = None
        self._left: list[int] = []
        self._excesses: dict[int, Excess] = {}
        self._is_repricing, self._asked = bool(search.old), 0

    def is_beaten(self) -> bool:
        search, leader = self._search, self._search.plants[self.leader]
        if search.compared is not None and search.compared.still_favours(leader):
            self._excesses = dict(search.compared.excesses)
            return False
        # A clear loser is not solved again, unless its slopes are wanted for the next prices.
        # That holds only within one descent, which asks twice: a later one is at another kind of design.
        self._asked += 1
        is_known = self._asked == 2 and not self._is_repricing
        clear = {other: gap for other, gap in self._excesses.items() if gap.least > _CLEAR and is_known}
        self._excesses, search.compared = clear, None
        found = minimise_count(self._merit, *self._range, self.leader)
        if found != self.leader and self._left.count(found) < 2 and self._excesses[found].found < -_TIE:
            self.better = found
        elif self._is_repricing:
            with contextlib.suppress(SolveError):  # a price has no finite slope
                search.compared = Comparison(leader, self._excesses, search.plants)
        return self.better is not None

    def _merit(self, number: int) -> Merit:
        if number == self.leader:
            return 0.0, 0.0
        if (excess := self._excesses.get(number) or self._search.excess(number, self.leader)) is None:
            return math.inf, number
        self._excesses[number] = excess
        return 0.0, excess.found

    def move_on(self) -> None:
        assert self.better is not None
        self._left.append(self.leader)
        self.leader, self.better, self._excesses, self._asked = self.better, None, {}, 0

    def losers(self, score: float) -> dict[int, Merit]:
        """The merits of the counts that are known to be no cheaper than the leader, which has this score."""
        dearer = {other: max(gap.found, 1e-12) for other, gap in self._excesses.items() if gap.least > -_TIE}
        return {other: (0.0, score + share * abs(score)) for other, share in dearer.items()}


@contextlib.contextmanager
def _guessing(is_guess: bool) -> Iterator[None]:
    """Another case's design may make no sense for this one. Any true fault shows again from the cold start."""
    try:
        yield
    except Exception as error:
        if isinstance(error, SolveError | NoEffectError) or not is_guess:
            raise
        raise SolveError("its starting point is not physical") from error

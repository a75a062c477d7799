"""The methods of a part that few parts need. Each is optional."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

from solardesal.compat.old_members import ReleasedPart
from solardesal.costing.defaults import costs_of
from solardesal.flowsheets.inputs import Inputs

if TYPE_CHECKING:
    import pandas as pd

    from solardesal.costing.ledger import Ledger
    from solardesal.flowsheets.assembly.part import Part


class FurtherHooks(ReleasedPart):
    cost_groups: Sequence[str]
    cost_defaults: ClassVar[Mapping[str, float]] = {}  # prices whose defaults differ in a plant with this part
    paper: str | None = None  # another cost basis that it offers
    can_restart = True  # whether `restart` and its units' `set_weather` take it to another site and demand

    # Declaring

    def meet(self, parts: Sequence["Part"]) -> None:
        """Take note of the plant's other parts, before any input is declared."""

    def check_joins(self, parts: Sequence["Part"]) -> None:
        """Refuse a list of parts that lacks what this one needs."""

    def prices_used(self, inputs: Any) -> list[str]:
        """How the keys of the costs that it pays with these inputs start. A price that no part uses is refused."""
        return [cost.key for cost in costs_of(*self.cost_groups)]

    def chosen(self, inputs: Inputs) -> "Part":
        """The part to build, where an input chooses among several."""
        return self  # type: ignore[return-value]

    # Building

    def finish(self) -> None:
        """Add units that are sized on the flows of the others, and that use no electricity. Every part is joined."""

    @property
    def water_used(self) -> Any:
        """The mean flow of product water that it uses, as a Pyomo expression in m3/d, with units."""
        return 0

    @property
    def cooling_water(self) -> list[tuple[Any, Any]]:
        """What it draws from the intake other than for a water maker: each rated flow in m3/d, with its mean load."""
        return []

    @property
    def fuel_kw(self) -> Any:
        """The mean fuel that it burns, as a pure number."""
        return 0

    # Solving

    def hold_typical_sizes(self) -> None:
        """For a simulation: fix what neither the demand nor a typical value settles."""

    def built_for(self, inputs: Any) -> dict[str, Any]:
        """Whatever it makes of the demand and the weather that `restart` cannot change."""
        return {}

    def restart(self) -> None:
        """Take the demand and the weather of another case. Its variables are back as they were built."""

    def begin(self) -> None:
        """Set starting values that do not depend on the plant's size."""

    # Money

    def set_prices(self) -> None:
        """Put its own prices in the model. It is called again whenever only money has changed."""

    def ledger(self) -> "Ledger | None":
        """The units' money, if this part gives the cost basis in use."""
        return None

    def with_other_products(self, money: "Ledger") -> "Ledger":
        """The project's money, less what this part earns besides water."""
        return money

    # Reporting

    def solved_ledger(self, money: "Ledger") -> "Ledger":
        """The money that the result reports, as plain numbers."""
        return money

    def hourly(self, hours: "pd.DataFrame") -> "pd.DataFrame":
        """The replayed year, with its own columns added."""
        return hours

    def economics(self, money: "Ledger") -> dict[str, Any]:
        return {}

    def checks(self, found: dict[str, float]) -> dict[str, float]:
        """The plant's relative errors, with its own taken in."""
        return found

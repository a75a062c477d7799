"""A design for a sea whose temperature changes through the year."""

from solardesal.errors import InfeasibleError
from solardesal.flowsheets.assembly.plant import Plant
from solardesal.optimiser.rating import RunningPlant

_ROUNDS, _SETTLED = 5, 2e-3


def follow_the_sea(plant: Plant) -> None:
    """Rate a design for the warmest month in every month, put those rates in its hours, and solve it again.

    The rates hardly depend on the sizes, so they settle in a round or two.
    """
    account = plant.fs.account
    for _ in range(_ROUNDS):
        months, broken = RunningPlant(plant, plant.inputs, plant.weather).seasons()
        if broken and plant.keeps_limits:
            worst = broken[0]
            raise InfeasibleError(f"The design for the warmest month cannot keep {worst['limit']} in {worst['month']}")
        if all(abs(factors - account.months.get(key, 1.0)).max() < _SETTLED for key, factors in months.items()):
            return
        account.months = months
        plant.solve_again()

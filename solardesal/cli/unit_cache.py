"""Pint's table of units, kept beside our bytecode, since reading its definitions takes a twentieth of a command."""

import shutil
from pathlib import Path
from types import ModuleType

from solardesal.solver.import_hooks import after_import

_FOLDER = Path(__file__).with_name("__pycache__") / "units"


def keep_units(folder: Path = _FOLDER) -> None:
    """Only for a process of our own, and before Pyomo is imported."""

    def give_registry(container: ModuleType) -> None:
        import pint

        try:
            registry: pint.UnitRegistry = pint.UnitRegistry(cache_folder=folder)
        except Exception:  # it cannot be written, or is damaged, and unpickling can then raise anything
            shutil.rmtree(folder, ignore_errors=True)
        else:
            container.units.set_pint_registry(registry)

    after_import({"pyomo.core.base.units_container": give_registry})

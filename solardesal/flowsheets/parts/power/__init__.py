"""The parts that supply electricity."""

from solardesal.compat.importer import with_old_names

__getattr__ = with_old_names(__name__)

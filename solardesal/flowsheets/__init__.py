"""The plants, and the parts that they are made of."""

import lazy_loader

from solardesal.compat.importer import with_old_names

_current, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__getattr__ = with_old_names(__name__, _current)

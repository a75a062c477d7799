"""The parts that plants are made of. None imports IDAES until a plant is built."""

import lazy_loader

from solardesal.compat.importer import with_old_names

_current, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__getattr__ = with_old_names(__name__, _current)

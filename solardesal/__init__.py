"""Design solar desalination plants on a real weather year.

Importing the package is quick: Pyomo, IDAES and WaterTAP load when first used.
"""

import lazy_loader

from solardesal.compat.importer import install as _install_old_paths
from solardesal.release import VERSION as _VERSION
from solardesal.solver.idaes_folder import ensure_idaes_folder as _ensure_idaes_folder
from solardesal.solver.registration import register_fallback as _register_fallback

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__version__ = _VERSION

_install_old_paths()
_ensure_idaes_folder()
_register_fallback()

"""A year of hours for any list of components on the buses of heat, electricity and water. It uses no Pyomo."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

"""What must hold while any model is built or solved."""

import gc
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from solardesal.errors import ModelWarning
from solardesal.hourly.sharing import sharing

_MODELS_PER_COLLECTION = 16  # a full collection takes about as long as building a model
LOCK = threading.RLock()  # Pyomo's units, Python's warning filters and Ipopt's MUMPS are not safe across threads


class Solves:
    """Counts for this process."""

    begun = 0
    models_at_last_collection = 0


@contextmanager
def solving() -> Iterator[None]:
    """One thread at a time, with garbage collected between solves and not during them.

    A model is a million objects that all live on, so looking for garbage among them takes a fifth of a solve. A model
    that is dropped is a cycle of references, which holds its compiled problem until a full collection.
    """
    with LOCK:
        from solardesal.flowsheets.assembly.plant import Plant

        Solves.begun += 1
        usual = gc.get_threshold()
        gc.set_threshold(max(usual[0], 500_000))
        try:
            with sharing(), warnings.catch_warnings(action="ignore", category=ModelWarning):  # the result has them
                yield
        finally:
            gc.set_threshold(*usual)
            if Plant.models_built - Solves.models_at_last_collection >= _MODELS_PER_COLLECTION:
                Solves.models_at_last_collection = Plant.models_built
                gc.collect()

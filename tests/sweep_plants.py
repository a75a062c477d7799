"""A plug-in whose plant misbehaves on request, at one price of water or another.

Its marks are files in the folder that the input `trap.folder` names.
"""

import os
import time
import warnings
from pathlib import Path

import solardesal as sd
from solardesal.settings import Section, setting

with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # it is written for the first release
    from solardesal.flowsheets.ro_inputs import PvRoInputs

WAITS, DIES_ONCE, DIES, RAISES = 11.0, 12.0, 13.0, 14.0


class Trap(Section):
    folder: str = setting(".", "Where the marks are")


class TrapInputs(PvRoInputs):
    trap: Trap = Trap()


def __getattr__(name):
    """`TrapPlant`, made on demand so that only workers wait for IDAES."""
    if name != "TrapPlant":
        raise AttributeError(name)
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        from solardesal.flowsheets.pv_ro import PvRoPlant

    class TrapPlant(PvRoPlant):
        def performance(self):
            price, folder = self.inputs.finance.water_price, Path(self.inputs.trap.folder)
            print("Noise on standard output", flush=True)
            with open(folder / "solved", "a") as log:
                print(price, file=log)
            while price == WAITS and not (folder / "go").exists():
                time.sleep(0.05)
            if price == DIES or (price == DIES_ONCE and not (folder / "died").exists()):
                (folder / "died").touch()
                os._exit(1)
            if price == RAISES:
                raise sd.SolveError('=HYPERLINK("x"),\nand a second line')
            return super().performance()

    return globals().setdefault(name, TrapPlant)


sd.register_plant("trap", "PV and RO, with faults", TrapInputs, f"{__name__}:TrapPlant")

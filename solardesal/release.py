"""The number of this release, and what is said when an answer differs from one that was saved."""

import math

VERSION = "0.3.0"
FIRST_VERSION = "0.1.0"  # the only release whose files do not name it
_SAME = 1e-4  # two searches for one optimum agree this closely, whatever the machine or the Ipopt


def changed_answer(release: str, saved_lcow: float, lcow: float) -> list[str]:
    """A warning if a case that `release` solved now has another LCOW, and none if it has not."""
    if math.isclose(saved_lcow, lcow, rel_tol=_SAME):
        return []
    cause = (
        "A model or a default has been corrected in between, or the weather file has changed."
        if release != VERSION
        else "The weather file, a plug-in or the saved file has changed since."
    )
    return [
        f"This run differs from the saved one: solardesal {release} gave an LCOW of {saved_lcow:.6g} USD/m3, "
        f"and solardesal {VERSION} gives {lcow:.6g}. {cause}"
    ]

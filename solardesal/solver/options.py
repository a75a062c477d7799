"""Options meant for an Ipopt executable, made fit for the Ipopt inside CasADi."""

from collections.abc import Mapping
from typing import Any

# Read by the AMPL interface or by WaterTAP's wrapper, never by Ipopt itself.
_NOT_IPOPT = {"halt_on_ampl_error", "wantsol", "solver", "ignore_variable_scaling", "ignore_constraint_scaling"}


def _number_if_numeric(setting: Any) -> Any:
    if isinstance(setting, str):
        for kind in (int, float):
            try:
                return kind(setting)
            except ValueError:
                pass
    return setting


def is_hsl(linear_solver: object) -> bool:
    return str(linear_solver).startswith("ma")


def ipopt_options(options: Mapping[str, Any], tee: bool) -> dict[str, Any]:
    """The options to hand to `casadi.nlpsol`."""
    chosen = {
        name.removeprefix("OF_"): _number_if_numeric(setting)
        for name, setting in options.items()
        if name not in _NOT_IPOPT and setting is not None
    }
    if is_hsl(chosen.get("linear_solver")):
        del chosen["linear_solver"]  # IDAES asks for HSL's solvers by default; the wheel carries MUMPS
    if chosen.get("nlp_scaling_method") == "user-scaling":
        chosen["nlp_scaling_method"] = "none"  # the problem is scaled before Ipopt sees it
    chosen.setdefault("honor_original_bounds", "yes")  # as IDAES's Ipopt does, so that an answer can be fixed as it is
    chosen["sb"] = "yes"
    if not tee:
        chosen["print_level"] = 0
    return chosen

"""The keywords of Pyomo's two interfaces to Ipopt. Each is honoured or refused; none is dropped."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from solardesal.errors import SolveError
from solardesal.internals import options_in
from solardesal.solver.solution import SUFFIXES

# These say how the problem is laid out in the file for an executable, and never what its answer is.
_LAYOUT = {
    *("symbolic_solver_labels", "file_determinism", "skip_trivial_constraints", "linear_presolve"),
    *("export_defined_variables", "export_nonlinear_variables", "row_order", "column_order"),
}
_NEED_FILES = {"keepfiles", "solnfile", "working_dir", "executable"}
_SWITCHES = {"tee", "load_solutions", "report_timing", "scale_model", "raise_exception_on_nonoptimal_result"}


def as_options(options: Mapping[str, Any] | str | None) -> dict[str, Any]:
    """From a mapping, or from text such as "tol=1e-6 max_iter=50"."""
    if isinstance(options, str):
        return options_in(options)
    return {name: setting for name, setting in (options or {}).items() if setting is not None}


@dataclass
class Request:
    """What one call of `solve` asks for."""

    options: dict[str, Any] = field(default_factory=dict)
    tee: bool = False
    load_solutions: bool = True
    report_timing: bool = False
    scale_model: bool = False
    raise_exception_on_nonoptimal_result: bool = False
    timelimit: float | None = None
    logfile: str | None = None
    suffixes: tuple[str, ...] = ()

    def take(self, keywords: Mapping[str, Any]) -> None:
        """Lay these over what has been asked so far. None leaves a setting as it is."""
        for name, given in keywords.items():
            if not self._took(name, given):
                raise SolveError(
                    f"The in-process Ipopt cannot honour {name}={given!r}. Leave it out, pass Ipopt's own options as "
                    "options={...}, or install an Ipopt executable with `idaes get-extensions`."
                )

    def _took(self, name: str, given: Any) -> bool:
        if name in ("options", "solver_options", "options_string"):
            self.options |= as_options(given)
        elif name == "writer_config":
            self.take(given or {})
        elif name in _SWITCHES:
            if name == "tee" and not isinstance(given, int | None):  # a stream, which `ipopt_v2` would write to
                return False
            setattr(self, name, getattr(self, name) if given is None else bool(given))
        elif name in ("timelimit", "time_limit"):
            self.timelimit = self.timelimit if given is None else float(given)
        elif name == "logfile":
            self.logfile = self.logfile if given is None else os.fspath(given)
        elif name == "suffixes":
            self.suffixes = SUFFIXES if ".*" in (given or ()) else tuple(given or ())
            return set(self.suffixes) <= set(SUFFIXES)
        elif name == "solver_io":
            return given in (None, "nl")
        else:
            return name in _LAYOUT or (name in _NEED_FILES and not given)
        return True

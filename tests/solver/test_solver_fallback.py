"""Other people's code on the in-process Ipopt, and Ctrl-C."""

import signal

import pyomo.environ as pyo
import pytest
from idaes.core import FlowsheetBlock
from idaes.core.solvers import get_solver
from idaes.models.unit_models.heat_exchanger import delta_temperature_underwood_callback
from solver_models import hs071, scalar

from solardesal.solver import InProcessIpopt, Ipopt, casadi_ipopt, driver
from solardesal.solver.interrupts import interruptible


def test_ipopt_v2_applies_the_scaling_factors():
    for solver in (get_solver("ipopt_v2", solver_options={"linear_solver": "mumps"}), pyo.SolverFactory("ipopt_v2")):
        m = scalar(1e-4)
        m.square, m.scaling_factor = pyo.Constraint(expr=m.x**2 == 1e-14), pyo.Suffix(direction=pyo.Suffix.EXPORT)
        m.scaling_factor.update([(m.x, 1e7), (m.square, 1e14)])
        solver.solve(m)
        assert m.x.value == pytest.approx(1e-7, rel=1e-5, abs=0)


def test_underwood_s_temperature_difference_has_a_value():
    m = pyo.ConcreteModel()
    m.fs = FlowsheetBlock(dynamic=False)
    m.fs.unit = unit = FlowsheetBlock(dynamic=False)
    unit.delta_temperature_in, unit.delta_temperature_out = (
        pyo.Var([0], initialize=x, units=pyo.units.K) for x in (27, -1)
    )
    delta_temperature_underwood_callback(unit)
    assert pyo.value(unit.delta_temperature[0]) == pytest.approx(((3 - 1) / 2) ** 3)
    level, [slope], [curvature] = unit.cbrt.evaluate_fgh([8.0])
    assert (level, slope, curvature) == pytest.approx((2, 1 / 12, -1 / 144))


def test_watertap_s_vapour_compression_flowsheet_runs_without_cbc():
    from watertap.flowsheets.mvc import mvc_single_stage

    m, results = mvc_single_stage.main()
    pyo.assert_optimal_termination(results)
    assert pyo.value(m.fs.costing.LCOW) == pytest.approx(4.52, rel=1e-2)  # as in WaterTAP's own test


HOOK = """
class Ahead:
    find_spec = staticmethod(importlib.machinery.PathFinder.find_spec)
sys.meta_path.insert(0, Ahead)
"""
SOLVE = """
import pyomo.environ as pyo, watertap_solvers
for name in "ipopt", "ipopt-watertap":
    m = pyo.ConcreteModel()
    m.x = pyo.Var(initialize=2)
    m.row = pyo.Constraint(expr=m.x**2 == 9)
    pyo.SolverFactory(name).solve(m)
    print(round(m.x.value, 6))
"""


@pytest.mark.parametrize("imports", ["solardesal", "pyomo.common, solardesal"])
def test_the_fallback_survives_an_import_hook_ahead_of_ours(imports, python):
    done = python("-c", f"import importlib.machinery, sys, {imports}\n{HOOK}{SOLVE}")
    assert done.stdout.split() == ["3.0", "3.0"], done.stderr


@pytest.fixture
def default_ctrl_c():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits it ignored
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


@pytest.mark.parametrize("kind", [InProcessIpopt, Ipopt])
def test_ctrl_c_inside_ipopt_is_a_keyboard_interrupt_and_is_not_retried(kind, monkeypatch, default_ctrl_c):
    """CasADi's callback for each iteration sends the signal, so that it surely arrives while Ipopt is running."""
    casadi, sent = casadi_ipopt.casadi, []

    class Interrupter(casadi.Callback):
        def get_n_in(self):
            return casadi.nlpsol_n_out()

        def get_sparsity_in(self, _):
            return casadi.Sparsity(0, 0)

        def eval(self, _):
            sent.append(True)
            signal.raise_signal(signal.SIGINT)

    (callback := Interrupter()).construct("interrupter")
    monkeypatch.setattr(driver, "find_executable", lambda: None)
    m, solver = hs071(), kind()
    with monkeypatch.context() as patch:
        patch.setitem(casadi_ipopt._QUIET, "iteration_callback", callback)
        with pytest.raises(KeyboardInterrupt):
            solver.solve(m)
    assert (sent, m.x[1].value) == ([True], 5)
    kind().solve(m)
    assert pyo.value(m.cost) == pytest.approx(17.0140173, abs=1e-6)


def test_an_interrupt_that_is_turned_into_another_error_is_raised_as_itself(default_ctrl_c):
    def swallow():
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            raise RuntimeError("as CasADi's wrappers do") from None

    with pytest.raises(KeyboardInterrupt), interruptible():
        swallow()

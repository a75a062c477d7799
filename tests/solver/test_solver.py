import math

import pyomo.environ as pyo
import pytest
from idaes.core.solvers import get_solver
from idaes.core.util.scaling import set_scaling_factor
from pyomo.opt import TerminationCondition
from solver_models import hs071, scalar

from solardesal import InfeasibleError, SolveError
from solardesal.solver import InProcessIpopt, Ipopt
from solardesal.solver.registration import find_executable


def outcome(model, **settings):
    return InProcessIpopt().solve(model, **settings).solver


def test_minimises():
    m = hs071()
    assert outcome(m).termination_condition == TerminationCondition.optimal
    assert pyo.value(m.cost) == pytest.approx(17.0140173, abs=1e-6)


def test_maximises():
    m = scalar(bounds=(0, 3))
    m.height = pyo.Objective(expr=pyo.sin(m.x), sense=pyo.maximize)
    outcome(m)
    assert m.x.value == pytest.approx(math.pi / 2, abs=1e-6)


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_dual_is_the_slope_of_the_optimum(sense):
    m = hs071()
    m.cost.set_value(sense * m.cost.expr)
    m.cost.sense = sense
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    set_scaling_factor(m.sphere, 0.01)
    solver = InProcessIpopt({"nlp_scaling_method": "user-scaling", "tol": 1e-10})
    solver.solve(m)
    before, dual = pyo.value(m.cost), m.dual[m.sphere]
    m.radius = 40.001
    solver.solve(m)
    assert (pyo.value(m.cost) - before) / 0.001 == pytest.approx(dual, rel=1e-3)


def test_solves_a_sub_block_alone():
    m = scalar()
    m.outer = pyo.Constraint(expr=m.x == 5)
    m.part = pyo.Block([1, 2])
    for index, part in m.part.items():
        part.y = pyo.Var(initialize=1)
        part.row = pyo.Constraint(expr=part.y**2 == 4 * index**2)
    outcome(m.part[1])
    assert (m.x.value, m.part[1].y.value, m.part[2].y.value) == pytest.approx((1, 2, 1))
    outcome(m.part)
    assert (m.x.value, m.part[2].y.value) == pytest.approx((1, 4))


def test_scaling_factors_are_applied():
    m = scalar(3e-12)
    m.row = pyo.Constraint(expr=m.x**2 == 4e-24)
    outcome(m, options={"nlp_scaling_method": "user-scaling"})
    assert m.x.value == pytest.approx(3e-12, rel=1e-3, abs=0)  # unscaled, the start is within tolerance
    set_scaling_factor(m.x, 1e12)
    set_scaling_factor(m.row, 1e24)
    outcome(m, options={"nlp_scaling_method": "user-scaling"})
    assert m.x.value == pytest.approx(2e-12, rel=1e-6, abs=0)


def test_tee_alone_prints(capfd):
    outcome(hs071(), options={"print_level": 5})
    assert capfd.readouterr() == ("", "")
    outcome(hs071(), tee=True)
    assert "Optimal Solution Found" in capfd.readouterr().out


def test_iteration_limit():
    assert outcome(hs071(), options={"max_iter": 1}).termination_condition == TerminationCondition.maxIterations


def test_unknown_option_is_named():
    with pytest.raises(SolveError, match="max_itr"):
        outcome(hs071(), options={"max_itr": 1})


@pytest.mark.parametrize("fixed", [False, True])
def test_infeasible(fixed):
    m = scalar(bounds=(0, 2))
    m.x.fixed = fixed
    m.row = pyo.Constraint(expr=m.x**2 == 9)
    assert outcome(m).termination_condition == TerminationCondition.infeasible


def test_evaluation_error_is_named_and_loads_nothing():
    m = scalar(-1.0)
    m.logarithm = pyo.Constraint(expr=pyo.log(m.x) == 1)
    result = outcome(m)
    assert result.termination_condition == TerminationCondition.error
    assert "evaluation error in logarithm" in result.message
    assert m.x.value == -1


def test_solutions_can_be_loaded_later():
    m = hs071()
    results = InProcessIpopt().solve(m, load_solutions=False)
    assert m.x[1].value == 5
    m.solutions.load_from(results)
    assert pyo.value(m.cost) == pytest.approx(17.0140173, abs=1e-6)


def test_one_solver_follows_every_change_to_the_model():
    m, solver = scalar(), InProcessIpopt()
    m.y = pyo.Var(initialize=2)
    m.y.fix()
    m.target = pyo.Expression(expr=m.y)
    m.row = pyo.Constraint(expr=m.x == m.target)
    changes = [
        (lambda: None, 2),
        (lambda: m.y.fix(3), 3),
        (lambda: m.target.set_value(m.y**2), 9),
        (lambda: m.row.set_value(m.x == m.target + 1), 10),
        (lambda: (m.y.unfix(), m.add_component("other", pyo.Constraint(expr=m.y == 4))), 17),
    ]
    for change, expected in changes:
        change()
        solver.solve(m)
        assert m.x.value == pytest.approx(expected)


@pytest.mark.parametrize(
    "function",
    [
        *(pyo.exp, pyo.log, pyo.log10, pyo.sqrt, pyo.tan, pyo.tanh, pyo.asin, pyo.atan, abs),
        lambda x: 2**x / x - x**-1.5,
        lambda x: pyo.Expr_if(pyo.inequality(0, x, 1), -x, x),
        lambda x: pyo.units.convert(x * pyo.units.km, pyo.units.m) / pyo.units.m,
    ],
)
def test_translation_agrees_with_pyomo(function):
    m = scalar()
    m.y = pyo.Var()
    m.y.fix(0.3)
    m.row = pyo.Constraint(expr=m.x == function(m.y))
    outcome(m)
    assert m.x.value == pytest.approx(pyo.value(function(m.y)))


def test_external_functions():
    m = scalar()
    m.root = pyo.ExternalFunction(library="absent.so", function="cbrt")
    m.row = pyo.Constraint(expr=m.root(m.x) == 2)
    outcome(m)
    assert m.x.value == pytest.approx(8)
    m.steam = pyo.ExternalFunction(library="absent.so", function="h_ph")
    m.row.set_value(m.steam("h2o", m.x) == 2)
    with pytest.raises(SolveError, match=r"h_ph.*idaes get-extensions"):
        outcome(m)


def test_integers_are_refused():
    m = scalar(domain=pyo.Integers)
    m.row = pyo.Constraint(expr=m.x == 1.5)
    with pytest.raises(SolveError, match="discrete"):
        outcome(m)


@pytest.mark.parametrize("name", [None, "ipopt_v2"])
def test_idaes_gets_a_solver(name):
    m = hs071()
    pyo.assert_optimal_termination(get_solver(name).solve(m))
    assert pyo.value(m.cost) == pytest.approx(17.0140173, abs=1e-4)


@pytest.mark.parametrize("route", ["found", "executable"])
def test_driver_solves_or_raises(route, pounce):
    m, ipopt = hs071(), Ipopt(executable=pounce if route == "executable" else None)
    ipopt.solve(m)
    assert pyo.value(m.cost) == pytest.approx(17.0140173, abs=1e-6)
    assert not getattr(m, "scaling_factor", None)
    m.radius = 2
    with pytest.raises(InfeasibleError):
        ipopt.solve(m)


def test_a_named_executable_is_left_to_pyomo(pounce):
    solver, m = pyo.SolverFactory("ipopt", executable=pounce), hs071()
    assert not isinstance(solver, InProcessIpopt)
    pyo.assert_optimal_termination(solver.solve(m))
    assert isinstance(pyo.SolverFactory("ipopt"), InProcessIpopt) == (find_executable() is None)


RO = "from watertap.flowsheets.RO_with_energy_recovery import RO_with_energy_recovery as ro"


@pytest.mark.parametrize("imports", [f"import solardesal; {RO}", f"{RO}; import solardesal"])
def test_watertap_reaches_its_own_optimum(imports, python):
    run = python("-c", f"{imports}; print(ro.main().fs.costing.LCOW())")
    assert float(run.stdout.split()[-1]) == pytest.approx(0.4155, abs=5e-5), run.stderr


def test_importing_is_light(python):
    heavy = "{'pyomo', 'idaes', 'pandas', 'numba', 'casadi'}"
    assert python("-c", f"import sys, solardesal.cli; print({heavy} & set(sys.modules))").stdout.strip() == "set()"

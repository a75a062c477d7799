"""The same models through Pyomo's interface and through the driver, in process and by an executable (POUNCE)."""

import shutil
import subprocess

import pyomo.environ as pyo
import pytest
from pyomo.dae import ContinuousSet, DerivativeVar
from pyomo.gdp import Disjunction
from pyomo.mpec import Complementarity, complements
from pyomo.network import Arc, Port
from solver_models import hs071, pair, scalar

from solardesal import InfeasibleError, SolveError
from solardesal.flowsheets import solve_flowsheet
from solardesal.solver import InProcessIpopt, Ipopt, driver

ROUTES = ["in process", "executable"]


@pytest.fixture(params=ROUTES)
def solver(request, pounce):
    """What `SolverFactory("ipopt")` gives without and with an executable."""
    return InProcessIpopt() if request.param == "in process" else pyo.SolverFactory("ipopt", executable=pounce)


@pytest.fixture(params=ROUTES)
def ipopt(request, pounce, monkeypatch):
    monkeypatch.setattr(driver, "find_executable", lambda: None)
    return Ipopt(executable=pounce if request.param == "executable" else None)


@pytest.fixture(params=[(kind, route) for kind in ("pyomo", "driver") for route in ROUTES], ids=", ".join)
def solve(request, pounce, monkeypatch):
    """One solver object's `solve`, which raises unless it finds an optimum."""
    kind, executable = request.param[0], pounce if request.param[1] == "executable" else None
    monkeypatch.setattr(driver, "find_executable", lambda: None)
    if kind == "driver":
        return Ipopt(executable=executable).solve
    solver = pyo.SolverFactory("ipopt", executable=executable) if executable else InProcessIpopt()
    return lambda model: pyo.assert_optimal_termination(solver.solve(model))


def condition(results):
    return str(results.solver.termination_condition)


def test_a_replaced_objective_is_the_one_solved(solve):
    m = pair()
    m.disc, m.goal = pyo.Constraint(expr=m.x**2 + m.y**2 <= 4), pyo.Objective(expr=m.x)
    solve(m)
    assert m.x.value == pytest.approx(-2)
    m.del_component(m.goal)
    m.goal = pyo.Objective(expr=m.x, sense=pyo.maximize)
    solve(m)
    assert m.x.value == pytest.approx(2)
    assert (m.goal.active, len(m.component_map(pyo.Objective))) == (True, 1)


@pytest.mark.parametrize(
    ("switch", "term", "expected"),
    [
        (0, lambda p, x: (p * x) ** 0.7, -3),
        (1, lambda p, x: pyo.sqrt((1 - p) * x), -3),
        (0, lambda p, x: p * pyo.log(-x), -3),
        (1, lambda p, x: 2 * (x - 1) ** p, -4),
        (0, lambda p, x: (x - 1) ** p, -3),
    ],
)
@pytest.mark.parametrize("kind", ["Param", "fixed Var"])
def test_a_term_that_a_constant_removes_or_straightens_does_no_harm(switch, term, expected, kind, solve):
    m = scalar()
    m.p = pyo.Param(initialize=switch, mutable=True) if kind == "Param" else pyo.Var(initialize=switch)
    if kind != "Param":
        m.p.fix()
    m.goal = pyo.Objective(expr=(m.x + 3) ** 2 + term(m.p, m.x))
    solve(m)
    assert m.x.value == pytest.approx(expected)


def test_a_term_that_is_switched_off_does_not_confine_the_search_to_its_domain():
    for kind in (InProcessIpopt, Ipopt):
        m = scalar()
        m.on = pyo.Param(initialize=0, mutable=True)
        m.goal = pyo.Objective(expr=(m.x + 3) ** 2 + m.on * pyo.log(m.x))
        kind({"max_iter": 20}).solve(m)
        assert m.x.value == pytest.approx(-3)


def test_an_exponent_in_a_parameter_works_from_zero(solve):
    m = scalar(0.0)
    m.n = pyo.Param(initialize=1, mutable=True)
    m.goal = pyo.Objective(expr=(m.x**m.n - 3) ** 2)
    for m.n, expected in (1, 3), (2, 3**0.5):
        solve(m)
        assert m.x.value == pytest.approx(expected)


def test_an_equation_that_is_switched_off_leaves_the_objective_in_force(ipopt):
    for solve in (ipopt.solve, InProcessIpopt().solve):
        m = scalar()
        m.on = pyo.Param(initialize=0, mutable=True)
        m.row, m.goal = pyo.Constraint(expr=m.on * (m.x - 2) == 0), pyo.Objective(expr=(m.x - 10) ** 4 + m.x**2)
        for m.on, expected in (0, 8.387), (1, 2), (0, 8.387):  # 4 (10 - x)^3 = 2 x
            solve(m)
            assert m.x.value == pytest.approx(expected, abs=1e-3)


def add_arc(m):
    m.a, m.b = Port(initialize={"flow": m.x}), Port(initialize={"flow": m.y})
    m.part.item = Arc(source=m.a, destination=m.b)


def add_derivative(m):
    m.t = ContinuousSet(bounds=(0, 1))
    m.z = pyo.Var(m.t)
    m.part.item = DerivativeVar(m.z)


def add_logic(m):
    m.truth = pyo.BooleanVar()
    m.part.item = pyo.LogicalConstraint(expr=~m.truth)


def add_set_of_one(m):
    m.z = pyo.Var([1, 2], bounds=(0, 1))
    m.part.item = pyo.SOSConstraint(var=m.z, sos=1)


UNTRANSLATED = {
    "expand_arcs": add_arc,
    "Disjunct": lambda m: m.part.add_component("item", Disjunction(expr=[[m.x <= 1], [m.x >= 9]])),
    "Complementarity": lambda m: m.part.add_component("item", Complementarity(expr=complements(m.x >= 0, m.y >= 1))),
    "LogicalConstraint": add_logic,
    "SOSConstraint": add_set_of_one,
    "Discretise": add_derivative,
}


@pytest.mark.parametrize("words", UNTRANSLATED)
def test_an_active_component_that_is_not_translated_is_an_error(words, ipopt):
    for solve in (ipopt.solve, InProcessIpopt().solve):
        m = pair()
        m.part, m.goal = pyo.Block(), pyo.Objective(expr=(m.x - 5) ** 2 + m.y**2)
        solve(m)
        UNTRANSLATED[words](m)  # after a solve, so that a kept translation must notice it too
        with pytest.raises(SolveError, match=rf"(?=.*part\.item)(?=.*{words})"):
            solve(m)
        m.part.deactivate()
        m.x.value = 0
        solve(m)
        assert m.x.value == pytest.approx(5)


def test_arcs_count_once_they_are_expanded(solve):
    m = pair()
    m.part, m.goal = pyo.Block(), pyo.Objective(expr=(m.x - 5) ** 2 + m.y**2)
    add_arc(m)
    with pytest.raises((SolveError, ValueError), match="Arc"):
        solve(m)
    pyo.TransformationFactory("network.expand_arcs").apply_to(m)
    solve(m)
    assert (m.x.value, m.y.value) == pytest.approx((2.5, 2.5))


def test_an_abstract_model_is_an_error_until_it_is_constructed(solve):
    m = pyo.AbstractModel()
    m.x = pyo.Var()
    m.goal = pyo.Objective(rule=lambda m: (m.x - 2) ** 2)
    with pytest.raises(RuntimeError, match="constructed"):
        solve(m)
    solve(instance := m.create_instance())
    assert instance.x.value == pytest.approx(2)


def test_what_is_no_active_block_is_an_error(ipopt):
    m = hs071()
    with pytest.raises(SolveError, match="ConcreteModel"):
        ipopt.solve("model.nl")
    m.deactivate()
    with pytest.raises(SolveError, match="deactivated"):
        ipopt.solve(m)


def test_an_indexed_block_and_a_model_with_nothing_free_are_solved(ipopt):
    m = pyo.ConcreteModel()
    m.part = pyo.Block([1, 2])
    for index, part in m.part.items():
        part.y = pyo.Var(initialize=1)
        part.row = pyo.Constraint(expr=part.y**2 == 4 * index**2)
    ipopt.solve(m.part)
    assert [part.y.value for part in m.part.values()] == pytest.approx([2, 4])
    m.part[1].y.fix(2)
    ipopt.solve(m.part[1])
    m.part[1].y.fix(3)
    with pytest.raises(InfeasibleError, match=r"part\[1\].row"):
        ipopt.solve(m.part[1])


def quartic():
    m = scalar(50.0)
    m.goal = pyo.Objective(expr=(m.x - 3) ** 4)
    return m


def test_options_are_taken_from_text_and_last_only_as_long_as_they_should(solver):
    assert condition(solver.solve(quartic(), options_string="max_iter=1")) == "maxIterations"
    assert condition(solver.solve(quartic())) == "optimal"
    solver.set_options("max_iter=1 tol=1e-6")
    assert condition(solver.solve(quartic())) == "maxIterations"
    assert condition(solver.solve(quartic(), options={"max_iter": 100})) == "optimal"
    solver.set_options({"max_iter": 100, "tol": None})
    assert (condition(solver.solve(quartic())), solver.options["tol"]) == ("optimal", 1e-6)


def test_each_solve_writes_its_own_log(solver, tmp_path, capfd):
    m, log = hs071(), tmp_path / "ipopt.log"
    for _ in range(2):
        solver.solve(m, logfile=str(log))
        assert log.read_text().count("Number of Iterations") == 1
    solver.solve(quartic())
    assert "1.7014017" in log.read_text()
    assert "Number of Iterations" not in capfd.readouterr().out


def test_an_unknown_keyword_is_refused(solver):
    with pytest.raises((SolveError, ValueError), match="max_iter"):
        solver.solve(quartic(), max_iter=1)


@pytest.mark.parametrize(
    "keywords",
    [{"keepfiles": True}, {"solnfile": "a.sol"}, {"warmstart": True}, {"suffixes": ["rc"]}, {"solver_io": "lp"}],
    ids=str,
)
def test_a_keyword_that_cannot_be_honoured_in_process_is_refused(keywords):
    for call in (lambda m: InProcessIpopt().solve(m, **keywords), lambda m: InProcessIpopt(**keywords).solve(m)):
        with pytest.raises(SolveError, match=f"cannot honour {min(keywords)}"):
            call(m := quartic())
        assert m.x.value == 50


def test_the_keywords_of_the_newer_interface_are_honoured(capsys):
    solver = InProcessIpopt(solver_options={"max_iter": 1})
    with pytest.raises(SolveError, match="maximum iterations"):
        solver.solve(quartic(), raise_exception_on_nonoptimal_result=True)
    solver.config.load_solutions = False
    assert condition(solver.solve(m := quartic(), solver_options={"max_iter": 99}, report_timing=True)) == "optimal"
    assert m.x.value == 50
    assert "seconds required for solver" in capsys.readouterr().out
    assert condition(InProcessIpopt().solve(m, timelimit=1e-9, keepfiles=False)) == "maxTimeLimit"


def test_an_options_file_is_read_at_each_solve(tmp_path):
    m, solver, file = quartic(), InProcessIpopt(), tmp_path / "mine.opt"
    for limit, expected in (1, "maxIterations"), (100, "optimal"):
        file.write_text(f"max_iter {limit}\n")
        assert condition(solver.solve(m, options={"option_file_name": str(file)})) == expected


def test_a_warm_start_reads_the_multipliers():
    m, solver = hs071(), InProcessIpopt()
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT_EXPORT)
    m.ipopt_zL_out, m.ipopt_zL_in = pyo.Suffix(direction=pyo.Suffix.IMPORT), pyo.Suffix(direction=pyo.Suffix.EXPORT)
    solver.solve(m)
    m.ipopt_zL_in.update(m.ipopt_zL_out)
    before = m.dual[m.sphere], m.ipopt_zL_out[m.x[0]]
    pushes = {f"warm_start_{name}_push": 1e-9 for name in ("bound", "mult_bound", "slack_bound")}
    solver.solve(m, options={"warm_start_init_point": "yes", "max_iter": 0, "mu_init": 1e-9, **pushes})
    assert (m.dual[m.sphere], m.ipopt_zL_out[m.x[0]]) == pytest.approx(before, rel=1e-6)


def floored():
    m = pair()
    m.z = pyo.Var(bounds=(None, -2))
    m.floor, m.goal = pyo.Constraint(expr=m.x >= 1), pyo.Objective(expr=m.x**2 + m.z**2)
    return m


@pytest.mark.parametrize("later", [False, True])
def test_multipliers_are_loaded_with_the_values(later, solver):
    m = floored()
    m.dual, m.ipopt_zU_out = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    results = solver.solve(m, load_solutions=not later)
    assert (len(results.solution), len(m.dual)) == ((1, 0) if later else (0, 1))
    if later:
        m.solutions.load_from(results)
    assert (m.dual[m.floor], m.ipopt_zU_out[m.z]) == pytest.approx((2, -4), abs=1e-6)


def test_a_solution_is_stored_and_loaded_into_another_model(solver):
    m, other = floored(), floored()
    m.solutions.store_to(results := solver.solve(m, suffixes=["dual"]))
    assert results.solution(0).variable["z"]["Value"] == pytest.approx(-2)
    assert results.solution(0).objective["goal"]["Value"] == pytest.approx(5)
    assert results.solution(0).constraint["floor"]["Dual"] == pytest.approx(2)
    other.solutions.load_from(results)
    assert other.z.value == pytest.approx(-2)


def test_only_the_variables_that_were_solved_for_are_fresh(solve):
    m = floored()
    solve(m)
    assert (m.x.stale, m.y.stale, m.z.stale) == (False, True, False)
    m.z.fix()
    solve(m)
    assert (m.x.stale, m.y.stale, m.z.stale) == (False, True, True)


def priced(sense):
    """A constant in every place where one can be, with each bound holding at the optimum but that of `idle`."""
    m = pair()
    m.z, m.w, m.fixed = pyo.Var(initialize=1), pyo.Var(initialize=1), pyo.Var(initialize=1.5)
    m.fixed.fix()
    numbers = {"price": 2, "floor": 3, "roof": 1, "lowest": 2, "highest": 4, "idle": 50, "unused": 7}
    m.p = p = pyo.Param(list(numbers), initialize=numbers, mutable=True)
    m.z.setlb(p["lowest"] ** 2)
    m.w.setub(p["highest"])
    m.u = pyo.Var(initialize=1)
    m.floor, m.idle = pyo.Constraint(expr=m.x >= p["floor"]), pyo.Constraint(expr=m.x <= p["idle"])
    m.roof, m.tie = pyo.Constraint(expr=(-5, m.y, 2 * p["roof"])), pyo.Constraint(expr=m.u == m.fixed * m.x)
    cost = p["price"] * m.x**2 + (m.y - 6) ** 2 + m.z**2 + (m.w - 9) ** 2 + m.u
    m.goal = pyo.Objective(expr=sense * cost, sense=sense)
    m.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.scaling_factor.update([(m.floor, 100), (m.z, 0.01), (m.x, 10)])
    return m


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_multipliers_and_sensitivities_are_the_slopes_of_the_optimum(sense, ipopt):
    """The optimum is at x = 3, y = 2, z = 4 and w = 4, so each slope can be found by hand."""
    ipopt.solve(m := priced(sense))
    found = {item.name: sense * number for item, number in ipopt.multipliers().items()}
    rows, bounds = {"floor": 13.5, "idle": 0, "roof": -8, "tie": 1}, {"x": 0, "y": 0, "z": 8, "w": -10, "u": 0}
    assert found == pytest.approx(rows | bounds, abs=1e-6)

    m.goal.deactivate()  # what happens to the model afterwards does not matter
    m.x.fix(0)
    slopes = {item.index(): sense * slope for item, slope in ipopt.sensitivities(m, [m.p, m.fixed]).items()}
    expected = {"price": 9, "floor": 13.5, "roof": -16, "lowest": 32, "highest": -10, "idle": 0, "unused": 0, None: 3}
    assert slopes == pytest.approx(expected, abs=1e-6)


def test_sensitivities_hold_with_no_freedom_and_with_no_constraint(ipopt):
    m = scalar(bounds=(0, None))
    m.p = pyo.Param(initialize=9, mutable=True)
    m.root, m.goal = pyo.Constraint(expr=m.x**2 == m.p), pyo.Objective(expr=(m.x - 1) ** 2 + m.p)
    ipopt.solve(m)
    assert ipopt.sensitivities(m, [m.p])[m.p] == pytest.approx(2 * (3 - 1) / (2 * 3) + 1, abs=1e-6)
    m.root.deactivate()
    ipopt.solve(m)
    assert (ipopt.sensitivities(m, [m.p])[m.p], ipopt.multipliers()[m.x]) == pytest.approx((1, 0), abs=1e-6)


def test_slopes_that_do_not_exist_are_refused(ipopt):
    m = priced(pyo.minimize)
    m.constant, m.on = pyo.Param(initialize=1), pyo.Param(initialize=0, mutable=True)
    m.goal.expr += pyo.sqrt(m.on * m.x)
    with pytest.raises(SolveError, match="Solve first"):
        ipopt.multipliers()
    ipopt.solve(m)
    assert ipopt.sensitivities(m, [m.fixed])[m.fixed] == pytest.approx(3, abs=1e-6)
    for item, words in (m.x, "not fixed"), (m.constant, "mutable"), (m.floor, "mutable"), (m.on, "no finite slope"):
        with pytest.raises(SolveError, match=words):
            ipopt.sensitivities(m, [item])
    with pytest.raises(SolveError, match="last solve was of"):
        ipopt.sensitivities(m.clone(), [m.fixed])
    m.p["lowest"] = 3
    with pytest.raises(SolveError, match="has changed"):
        ipopt.sensitivities(m, [m.fixed])
    m.p["idle"] = 0
    with pytest.raises(InfeasibleError):
        ipopt.solve(m)
    with pytest.raises(SolveError, match="Solve first"):
        ipopt.multipliers()


LIBRARY = """
struct arguments { int n, nr, *at; double *ra; const char **sa; double *derivs, *hes; };
struct exports { void *errors; void (*add)(const char *, void *, int, int, void *, struct exports *); };

static double cube(struct arguments *a) {
    double x = a->ra[0];
    if (a->derivs) a->derivs[0] = 3 * x * x;
    if (a->derivs && a->hes) a->hes[0] = 6 * x;
    return x * x * x;
}

void funcadd_ASL(struct exports *e) { e->add("cube", cube, 1, 2, 0, e); }
"""


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    """An AMPL function library, whose cube("any text", x) takes a name first as IDAES's Helmholtz functions do."""
    if not shutil.which("cc"):
        pytest.skip("needs a C compiler")
    (source := tmp_path_factory.mktemp("library") / "cube.c").write_text(LIBRARY)
    subprocess.run(["cc", "-shared", "-fPIC", "-o", source.with_suffix(".so"), source], check=True)
    return str(source.with_suffix(".so"))


def test_a_missing_library_is_named_unless_only_its_cube_root_is_needed(ipopt):
    m = scalar()
    m.root = pyo.ExternalFunction(library=None, function="cbrt")  # as IDAES makes it without its extensions
    m.row = pyo.Constraint(expr=m.root(m.x) == 2)
    ipopt.solve(m)
    assert m.x.value == pytest.approx(8)
    m.steam = pyo.ExternalFunction(library="absent.so", function="h_ph")
    m.row.set_value(m.steam("h2o", m.x) == 2)
    with pytest.raises(SolveError, match=r"external function '?h_ph"):
        ipopt.solve(m)


def test_an_executable_solves_a_model_with_external_functions(library, pounce):
    m, ipopt = pair(), Ipopt(executable=pounce)
    m.cube, m.volume = pyo.ExternalFunction(library=library, function="cube"), pyo.Param(initialize=8, mutable=True)
    m.row = pyo.Constraint(expr=m.cube("h2o", m.x) == m.volume)
    m.goal = pyo.Objective(expr=m.x + (m.y - 1) ** 2)
    assert ipopt.freedom(m, [m.x, m.y]) == (1, [m.y])
    ipopt.solve(m)
    assert (m.x.value, ipopt.sensitivities(m, [m.volume])[m.volume]) == pytest.approx((2, 1 / 12))
    m.volume = 27
    solve_flowsheet(m, ipopt)
    assert m.x.value == pytest.approx(3)
    with pytest.raises(SolveError, match="'cube'"):
        InProcessIpopt().solve(m)

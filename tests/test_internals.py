"""Each use of another package's private name, against the public way of getting the same."""

import ast

import numba
import pyomo.environ as pyo
import pytest
from cases import ROOT
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import Solution, SolverResults

import solardesal as sd
from solardesal import internals
from solardesal.unit_models import Turbine

NOT_THESE_PACKAGES = {"_getframe", "_exit", "_client", "_kwargs", "_asdict", "_replace", "_make", "_fields"}


@pytest.fixture
def model():
    m = pyo.ConcreteModel()
    m.most = pyo.Param(initialize=4.0, mutable=True)
    m.gone, m.x = pyo.Var(), pyo.Var([1, 2], initialize=3.0, bounds=(None, m.most), within=pyo.NonNegativeReals)
    m.inner, m.y = pyo.Block(), pyo.Var(units=pyo.units.kWh)
    m.del_component("gone")
    return m


def test_no_other_module_uses_a_private_name_that_is_not_ours():
    trees = {file: ast.parse(file.read_text(encoding="utf-8")) for file in (ROOT / "solardesal").rglob("*.py")}
    nodes = [node for file, tree in trees.items() if file.name != "internals.py" for node in ast.walk(tree)]
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    ours = {node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)}
    ours |= {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    own = (node for node in attributes if isinstance(node.ctx, ast.Store) and isinstance(node.value, ast.Name))
    ours |= {node.attr for node in own if node.value.id == "self"}
    private = {node.attr for node in attributes if node.attr.startswith("_") and not node.attr.endswith("__")}
    assert private - ours - NOT_THESE_PACKAGES == set()


def test_a_block_s_components_and_their_members(model):
    assert list(internals.own_components(model)) == list(model.component_objects(descend_into=False))
    assert [item.name for item in internals.own_components(model, pyo.Var)] == ["x", "y"]
    assert list(internals.own_components(model, pyo.Objective)) == []
    assert [item.name for item in internals.members_of(model.x)] == ["x[1]", "x[2]"]


def test_a_variable_is_put_back_with_a_bound_that_is_a_parameter(model):
    bounds = internals.own_bounds(model.x[1])
    assert bounds[0] is None
    model.x[1].bounds = 1, 2
    internals.put_back(model.x[1], 7.0, True, bounds)
    model.most = 9.0
    assert (model.x[1].value, model.x[1].fixed, model.x[1].bounds) == (7.0, True, (0, 9.0))


def test_a_node_is_evaluated_and_a_unit_is_pint_s(model):
    assert internals.applied(model.x[1] ** model.x[2], [2.0, 5.0]) == 32.0
    assert f"{internals.pint_unit(model.y.get_units()):~C}" == "kWh"


def test_options_are_read_from_text():
    assert internals.options_in("tol=1e-6 max_iter=50") == {"tol": 1e-6, "max_iter": 50}


def test_results_are_loaded_by_their_symbols(model):
    results, solution, symbols = SolverResults(), Solution(), SymbolMap()
    symbols.addSymbol(model.y, "v0")
    solution.variable["v0"] = {"Value": 8.0}
    results.solution.insert(solution)
    internals.set_symbols(results, symbols)
    assert internals.symbols_of(results)["v0"] is model.y
    model.solutions.load_from(results)
    assert model.y.value == 8.0


def test_a_stand_in_evaluates_a_function_whose_library_is_missing(model, monkeypatch):
    model.twice = pyo.ExternalFunction(library="no-such-library.so", function="twice")
    monkeypatch.setattr(kind := type(model.twice), "_evaluate", kind._evaluate)  # which is put back afterwards
    call = model.twice(model.x[1])
    assert internals.name_in_library(function := internals.function_of(call)) == "twice"
    assert internals.lacks_library(function)
    internals.stand_in_for("twice", lambda arguments, _: (2 * arguments[0], None, None))
    assert pyo.value(call) == 6.0


def test_a_costing_s_units_and_the_owner_of_a_flow(miami):
    fs = sd.simulate("grid-ro", miami).model.fs
    assert fs.ro.costing in internals.unit_costings(fs.costing)
    assert len(internals.costed_flows(fs.costing)["electricity"]) > 0
    channel = next(item for item in fs.ro.component_objects(pyo.Block) if item.local_name == "feed_side")
    assert internals.flow_terms_of(channel).ctype is pyo.Var
    assert internals.unit_costings(None) == []
    assert internals.unit_of_flow(fs.costing, fs.ro.electricity) is fs.ro
    assert (internals.data_class(Turbine).__name__, internals.data_class(int)) == ("TurbineData", int)


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")
def test_compiled_code_is_kept_until_its_checksum_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def hits(checksum):
        dispatcher = numba.njit(_halved, **internals.NO_REFERENCE_COUNTS)
        internals.cache_on_disk(dispatcher, lambda: checksum)
        assert dispatcher(3.0) == 1.5
        return sum(dispatcher.stats.cache_hits.values())

    assert [hits("a"), hits("a"), hits("b")] == [0, 1, 0]


def _halved(number):
    return number / 2

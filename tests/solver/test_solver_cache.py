"""A solver that has seen a model before answers exactly as a new one does, however the model has been edited."""

import random

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.core.expr import differentiate

from solardesal import SolveError
from solardesal.solver import InProcessIpopt, Ipopt, driver
from solardesal.solver.problem import Point, Translator
from solardesal.solver.translation import Translation

SIZE = 4


class Editor:
    """A convex model, and edits of every kind that Pyomo allows. Most leave it with an optimum."""

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.model = m = pyo.ConcreteModel()
        m.x = pyo.Var(range(SIZE), bounds=(-10, 10), initialize=0)
        m.p = pyo.Param(range(2), initialize=1, mutable=True)
        m.inner = pyo.Expression(expr=m.x[0])
        m.outer = pyo.Expression(expr=m.inner + m.x[1])
        m.part = pyo.Block()
        m.part.rows = pyo.ConstraintList()
        m.ball = pyo.Constraint(expr=sum(x**2 for x in m.x.values()) <= 50)
        m.named = pyo.Constraint(expr=m.outer + m.x[2] == m.p[0])
        m.goal, m.spare = pyo.Objective(expr=self.goal()), pyo.Objective(expr=m.x[0], sense=pyo.maximize)
        m.spare.deactivate()
        m.dual, m.scaling_factor = pyo.Suffix(direction=pyo.Suffix.IMPORT), pyo.Suffix(direction=pyo.Suffix.EXPORT)

    def number(self):
        return self.chance.choice([0, 1, round(self.chance.uniform(-2, 2), 2)])

    def variable(self):
        return self.model.x[self.chance.randrange(SIZE)]

    def line(self):
        m = self.model
        return self.chance.choice([m.p[1], 2]) * self.variable() + self.chance.choice([m.outer, self.variable(), 0.5])

    def goal(self):
        bowl = sum((x - self.number()) ** 2 for x in self.model.x.values())
        return self.chance.choice([self.model.x[0], bowl, bowl + self.line()])  # a bare variable is always one object

    def row(self):
        line, p = self.line(), self.model.p[0]
        return self.chance.choice([line <= self.number(), line >= p, line == p, pyo.inequality(p - 1, line, 3)])

    def replace(self, name, component):
        self.model.del_component(name)
        self.model.add_component(name, component)

    def replace_goal(self, expression):
        self.model.spare.deactivate()
        sense = self.chance.choice([pyo.minimize, pyo.maximize]) if expression.is_variable_type() else pyo.minimize
        self.replace("goal", pyo.Objective(expr=expression, sense=sense))

    def edit(self):
        m, x = self.model, self.variable()
        row = self.chance.choice([m.named, *m.part.rows.values()])
        edits = {
            "fix": lambda: x.fix(self.number()),
            "unfix": m.x.unfix,
            "bound": lambda: x.setlb(self.chance.choice([-10, self.number(), m.p[1]])),
            "domain": lambda: setattr(x, "domain", self.chance.choice([pyo.NonNegativeReals, pyo.Integers])),
            "real domain": lambda: setattr(m.x, "domain", pyo.Reals),
            "parameter": lambda: m.p[self.chance.randrange(2)].set_value(self.number()),
            "inner expression": lambda: m.inner.set_value(self.chance.choice([x, 2 * x, self.number()])),
            "outer expression": lambda: m.outer.set_value(m.inner - x),
            "add a row": lambda: m.part.rows.add(self.row()),
            "delete the rows": m.part.rows.clear,
            "rewrite a row": lambda: row.set_value(self.row()),
            "switch a row": lambda: toggle(row),
            "switch a block": lambda: toggle(m.part),
            "the same row anew": lambda: self.replace("named", pyo.Constraint(expr=m.named.expr)),
            "the same goal anew": lambda: self.replace_goal(m.goal.expr),
            "another goal": lambda: self.replace_goal(self.goal()),
            "rewrite the goal": lambda: m.goal.set_value(self.goal()),
            "swap goals": lambda: (toggle(m.goal), toggle(m.spare)),
            "sense": lambda: m.spare.set_sense(-m.spare.sense),
            "scale": lambda: m.scaling_factor.set_value(x, self.chance.choice([0.1, 10])),
            "clone": lambda: setattr(self, "model", m.clone()),
        }
        edits[name := self.chance.choice(list(edits))]()
        return name


def toggle(item):
    item.deactivate() if item.active else item.activate()


def answer(solver, m):
    """The ending, and then the values and the duals, from the same start."""
    for x in m.x.values():
        if not x.fixed:
            x.set_value(0.25, skip_validation=True)
    m.dual.clear()
    try:
        results = solver.solve(m)
        ending = "optimal" if results is None else str(results.solver.termination_condition)
    except SolveError as error:
        ending = str(error)
    rows = m.component_data_objects(pyo.Constraint, active=True)
    return ending, [x.value for x in m.x.values()] + [m.dual.get(row, 0.0) for row in rows]


@pytest.mark.parametrize(
    ("route", "seed"),
    [*(("pyomo", n) for n in range(4)), *(("driver", n) for n in range(4, 8)), ("executable", 8), ("executable", 9)],
)
def test_a_kept_solver_agrees_with_a_fresh_one_after_any_edits(route, seed, pounce, monkeypatch):
    monkeypatch.setattr(driver, "find_executable", lambda: pounce if route == "executable" else None)
    new_solver = (lambda: InProcessIpopt({"nlp_scaling_method": "user-scaling"})) if route == "pyomo" else Ipopt
    editor, kept, history, optima = Editor(seed), new_solver(), [], 0
    for _ in range(20 if route == "executable" else 50):
        history += [editor.edit() for _ in range(editor.chance.choice([1, 1, 2]))]
        (ending, numbers), (fresh_ending, fresh) = answer(kept, editor.model), answer(new_solver(), editor.model)
        assert (ending, numbers) == (fresh_ending, pytest.approx(fresh, rel=1e-6, abs=1e-6)), history
        optima += ending == "optimal"
        if ending != "optimal":  # lest the rest be spent on a model with no answer
            editor.model.x.domain = pyo.Reals
            editor.model.part.rows.clear()
    assert optima >= 10


def test_a_change_of_values_or_bounds_is_not_translated_again():
    m, solver = Editor(0).model, InProcessIpopt()
    m.x[3].fix(1)
    first = solver.problem(m)
    m.x[3].fix(2), m.x[0].setlb(0), m.p[0].set_value(3)
    assert solver.problem(m) is first


def test_slopes_of_short_and_long_rows_are_those_that_pyomo_finds():
    m, lengths = pyo.ConcreteModel(), [20, 1, 9, 3, 16, 7, 14, 2]
    m.x = pyo.Var(range(20), initialize=lambda _, i: 1 + i / 7)
    m.rows = pyo.Constraint(lengths, rule=lambda m, n: sum((m.x[i] + 1) ** 2 / m.x[n - 1] for i in range(n)) == n)
    point = Point(Translator()(m))
    wanted = [differentiate(row.body, wrt_list=point.problem.variables) for row in point.problem.rows]
    assert point.jacobian(np.ones(20)).toarray() == pytest.approx(np.array(wanted), rel=1e-12)


def test_arithmetic_that_is_written_twice_is_translated_once():
    m, translate = pyo.ConcreteModel(), Translation()
    m.x, m.y = pyo.Var(), pyo.Var()
    first = translate((m.x + 2 * m.y) ** 3 / m.y)
    assert translate((m.x + 2 * m.y) ** 3 / m.y) is first
    assert translate(m.y / (m.x + 2 * m.y) ** 3) is not first

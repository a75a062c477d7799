"""Fits of calculations whose slopes and curvatures are known."""

import math

import numpy as np
import pyomo.environ as pyo
import pytest

from solardesal.unit_models.year_fit import Coordinate, YearFit

CORNERS = [(0.1, 0.1), (0.1, -0.1), (-0.1, 0.1), (-0.1, -0.1)]


def fitted(logarithm, **flags):
    """The logarithm of a fit made at zero, as a function of two coordinates."""
    m = pyo.ConcreteModel()
    m.x, m.output, m.fit = pyo.Var([0, 1], initialize=0), pyo.Var(initialize=0), YearFit()
    for name, flag in flags.items():
        setattr(m.fit, name, flag)
    m.fit.define(lambda *point: [math.exp(logarithm(*point))], [Coordinate(m.x[0]), Coordinate(m.x[1])], [m.output])
    m.fit.recentre(0.05)

    def at(*point):
        m.fit.offset.set_values(dict(enumerate(point)))
        return math.log(abs(pyo.value(m.fit.fit[0].body)))

    return at


@pytest.mark.parametrize("flags", [{}, {"has_cliffs": True}, {"is_rough": True, "promised": 0}])
def test_a_gentle_quadratic_is_fitted_exactly(flags):
    def gentle(x, y):
        return 0.2 + x - 0.5 * y - 2 * x**2 + 0.3 * x * y + 0.1 * y**2

    fit = fitted(gentle, **flags)
    assert [fit(*point) for point in CORNERS] == pytest.approx([gentle(*point) for point in CORNERS], abs=1e-12)


def test_a_promise_keeps_its_slopes_and_its_downturn_but_not_a_steep_upturn():
    fit = fitted(lambda x, y: x + 3 * (x + y) ** 2 - 2 * (x - y) ** 2, is_rough=True, promised=0)
    assert fit(0.1, -0.1) == pytest.approx(0.1 - 2 * 0.2**2)
    assert fit(0.1, 0.1) == pytest.approx(0.1 + 0.5 / 2 * np.hypot(0.1, 0.1) ** 2)


def test_one_sample_beyond_a_cliff_does_not_make_a_fit_promise_a_windfall():
    def with_cliff(x, y):
        return x + y if x + y > -0.075 else -7

    plain, wary = fitted(with_cliff), fitted(with_cliff, has_cliffs=True)
    assert max(plain(*point) - with_cliff(*point) for point in CORNERS[:3]) > 5
    assert max(wary(*point) - with_cliff(*point) for point in CORNERS[:3]) < 0.7

"""What each host makes of a solve that no method can take further."""

import cvxpy as cp
import linopy
import numpy as np
import pulp
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common import factory, results
from sklearn.exceptions import ConvergenceWarning

import saddle
import saddle.cvxpy
import saddle.linopy
import saddle.pulp
import saddle.pyomo
from saddle.sklearn import Lasso

# No float64 solves these rows to this tolerance, and the norm test forgives no rounding.
A, B = np.array([[3, 7], [11, -13]]), np.array([1.1, 0.1])
HOPELESS = {"tol": 1e-30, "stop": "norm"}
OPTIMUM = np.linalg.solve(A, B)


def test_arrays():
    s = saddle.solve(saddle.Model([1, 1], A, B, B), **HOPELESS)
    assert (s.status, s.values) == ("stalled", pytest.approx(OPTIMUM))
    assert 1e-30 < s.progress.worst_error < 1e-12


def test_linprog():
    result = saddle.linprog([1, 1], A_eq=A, b_eq=B, options=HOPELESS)
    assert (result.status, result.x) == (4, pytest.approx(OPTIMUM))
    assert "largest error" in result.message


def test_cvxpy_takes_a_close_point_for_inaccurate():
    x = cp.Variable(2, nonneg=True)
    problem = cp.Problem(cp.Minimize(cp.sum(x)), [A @ x == B])
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver="SADDLE", **HOPELESS)
    assert (problem.status, x.value) == (cp.OPTIMAL_INACCURATE, pytest.approx(OPTIMUM))


def test_cvxpy_takes_no_other_point():
    x = cp.Variable()
    with pytest.raises(cp.SolverError):
        cp.Problem(cp.Maximize(cp.sqrt(x)), [x >= 2]).solve(solver="SADDLE")  # it is unbounded, with no ray


def test_pulp(pulp_status):
    problem = pulp.LpProblem()
    x, y = (problem.add_variable(name, 0) for name in "xy")
    problem += x + y
    for row, limit in zip(A.tolist(), B.tolist(), strict=True):
        problem += row[0] * x + row[1] * y == limit
    want = pulp.LpSolveStatus.NumericalError if hasattr(pulp, "LpSolveStatus") else pulp.LpStatusNotSolved
    assert pulp_status(problem.solve(saddle.pulp.Saddle(msg=False, **HOPELESS))) == want
    assert x.varValue == pytest.approx(OPTIMUM[0])


def test_pyomo():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(2), bounds=(0, None))
    m.rows = pyo.Constraint(range(2), rule=lambda m, i: A[i, 0] * m.x[0] + A[i, 1] * m.x[1] == B[i])
    m.total = pyo.Objective(expr=m.x[0] + m.x[1])
    old = pyo.SolverFactory("saddle").solve(m, options=HOPELESS)
    assert old.solver.termination_condition == pyo.TerminationCondition.minStepLength
    assert m.x[0].value == pytest.approx(OPTIMUM[0])
    new = factory.SolverFactory("saddle").solve(
        m, solver_options=HOPELESS, raise_exception_on_nonoptimal_result=False, load_solutions=False
    )
    assert new.termination_condition == results.TerminationCondition.minStepLength


def test_linopy():
    m = linopy.Model()
    x, y = (m.add_variables(0, name=name) for name in "xy")
    for row, limit in zip(A.tolist(), B.tolist(), strict=True):
        m.add_constraints(row[0] * x + row[1] * y == limit)
    m.add_objective(x + y)
    assert m.solve(solver_name="saddle", **HOPELESS) == ("warning", "suboptimal")


def test_sklearn():
    t = np.linspace(1, 30, 40)
    with pytest.warns(ConvergenceWarning, match="scale X"):
        Lasso(1e-5, max_iter=10**9).fit(np.vander(t, 16)[:, :-1], np.sin(t))

"""CVXPY's own tests of a solver, and what it refuses."""

import cvxpy as cp
import pytest
from cvxpy.tests import solver_test_helpers as suite

from saddle.cvxpy import Saddle

STANDARD = {
    name: getattr(group, name)
    for group in (suite.StandardTestLPs, suite.StandardTestQPs)
    for name in vars(group)
    if name.startswith("test_")
}


@pytest.mark.parametrize("name", STANDARD)
def test_standard(name):
    if name.startswith("test_mi_"):
        pytest.skip("has integer variables")
    if name == "test_lp_7":
        pytest.skip("imports SDPA, whose multiple precision it tests")
    STANDARD[name](solver=Saddle())


def test_integers_are_refused_unless_relaxed():
    x = cp.Variable(2, boolean=True, name="built")
    problem = cp.Problem(cp.Maximize(2 * x[0] + x[1]), [cp.sum(x) <= 1.5])
    with pytest.raises(cp.SolverError, match="built is an integer variable"):
        problem.solve(solver=Saddle())
    assert problem.solve(solver=Saddle(relax=True)) == pytest.approx(2.5)


def test_cones_are_refused_by_name():
    x = cp.Variable(2)
    with pytest.raises(cp.SolverError, match="SOC"):
        cp.Problem(cp.Minimize(cp.sum(x)), [cp.norm(x) <= 1]).solve(solver=Saddle())

"""CVXPY's own tests of a solver, and what it refuses."""

import pickle
import subprocess
import sys

import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests import solver_test_helpers as suite
from scipy import optimize

from saddle import _child
from saddle.cvxpy import Saddle

GROUPS = (
    suite.StandardTestLPs,
    suite.StandardTestQPs,
    suite.StandardTestSOCPs,
    suite.StandardTestECPs,
    suite.StandardTestMixedCPs,
)
STANDARD = {name: getattr(group, name) for group in GROUPS for name in vars(group) if name.startswith("test_")}


@pytest.mark.parametrize("name", STANDARD)
def test_standard(name):
    if name.startswith("test_mi_"):
        pytest.skip("has integer variables")
    if name == "test_lp_7":
        pytest.skip("imports SDPA, whose multiple precision it tests")
    if name == "test_sdp_pcp_1":
        pytest.skip("has semidefinite and power cones")
    if name.endswith("_bound_attr"):
        pytest.skip("is for solvers that declare BOUNDED_VARIABLES")
    STANDARD[name](solver=Saddle())


def test_integers_are_refused_unless_relaxed():
    x = cp.Variable(2, boolean=True, name="built")
    problem = cp.Problem(cp.Maximize(2 * x[0] + x[1]), [cp.sum(x) <= 1.5])
    with pytest.raises(cp.SolverError, match="built is an integer variable"):
        problem.solve(solver=Saddle())
    assert problem.solve(solver=Saddle(relax=True)) == pytest.approx(2.5)


def test_other_cones_are_refused_by_name():
    x = cp.Variable((2, 2), symmetric=True)
    with pytest.raises(cp.SolverError, match="needs: PSD"):
        cp.Problem(cp.Minimize(cp.exp(cp.lambda_max(x)))).solve(solver=Saddle())


@pytest.mark.parametrize("name", ["lp_ineq_constraints", "lp_eq_constraints", "soc", "exp_cone", "soc_exp_mixed"])
def test_standard_certificates(name):
    getattr(suite.StandardTestInfeasibleProblems, f"test_{name}")(solver="SADDLE")


@pytest.mark.parametrize("shape", [(), (4,), (2, 3)])
def test_exponential_cones_have_clarabels_duals(shape):
    random = np.random.default_rng(1)
    x, y, z = (cp.Variable(shape) for _ in range(3))
    targets = random.uniform(1, 2, (3, *shape))
    distance = sum(cp.sum_squares(v - target) for v, target in zip((x, y, z), targets, strict=True))
    constraints = [cp.ExpCone(x, y, z), cp.norm(cp.vec(y, order="F")) <= 0.5, cp.sum(cp.log(z)) >= np.size(targets[0])]
    constraints.append(cp.ExpCone(x + 1, y + 1, 4 - z / 2))
    problem = cp.Problem(cp.Minimize(distance), constraints)

    def answer(solver, **settings):
        problem.solve(solver=solver, **settings)
        assert problem.status == cp.OPTIMAL
        return np.concatenate([np.ravel(part) for part in (problem.value, *(c.dual_value for c in constraints))])

    assert answer("SADDLE", tol=1e-8) == pytest.approx(answer("CLARABEL"), rel=1e-3, abs=1e-3)


def test_a_geometric_program():
    # The largest box with 6 units of surface is the unit cube.
    sides = cp.Variable(3, pos=True)
    surface = 2 * (sides[0] * sides[1] + sides[1] * sides[2] + sides[2] * sides[0])
    problem = cp.Problem(cp.Maximize(cp.prod(sides)), [surface <= 6])
    assert [problem.solve(gp=True, solver="SADDLE"), *sides.value] == pytest.approx([1, 1, 1, 1], rel=1e-3)


def test_a_quadratic_objective_stays_one_beside_a_cone():
    x = cp.Variable(2)
    disc = cp.norm(x) <= 1
    problem = cp.Problem(cp.Minimize(cp.sum_squares(x - [3, 4])), [disc])
    assert problem.get_problem_data("SADDLE")[0]["P"].nnz
    assert [problem.solve(solver="SADDLE"), *x.value, disc.dual_value] == pytest.approx([16, 0.6, 0.8, 8], rel=1e-4)


def test_no_derived_bound_cuts_off_the_optimum():
    w = cp.Variable(2)
    hinge = cp.sum(cp.pos(1 - cp.multiply([1, -1], np.array([[1, 2], [-1, 1]]) @ w)))
    assert cp.Problem(cp.Minimize(hinge)).solve(solver="SADDLE") == pytest.approx(0, abs=1e-9)


def test_an_lp_of_some_thousand_rows_ends_on_a_vertex():
    returns = np.random.default_rng(1).normal(0.001, 0.02, (2500, 10))
    weights = cp.Variable(10, nonneg=True)
    level = cp.Variable()
    problem = cp.Problem(cp.Minimize(level + cp.sum(cp.pos(-returns @ weights - level)) / 125), [cp.sum(weights) == 1])
    problem.solve(solver="SADDLE")
    assert problem.solver_stats.extra_stats.finish == "vertex"
    assert weights.value.sum() == pytest.approx(1, abs=1e-12)


def test_a_huge_number_that_asks_for_something_is_finite():
    x = cp.Variable()
    for constraint in (x == 1e22, x >= 1e22):
        assert cp.Problem(cp.Minimize(x), [constraint]).solve(solver="SADDLE") == pytest.approx(1e22)


def test_1e30_is_infinite():
    x = cp.Variable()
    problem = cp.Problem(cp.Maximize(x), [x <= 1e30])
    problem.solve(solver="SADDLE")
    assert problem.status == cp.UNBOUNDED


def test_new_parameters_keep_the_cache_and_start_warm():
    x, wood = cp.Variable(2, nonneg=True), cp.Parameter(value=14)
    problem = cp.Problem(cp.Maximize(3 * x[0] + 5 * x[1]), [x[0] + 2 * x[1] <= wood, x <= [4, 9]])
    problem.solve(solver=Saddle())
    compiled, cold = problem._cache.param_prog, problem.solver_stats.num_iters
    wood.value = 16
    assert problem.solve(solver=Saddle()) == pytest.approx(42)
    assert problem._cache.param_prog is compiled
    assert problem.solver_stats.num_iters == 0 < cold


def test_many_problems_in_turn_share_a_few_processes():
    rng, problems = np.random.default_rng(0), []
    for _ in range(9):
        x, A, b = cp.Variable(4, nonneg=True), cp.Parameter((6, 4)), cp.Parameter(6)
        problems.append((cp.Problem(cp.Minimize(cp.sum_squares(A @ x - b))), A, b))
    before = sum(child.alive for child in _child._children)
    for problem, A, b in problems * 3 + problems[:1] * 3:
        A.value, b.value = rng.normal(size=A.shape), rng.normal(size=b.shape)
        assert problem.solve(solver="SADDLE") == pytest.approx(optimize.nnls(A.value, b.value)[1] ** 2)
    assert sum(child.alive for child in _child._children) <= before + 5
    assert pickle.loads(pickle.dumps(problem._solver_cache)).keys() == {"SADDLE"}


def test_an_infeasible_problem_has_its_certificate():
    x = cp.Variable(2)
    total, first, second = cp.sum(x) == 1, x[0] >= 1, 2 * x[1] >= 1
    cp.Problem(cp.Minimize(0), [total, first, second]).solve(solver="SADDLE")
    assert [total.dual_value, first.dual_value, second.dual_value] == pytest.approx([1, 1, 0.5])


def test_the_default_solver_is_not_changed():
    x = cp.Variable(2, integer=True)
    problem = cp.Problem(cp.Minimize(cp.sum(x)), [x >= 0.5])
    assert (problem.solve(), problem.solver_stats.solver_name != "SADDLE") == (2, True)


def test_a_variables_own_bounds_hold():
    x = cp.Variable(2, bounds=[np.array([-1, 2]), np.array([3, np.inf])])
    assert cp.Problem(cp.Minimize(x[1] - x[0])).solve(solver="SADDLE") == pytest.approx(-1)


def test_any_setting_goes_in_saddle_options():
    x = cp.Variable(2, nonneg=True)
    problem = cp.Problem(cp.Maximize(3 * x[0] + 5 * x[1]), [x[0] + 2 * x[1] <= 14, x <= [4, 9]])
    assert problem.solve(solver="SADDLE", saddle_options={"method": "interior"}, threads=0) == pytest.approx(37)
    assert problem.solver_stats.extra_stats.method == "interior"
    with pytest.raises(TypeError, match="tol is given both"):
        problem.solve(solver="SADDLE", saddle_options={"tol": 1e-3}, tol=1e-4)


def test_a_problem_that_no_default_solver_takes_does_not_come_to_saddle():
    script = """
import cvxpy as cp
def outcome():
    x = cp.Variable(2, integer=True)
    try:
        return cp.Problem(cp.Minimize(cp.sum_squares(x - 0.3)), [cp.exp(x[0]) <= 5]).solve()
    except cp.SolverError as error:
        return str(error)
before = outcome()
import saddle.cvxpy
assert outcome() == before and "SADDLE" in cp.installed_solvers()
"""
    subprocess.run([sys.executable, "-c", script], check=True)

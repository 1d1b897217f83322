import numpy as np
import pytest
import qpsolvers
from qpsolvers import problems
from scipy import sparse

import saddle.qpsolvers  # noqa: F401

KNOWN = ["qpsut01", "qpsut02", "qpsut03", "qpsut04", "qpsut05", "qptest"]


def in_sparse_form(problem):
    parts = problem.unpack()
    return qpsolvers.Problem(*(sparse.csc_matrix(p) if p is not None and p.ndim == 2 else p for p in parts))


@pytest.mark.parametrize("form", [lambda problem: problem, in_sparse_form], ids=["dense", "sparse"])
@pytest.mark.parametrize("name", KNOWN)
def test_the_hosts_own_problems(name, form):
    problem, known = getattr(problems, f"get_{name}")()
    found = qpsolvers.solve_problem(form(problem), solver="saddle")
    assert found.is_optimal(1e-8)
    # The host's residuals test the duals. Those that it lists are not all unique, and qpsut04's has the wrong sign.
    assert found.x == pytest.approx(known.x, abs=1e-6)


@pytest.mark.parametrize("name", ["qpgurdu", "qpgurabs", "qpgureq"])
def test_the_hosts_hard_problems(name):
    problem, _ = getattr(problems, f"get_{name}")()
    assert qpsolvers.solve_problem(problem, solver="saddle").is_optimal(1e-6)


def test_least_squares_with_one_row_as_a_vector():
    x = qpsolvers.solve_ls(np.eye(2), np.array([3.0, 1.0]), np.array([1.0, 1.0]), np.array([2.0]), solver="saddle")
    assert x == pytest.approx([2, 0])


def test_a_start_at_the_optimum_needs_no_steps():
    P, q = np.eye(2), np.array([-1.0, -2.0])
    found = qpsolvers.solve_problem(qpsolvers.Problem(P, q), solver="saddle", initvals=np.array([1.0, 2.0]))
    assert found.x == pytest.approx([1, 2])
    assert found.extras["solution"].interior_iterations == 0


def test_an_infeasible_problem_has_no_solution():
    problem = qpsolvers.Problem(np.eye(1), np.zeros(1), np.eye(1), -np.ones(1), lb=np.zeros(1))
    found = qpsolvers.solve_problem(problem, solver="saddle")
    assert not found.found
    assert found.extras["solution"].status == "infeasible"
    assert qpsolvers.solve_qp(*problem.unpack(), solver="saddle") is None


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="convex"):
        qpsolvers.solve_qp(-np.eye(2), np.zeros(2), solver="saddle")
    with pytest.raises(TypeError, match="eps_abs"):
        qpsolvers.solve_qp(np.eye(2), np.zeros(2), solver="saddle", eps_abs=1e-9)

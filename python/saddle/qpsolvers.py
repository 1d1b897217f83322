"""Import this, and qpsolvers takes ``solver="saddle"``."""

import time
from typing import Any

import numpy as np
import qpsolvers
from numpy.typing import ArrayLike
from qpsolvers import solvers
from scipy import sparse

from saddle import _host, _versions
from saddle._frame import Vector
from saddle._model import Model

_versions.require(qpsolvers)

__all__ = ["solve_problem"]


def solve_problem(
    problem: qpsolvers.Problem, initvals: ArrayLike | None = None, verbose: bool = False, **settings: Any
) -> qpsolvers.Solution:
    """Solve a QP with dense or sparse matrices. The further keywords are saddle's Settings.

    The solution's ``extras["solution"]`` is saddle's own, with the status and any ray.
    """
    began = time.perf_counter()
    model, inequalities = _model(problem)
    if initvals is not None:
        settings.setdefault("warm_start", initvals)
    built = time.perf_counter()
    found = _host.solve(model, settings, verbose=verbose)

    solution = qpsolvers.Solution(problem, extras={"solution": found}, found=found.status == "optimal")
    solution.build_time, solution.solve_time = built - began, time.perf_counter() - built
    if found.duals is not None and found.reduced_costs is not None:
        # The multipliers of qpsolvers add to the gradient, and saddle's are taken off it.
        solution.x, solution.obj = found.values, found.objective
        solution.z, solution.y = -found.duals[:inequalities], -found.duals[inequalities:]
        solution.z_box = np.empty(0) if problem.lb is None and problem.ub is None else -found.reduced_costs
    return solution


def _model(problem: qpsolvers.Problem) -> tuple[Model, int]:
    """Return the model, whose rows are the inequalities and then the equalities, and the number of the former."""
    P, q, G, h, A, b, lower, upper = problem.unpack()
    cost = np.ravel(q)
    (G, h), (A, b) = _rows(G, h, len(cost)), _rows(A, b, len(cost))
    row_lower, row_upper = np.r_[np.full(len(h), -np.inf), b], np.r_[h, b]
    lower = -np.inf if lower is None else np.ravel(lower)
    upper = np.inf if upper is None else np.ravel(upper)
    return Model(cost, sparse.vstack([G, A]), row_lower, row_upper, lower, upper, Q=P), len(h)


def _rows(matrix: Any, limits: Any, columns: int) -> tuple[sparse.csr_array, Vector]:
    if matrix is None:
        return sparse.csr_array((0, columns)), np.empty(0)
    return sparse.csr_array(matrix if sparse.issparse(matrix) else np.atleast_2d(matrix)), np.ravel(limits)


# qpsolvers has no public registry.
solvers.solve_function["saddle"] = solve_problem
for _names in (solvers.available_solvers, solvers.dense_solvers, solvers.sparse_solvers):
    _names.append("saddle")

"""saddle as a CVXPY solver: ``problem.solve(solver=Saddle())``."""

from typing import Any

import cvxpy.settings as keys
import numpy as np
from cvxpy.error import SolverError
from cvxpy.reductions import solution
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.qp_solvers.qp_solver import QpSolver
from scipy import sparse

from saddle._model import Model
from saddle._solution import Settings, Solution, verbosely
from saddle._solve import solve

__all__ = ["Saddle"]

_STATUSES = {
    "optimal": keys.OPTIMAL,
    "infeasible": keys.INFEASIBLE,
    "unbounded": keys.UNBOUNDED,
    "infeasible_or_unbounded": keys.INFEASIBLE_OR_UNBOUNDED,
    "time_limit": keys.USER_LIMIT,
    "iteration_limit": keys.USER_LIMIT,
    "interrupted": keys.USER_LIMIT,
}


class Saddle(QpSolver):  # type: ignore[misc]
    """Solves LPs and QPs. The keywords of ``problem.solve`` are saddle's Settings."""

    BOUNDED_VARIABLES = True
    MIP_CAPABLE = True  # so that the refusal, or the relaxation, is ours

    def __init__(self, *, relax: bool = False) -> None:
        super().__init__()
        self._relax = relax

    def name(self) -> str:
        return "SADDLE"

    def import_solver(self) -> None:
        """There is nothing more to import."""

    def cite(self, data: dict[str, Any]) -> str:
        return "@misc{saddle, title = {saddle: PDHG on vector kernels}}"

    def can_solve(self, problem_form: Any) -> bool:
        if super().can_solve(problem_form):
            return True
        cones = problem_form.cones(quad_obj=problem_form.has_quadratic_objective()) - set(self.SUPPORTED_CONSTRAINTS)
        raise SolverError(f"saddle has no cones, and this problem needs {', '.join(sorted(c.__name__ for c in cones))}")

    def apply(self, problem: Any) -> Any:
        for variable in problem.variables:
            if not self._relax and (variable.attributes["integer"] or variable.attributes["boolean"]):
                raise SolverError(f"{variable.name()} is an integer variable; Saddle(relax=True) drops integrality")
        return super().apply(problem)

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: Settings,
        solver_cache: dict[str, Any] | None = None,
    ) -> Solution:
        model, settings = _model(data), verbosely(solver_opts, verbose).copy()
        settings.pop("use_quad_obj", None)  # type: ignore[typeddict-item]
        cache = {} if solver_cache is None else solver_cache
        shape, last = cache.get(self.name(), (None, None))
        if warm_start and shape == model.A.shape:
            settings.setdefault("warm_start", last)
        found = solve(model, **settings)
        if found.duals is not None:
            cache[self.name()] = model.A.shape, found
        return found

    def invert(self, found: Solution, inverse_data: Any) -> solution.Solution:
        status = _STATUSES.get(found.status, keys.SOLVER_ERROR)
        stats = {keys.SOLVE_TIME: found.seconds, keys.NUM_ITERS: found.progress.iterations, keys.EXTRA_STATS: found}
        if status not in keys.SOLUTION_PRESENT or found.duals is None:
            return solution.failure_solution(keys.SOLVER_ERROR if status in keys.SOLUTION_PRESENT else status, stats)
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        duals = utilities.get_dual_values(-found.duals, utilities.extract_dual_value, constraints)
        objective = found.objective + inverse_data[keys.OFFSET]
        return solution.Solution(status, objective, {inverse_data[self.VAR_ID]: found.values}, duals, stats)


def _model(data: dict[str, Any]) -> Model:
    lower, upper, Q = data[keys.LOWER_BOUNDS], data[keys.UPPER_BOUNDS], data[keys.P]
    model = Model(
        data[keys.Q],
        sparse.vstack([data[keys.A], data[keys.F]]),
        np.concatenate([data[keys.B], np.full(len(data[keys.G]), -np.inf)]),
        np.concatenate([data[keys.B], data[keys.G]]),
        -np.inf if lower is None else lower,
        np.inf if upper is None else upper,
        Q=(Q + Q.T) / 2 if Q.nnz else None,
    )
    booleans = data[keys.BOOL_IDX]
    model.lower[booleans], model.upper[booleans] = model.lower[booleans].clip(min=0), model.upper[booleans].clip(max=1)
    return model

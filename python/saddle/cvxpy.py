"""Importing this registers a CVXPY solver: ``problem.solve(solver="SADDLE")``."""

from collections.abc import Mapping
from typing import Any

import cvxpy
import cvxpy.settings as keys
import numpy as np
from cvxpy.constraints import SOC, ExpCone
from cvxpy.error import SolverError
from cvxpy.reductions import solution
from cvxpy.reductions.solvers import defines, utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from saddle import _host, _versions
from saddle._frame import Vector
from saddle._model import AnyCone, Cone, ExponentialCone, Model
from saddle._run import Run
from saddle._solution import Solution

_versions.require(cvxpy)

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

# Code that is written for CVXPY expects eight digits. So an LP of up to so many rows ends on a vertex, unless one of these
# settings says how it is to be solved.
_MOST_FINISHED = 20_000
_CHOICES = {"finish", "method", "tol", "stop", "max_iters"}


class Saddle(ConicSolver):  # type: ignore[misc]
    """Solves LPs, QPs and programs with second-order and exponential cones.

    The keywords of ``problem.solve`` are saddle's Settings, and relax. They may also come in a dictionary,
    ``saddle_options``, as method must: CVXPY keeps that keyword for itself.

    Bounds come as rows. If a solver declares BOUNDED_VARIABLES, CVXPY derives bounds for it, and some are wrong.
    """

    SUPPORTED_CONSTRAINTS = MI_SUPPORTED_CONSTRAINTS = (*ConicSolver.SUPPORTED_CONSTRAINTS, SOC, ExpCone)
    EXP_CONE_ORDER = (2, 1, 0)  # ExpCone(x, y, z) is z >= y * exp(x / y)
    MIP_CAPABLE = True  # so that the refusal, or the relaxation, is ours

    def __init__(self, *, relax: bool = False) -> None:
        super().__init__()
        self._relax = relax

    def __eq__(self, other: object) -> bool:
        """CVXPY keeps a problem's compilation only while its solver compares equal."""
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(self._relax)

    def name(self) -> str:
        return "SADDLE"

    def import_solver(self) -> None:
        """There is nothing more to import."""

    def cite(self, data: dict[str, Any]) -> str:
        return "@misc{saddle, title = {saddle: PDHG on vector kernels}}"

    def supports_quad_obj(self) -> bool:
        return True

    def can_solve(self, problem_form: Any) -> bool:
        if super().can_solve(problem_form):
            return True
        cones = problem_form.cones(quad_obj=problem_form.has_quadratic_objective()) - set(self.SUPPORTED_CONSTRAINTS)
        raise SolverError(f"saddle lacks the cones that this needs: {', '.join(sorted(c.__name__ for c in cones))}")

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: dict[str, Any] | None = None,
    ) -> Solution:
        settings = {key: value for key, value in solver_opts.items() if key != "use_quad_obj"}
        options = settings.pop("saddle_options", None) or {}
        if not isinstance(options, Mapping):
            raise TypeError(f"saddle_options is {options!r}, want a dictionary")
        if twice := sorted(settings.keys() & options.keys()):
            raise TypeError(f"{twice[0]} is given both as a keyword and in saddle_options")
        settings |= options
        if not settings.pop("relax", self._relax):
            _refuse_integers(data[keys.PARAM_PROB])
        model = _model(data)
        is_lp = model.Q is None and not model.cones
        if is_lp and model.A.shape[0] <= _MOST_FINISHED and not settings.keys() & _CHOICES:
            settings["finish"] = "always"
        cache = {} if solver_cache is None else solver_cache
        if not warm_start or self.name() not in cache:
            cache[self.name()] = Run()
        return _host.solve(model, settings, verbose=bool(verbose), run=cache[self.name()])

    def invert(self, found: Solution, inverse_data: Any) -> solution.Solution:
        status = keys.OPTIMAL_INACCURATE if _host.is_close(found) else _STATUSES.get(found.status, keys.SOLVER_ERROR)
        iterations = found.progress.iterations + found.interior_iterations + found.pivots
        stats = {keys.SOLVE_TIME: found.seconds, keys.NUM_ITERS: iterations, keys.EXTRA_STATS: found}
        if status == keys.INFEASIBLE and found.ray is not None:
            return solution.failure_solution(status, stats, self._by_constraint(found.ray, inverse_data))
        if status not in keys.SOLUTION_PRESENT or found.duals is None:
            return solution.failure_solution(keys.SOLVER_ERROR if status in keys.SOLUTION_PRESENT else status, stats)
        duals = self._by_constraint(found.duals, inverse_data)
        objective = found.objective + inverse_data[keys.OFFSET]
        return solution.Solution(status, objective, {inverse_data[self.VAR_ID]: found.values}, duals, stats)

    def _by_constraint(self, duals: Vector, inverse_data: Any) -> Any:
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        by_id = utilities.get_dual_values(duals, utilities.extract_dual_value, constraints)
        for constraint in constraints:
            if isinstance(constraint, ExpCone):
                triples = by_id[constraint.id].reshape(-1, ExponentialCone.size)
                by_id[constraint.id] = triples[:, self.EXP_CONE_ORDER].ravel()
        return by_id


def _refuse_integers(problem: Any) -> None:
    for variable in problem.variables:
        if variable.attributes["integer"] or variable.attributes["boolean"]:
            raise SolverError(f"{variable.name()} is an integer variable; relax=True drops integrality")


def _model(data: dict[str, Any]) -> Model:
    """CVXPY's form is b - Ax in the cones. With -Ax for the rows, the duals have its signs."""
    b, Q = data[keys.B], data.get(keys.P)
    dims = data[ConicSolver.DIMS]
    equal = np.arange(len(b)) < dims.zero
    Q = (Q + Q.T) / 2 if Q is not None and Q.nnz else None
    model = Model(data[keys.C], -data[keys.A], -b, np.where(equal, -b, np.inf), -np.inf, Q=Q, cones=_cones(dims))
    booleans = [index[0] for index in data[keys.PARAM_PROB].x.boolean_idx]
    model.lower[booleans], model.upper[booleans] = 0, 1
    return model


def _cones(dims: Any) -> list[AnyCone]:
    """CVXPY's rows are its equalities, its inequalities, its second-order cones and then its exponential ones."""
    cones: list[AnyCone] = []
    first = dims.zero + dims.nonneg
    for size in dims.soc:
        cones.append(Cone(first, size))
        first += size
    return cones + [ExponentialCone(first + k * ExponentialCone.size) for k in range(dims.exp)]


# CVXPY has no public registry. Its INSTALLED_SOLVERS are those that it tries when none is named, so saddle stays out.
defines.SOLVER_MAP_CONIC["SADDLE"] = Saddle()

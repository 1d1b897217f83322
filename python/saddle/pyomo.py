"""Importing this registers a Pyomo solver: ``SolverFactory("saddle").solve(model)``."""

from typing import Any, Self, cast

import numpy as np
import pyomo.environ as pyo
from pyomo.common.collections import Bunch, ComponentMap
from pyomo.core.base.component import ActiveComponent
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import Solution as PyomoSolution
from pyomo.opt import SolutionStatus, SolverResults, SolverStatus, TerminationCondition
from pyomo.repn import generate_standard_repn
from scipy import sparse

from saddle._model import Model
from saddle._rows import Rows, above, below
from saddle._solution import Settings, Solution, verbosely
from saddle._solve import solve

__all__ = ["Saddle"]

_OUTCOMES = {
    "optimal": (SolverStatus.ok, TerminationCondition.optimal),
    "infeasible": (SolverStatus.warning, TerminationCondition.infeasible),
    "unbounded": (SolverStatus.warning, TerminationCondition.unbounded),
    "infeasible_or_unbounded": (SolverStatus.warning, TerminationCondition.infeasibleOrUnbounded),
    "time_limit": (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    "iteration_limit": (SolverStatus.aborted, TerminationCondition.maxIterations),
    "interrupted": (SolverStatus.aborted, TerminationCondition.userInterrupt),
    "numerical_error": (SolverStatus.error, TerminationCondition.solverFailure),
}
# Active components of any other type, such as disjunctions, would be dropped without a word.
_UNDERSTOOD = {pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix}


class Saddle:
    """Solves LPs and QPs. Its options are saddle's Settings, and relax."""

    def __init__(self, options: dict[str, Any] | None = None) -> None:
        self.options = Bunch(**(options or {}))

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def solve(
        self,
        model: pyo.Block,
        *,
        tee: bool = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        options: dict[str, Any] | None = None,
    ) -> SolverResults:
        """Solve the model, and fill its suffixes dual and rc if it has them."""
        settings = {"time_limit": timelimit, **self.options, **(options or {})}
        translation = _Translation(model, relax=bool(settings.pop("relax", False)))
        results = translation.results(solve(translation.model, **verbosely(cast(Settings, settings), tee)))
        if load_solutions and len(results.solution):
            model.solutions.load_from(results)
        return results

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """There is nothing to release."""


class _Translation:
    """A Pyomo model as arrays, and the way back."""

    def __init__(self, block: pyo.Block, *, relax: bool) -> None:
        others = block.collect_ctypes(active=True) - _UNDERSTOOD - ({pyo.SOSConstraint} if relax else set())
        if names := sorted(kind.__name__ for kind in others if issubclass(kind, ActiveComponent)):
            raise ValueError(f"saddle cannot solve a model with an active {names[0]}")
        objectives = list(block.component_data_objects(pyo.Objective, active=True))
        if len(objectives) > 1:
            raise ValueError(f"the model has {len(objectives)} active objectives, want one")
        self._columns = ComponentMap()
        self._constraints = list(block.component_data_objects(pyo.Constraint, active=True))
        rows = Rows()
        for constraint in self._constraints:
            body = generate_standard_repn(constraint.body, quadratic=False)
            if not body.is_linear():
                raise ValueError(f"constraint {constraint.name} is not linear")
            terms = zip(map(self._column, body.linear_vars), body.linear_coefs, strict=True)
            rows.add(terms, below(constraint.lb) - body.constant, above(constraint.ub) - body.constant)

        objective = generate_standard_repn(objectives[0].expr if objectives else 0)
        if objective.nonlinear_expr is not None:
            raise ValueError(f"objective {objectives[0].name} is neither linear nor quadratic")
        costed = [self._column(variable) for variable in objective.linear_vars]
        pairs = np.array([[self._column(a), self._column(b)] for a, b in objective.quadratic_vars], int).reshape(-1, 2)
        n = len(self._columns)
        half = sparse.coo_array((np.array(objective.quadratic_coefs, float), tuple(pairs.T)), (n, n))
        for variable in self._columns:
            if not (relax or variable.is_continuous()):
                raise ValueError(f"{variable.name} is an integer variable; the option relax drops integrality")
        self.model = Model(
            np.bincount(np.array(costed, int), np.array(objective.linear_coefs, float), n),
            rows.matrix(n),
            rows.lower,
            rows.upper,
            [below(variable.lb) for variable in self._columns],
            [above(variable.ub) for variable in self._columns],
            Q=half + half.T if half.nnz else None,
            constant=objective.constant,
            maximize=bool(objectives) and objectives[0].sense == pyo.maximize,
        )

    def _column(self, variable: pyo.Var) -> int:
        return int(self._columns.setdefault(variable, len(self._columns)))

    def results(self, found: Solution) -> SolverResults:
        results = SolverResults()
        results.solver.name, results.solver.wallclock_time = "saddle", found.seconds
        results.solver.status, results.solver.termination_condition = _OUTCOMES[found.status]
        if found.values is None or found.duals is None or found.reduced_costs is None:
            return results
        point, symbols = PyomoSolution(), SymbolMap()
        point.status = SolutionStatus.optimal if found.status == "optimal" else SolutionStatus.stoppedByLimit
        for j, variable in enumerate(self._columns):
            symbols.addSymbol(variable, f"x{j}")
            point.variable[f"x{j}"] = {"Value": float(found.values[j]), "Rc": float(found.reduced_costs[j])}
        for i, constraint in enumerate(self._constraints):
            symbols.addSymbol(constraint, f"c{i}")
            point.constraint[f"c{i}"] = {"Dual": float(found.duals[i])}
        results.solution.insert(point)
        results._smap = symbols
        return results


pyo.SolverFactory.register("saddle", doc="saddle, for LPs and convex QPs")(Saddle)

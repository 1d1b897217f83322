"""Importing this registers a PuLP solver: ``problem.solve(pulp.getSolver("SADDLE"))``."""

import copy
from collections.abc import Sequence
from typing import Any, Self, cast

import pulp

from saddle import _host, _versions
from saddle._model import Model
from saddle._rows import Rows, above, below
from saddle._settings import Settings, pack_settings

_versions.require(pulp)

__all__ = ["Saddle"]

# PuLP 4's names for the statuses. PuLP 3 has the first four, and for the rest only NotSolved.
_STATUSES = {
    "optimal": "Optimal",
    "infeasible": "Infeasible",
    "unbounded": "Unbounded",
    "infeasible_or_unbounded": "Undefined",
    "time_limit": "TimeLimit",
    "iteration_limit": "IterationLimit",
    "interrupted": "Interrupted",
    "numerical_error": "NumericalError",
    "stalled": "NumericalError",
}
# PuLP's usual keywords. Only the first two matter to a solver that has no files and does not branch.
_KEYWORDS = ("warmStart", "logPath", "gapRel", "gapAbs", "keepFiles", "maxNodes", "cuts", "strong", "timeMode")


class Saddle(pulp.LpSolver):  # type: ignore[misc]
    """Solves LPs. It takes PuLP's usual keywords and saddle's Settings. ``mip=False`` asks for the relaxation."""

    name = "SADDLE"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        options: Sequence[str] | None = None,
        **keywords: Any,
    ) -> None:
        if options:
            raise TypeError("saddle takes no list of options; give its settings as keywords")
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, **keywords)
        pack_settings(cast(Settings, _host.without_zeros(self._settings())))

    def _settings(self) -> dict[str, Any]:
        return {"time_limit": self.timeLimit} | {k: v for k, v in self.optionsDict.items() if k not in _KEYWORDS}

    def available(self) -> bool:
        return True

    def copy(self) -> Self:
        return copy.deepcopy(self)

    def actualSolve(self, lp: pulp.LpProblem) -> Any:
        """Return the statistics of the solve, or in PuLP 3 its status."""
        began = pulp.apis.core.clocks() if hasattr(self, "buildStats") else None
        # In PuLP 4, the variables include those that the problem does not use.
        variables, constraints = getattr(lp, "exported_variables", lp.variables)(), lp.constraints()
        if self.mip:
            _refuse_integers(lp, variables)
        settings = self._settings()
        if self.optionsDict.get("warmStart"):
            settings["warm_start"] = [float(variable.varValue or 0) for variable in variables]
        model = _model(lp, variables, constraints)
        found = _host.solve(model, settings, verbose=bool(self.msg), log=self.optionsDict.get("logPath"))

        for j, variable in enumerate(variables):
            variable.varValue = None if found.values is None else float(found.values[j])
            variable.dj = None if found.reduced_costs is None else float(found.reduced_costs[j])
        for i, constraint in enumerate(constraints):
            constraint.pi = None if found.duals is None else float(found.duals[i])
            constraint.slack = None if found.activities is None else -constraint.constant - float(found.activities[i])
        optimal = found.status == "optimal"
        feasible = optimal or _host.is_feasible(found, settings)
        if began is None:
            return _assign_status(lp, _STATUSES[found.status], feasible=feasible)
        status, bound = pulp.LpSolveStatus[_STATUSES[found.status]], found.progress.dual_objective if optimal else None
        return self.buildStats(lp, status, bool(feasible), start=began, best_bound=bound)


def _assign_status(lp: pulp.LpProblem, name: str, *, feasible: bool) -> int:
    """In PuLP 3 the problem keeps a status of the solve, and another of its point."""
    status: int = getattr(pulp, f"LpStatus{name}", pulp.LpStatusNotSolved)
    otherwise = pulp.LpSolutionIntegerFeasible if feasible else pulp.LpSolutionNoSolutionFound
    lp.assignStatus(status, getattr(pulp, f"LpSolution{name}", otherwise))
    return status


def _refuse_integers(lp: pulp.LpProblem, variables: list[Any]) -> None:
    for variable in variables:
        if variable.cat != pulp.LpContinuous:
            raise pulp.PulpSolverError(f"{variable.name} is an integer variable; Saddle(mip=False) drops integrality")
    if lp.has_sos() if hasattr(lp, "has_sos") else lp.sos1 or lp.sos2:
        raise pulp.PulpSolverError("the model has special ordered sets; Saddle(mip=False) drops them")


def _key(variable: pulp.LpVariable) -> int:
    """In PuLP 4 many objects stand for one variable, and have its number."""
    return int(getattr(variable, "id", id(variable)))


def _model(lp: pulp.LpProblem, variables: list[Any], constraints: list[Any]) -> Model:
    columns = {_key(variable): j for j, variable in enumerate(variables)}
    rows = Rows()
    for c in constraints:
        rows.add(((columns[_key(variable)], value) for variable, value in c.items()), c.getLb(), c.getUb())
    return Model(
        [float(lp.objective.get(variable, 0)) for variable in variables],
        rows.matrix(len(variables)),
        rows.lower,
        rows.upper,
        [below(variable.lowBound) for variable in variables],
        [above(variable.upBound) for variable in variables],
        constant=lp.objective.constant,
        maximize=lp.sense == pulp.LpMaximize,
    )


if hasattr(pulp, "addSolver"):
    pulp.addSolver(Saddle)
else:
    pulp.apis._all_solvers.append(Saddle)  # PuLP 3 has no public registry

"""saddle as a PuLP solver: ``problem.solve(Saddle())``."""

from typing import Any, Unpack, cast

import pulp

from saddle._model import Model
from saddle._rows import Rows, above, below
from saddle._solution import Settings, verbosely
from saddle._solve import solve

__all__ = ["Saddle"]

_STATUSES = {
    "optimal": pulp.LpStatusOptimal,
    "infeasible": pulp.LpStatusInfeasible,
    "unbounded": pulp.LpStatusUnbounded,
}


class Saddle(pulp.LpSolver):  # type: ignore[misc]
    """Solves LPs. As with PuLP's own solvers, ``mip=False`` asks for the relaxation."""

    name = "SADDLE"

    def __init__(
        self, mip: bool = True, msg: bool = True, timeLimit: float | None = None, **settings: Unpack[Settings]
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, **settings)

    def available(self) -> bool:
        return True

    def actualSolve(self, lp: pulp.LpProblem) -> int:
        variables, constraints = lp.variables(), lp.constraints()
        if self.mip:
            _refuse_integers(lp)
        settings = cast(Settings, {"time_limit": self.timeLimit, **self.optionsDict})
        found = solve(_model(lp, variables, constraints), **verbosely(settings, self.msg))

        for j, variable in enumerate(variables):
            variable.varValue = None if found.values is None else float(found.values[j])
            variable.dj = None if found.reduced_costs is None else float(found.reduced_costs[j])
        for i, constraint in enumerate(constraints):
            constraint.pi = None if found.duals is None else float(found.duals[i])
            constraint.slack = None if found.activities is None else -constraint.constant - float(found.activities[i])
        status: int = _STATUSES.get(found.status, pulp.LpStatusNotSolved)
        lp.assignStatus(status)
        return status


def _refuse_integers(lp: pulp.LpProblem) -> None:
    for variable in lp.variables():
        if variable.cat != pulp.LpContinuous:
            raise pulp.PulpSolverError(f"{variable.name} is an integer variable; Saddle(mip=False) drops integrality")
    if lp.sos1 or lp.sos2:
        raise pulp.PulpSolverError("the model has special ordered sets; Saddle(mip=False) drops them")


def _model(lp: pulp.LpProblem, variables: list[Any], constraints: list[Any]) -> Model:
    columns = {id(variable): j for j, variable in enumerate(variables)}
    rows = Rows()
    for c in constraints:
        rows.add(((columns[id(variable)], value) for variable, value in c.items()), c.getLb(), c.getUb())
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


pulp.apis._all_solvers.append(Saddle)  # so that getSolver knows the name

"""Solves a linopy model in place, such as that of a PyPSA network."""

from typing import Any, Unpack

import linopy
import numpy as np
from linopy import constants
from numpy.typing import NDArray

from saddle import _solve
from saddle._frame import Vector
from saddle._model import Model
from saddle._solution import Settings

__all__ = ["solve"]

_CONDITIONS = {"interrupted": "user_interrupt", "numerical_error": "internal_solver_error"}


def solve(model: linopy.Model, *, relax: bool = False, **settings: Unpack[Settings]) -> tuple[str, str]:
    """Do what ``model.solve()`` does, and return its status and termination condition."""
    _refuse_discrete(model, relax)
    model.reset_solution()
    model.constraints.sanitize_infinities()
    m = model.matrices
    may_be_zero = m.vtypes == "S"
    arrays = Model(
        m.c,
        m.A,
        np.where(m.sense == "<", -np.inf, m.b),
        np.where(m.sense == ">", np.inf, m.b),
        np.where(may_be_zero, 0, m.lb),
        m.ub,
        Q=m.Q,
        maximize=model.objective.sense == "max",
    )
    found = _solve.solve(arrays, **settings)
    status = constants.Status.from_termination_condition(_CONDITIONS.get(found.status, found.status))
    point = None
    if found.values is not None and found.duals is not None:
        values = _by_label(found.values, m.vlabels, [v.range for _, v in model.variables.items()])
        duals = _by_label(found.duals, m.clabels, [c.range for _, c in model.constraints.items()])
        point = constants.Solution(values, duals, found.objective)
    outcome: tuple[str, str] = model.assign_result(constants.Result(status, point, solver_name="saddle"))
    return outcome


def _refuse_discrete(model: linopy.Model, relax: bool) -> None:
    for name, constraint in model.constraints.items():
        if constraint.is_indicator:
            raise ValueError(f"{name} is an indicator constraint, which saddle cannot solve")
    if not relax:
        for name in (*model.binaries, *model.integers, *model.semi_continuous, *model.variables.sos):
            raise ValueError(f"{name} is not continuous, and saddle has no integer variables; see relax")


def _by_label(values: Vector, labels: NDArray[Any], ranges: list[tuple[int, int]]) -> Vector:
    spread = np.full(max((end for _, end in ranges), default=0), np.nan)
    spread[labels] = values
    return spread

"""Importing this lets linopy and PyPSA take ``solver_name="saddle"``."""

import functools
import weakref
from typing import Any, Unpack

import linopy
import numpy as np
from linopy import constants
from numpy.typing import NDArray

from saddle import _host, _versions
from saddle._frame import Vector
from saddle._model import Model
from saddle._settings import Settings

_versions.require(linopy)

__all__ = ["solve"]

# linopy itself counts a limit as "ok", and PyPSA would then take the point for the optimum.
_OUTCOMES = {
    "optimal": ("ok", "optimal"),
    "interrupted": ("aborted", "user_interrupt"),
    "numerical_error": ("error", "internal_solver_error"),
    "stalled": ("warning", "other"),
}
# These keywords of Model.solve say how a model reaches a solver through files, and saddle needs none.
_IGNORED = (
    *("io_api", "explicit_coordinate_names", "set_names", "problem_fn", "solution_fn", "keep_files", "env"),
    *("sanitize_zeros", "sanitize_infinities", "slice_size", "mock_solve", "reformulate_sos"),
)
# The labels of the constraints that conflict, for each model that saddle has last found infeasible.
_conflicts: "weakref.WeakKeyDictionary[linopy.Model, list[int]]" = weakref.WeakKeyDictionary()


def solve(model: linopy.Model, *, relax: bool = False, **settings: Unpack[Settings]) -> tuple[str, str]:
    """Do what ``model.solve()`` does, and return its status and termination condition."""
    return _solve(model, {"relax": relax, **settings})


def _solve(model: linopy.Model, options: dict[str, Any]) -> tuple[str, str]:
    _refuse_discrete(model, options.pop("relax", False))
    verbose, log = bool(options.pop("log_to_console", False)), options.pop("log_fn", None)
    model.reset_solution()
    model.solver, model.objective._value = None, None
    _conflicts.pop(model, None)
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
    found = _host.solve(arrays, options, verbose=verbose, log=log)
    ending = ("warning", "suboptimal") if _host.is_close(found) else _OUTCOMES.get(found.status)
    status = constants.Status.process(*ending or ("warning", found.status))
    if found.conflict is not None:
        _conflicts[model] = m.clabels[found.conflict.constraints].tolist()
    point = None
    if status.is_ok and found.values is not None:
        assert found.duals is not None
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


def _register() -> None:
    """linopy's solvers are a closed enumeration, so wrap the two methods that look one up."""
    host_solve, host_conflict = linopy.Model.solve, linopy.Model.compute_infeasibilities

    @functools.wraps(host_solve)
    def solve_by_name(model: linopy.Model, solver_name: str | None = None, *args: Any, **keywords: Any) -> Any:
        if solver_name != "saddle" or keywords.get("mock_solve"):
            _conflicts.pop(model, None)
            return host_solve(model, solver_name, *args, **keywords)
        if len(args) > 1:  # the first is io_api
            raise TypeError("with saddle, give the arguments of solve by keyword")
        if keywords.get("keep_files") and keywords.get("problem_fn"):
            model.to_file(keywords["problem_fn"])
        if isinstance(keywords.get("progress"), bool):  # linopy's is a bar for writing files
            del keywords["progress"]
        return _solve(model, {k: v for k, v in keywords.items() if k not in _IGNORED and v is not None})

    @functools.wraps(host_conflict)
    def conflict(model: linopy.Model) -> Any:
        return list(_conflicts[model]) if model in _conflicts else host_conflict(model)

    linopy.Model.solve, linopy.Model.compute_infeasibilities = solve_by_name, conflict


_register()

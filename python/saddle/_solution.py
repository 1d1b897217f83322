"""What a solve returns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from saddle._frame import Frame, Vector
from saddle._model import Model

Status = Literal[
    "optimal",
    "infeasible",
    "unbounded",
    "infeasible_or_unbounded",
    "time_limit",
    "iteration_limit",
    "interrupted",
    "numerical_error",
    "stalled",
]
Method = Literal["auto", "pdhg", "simplex", "interior"]

PLACES = np.array(["", "basic", "lower", "upper", "free"])


class _Measures(NamedTuple):
    iterations: int
    objective: float
    dual_objective: float
    primal_residual: float
    dual_residual: float
    gap: float
    ids: float


class Progress(_Measures):
    """Describes a point. The residuals and the gap are relative, and what is unknown is NaN.

    It unpacks as seven measures, of which iterations counts the steps of PDHG. Four more are only attributes:
    worst_error is the largest error that tol bounds, stage names what is running, and steps counts that stage's own.
    x is the iterate of :func:`saddle.minimize`, and is otherwise None.
    """

    worst_error: float = math.nan
    stage: str = ""
    steps: int = 0
    x: Vector | None = None


class Conflict(NamedTuple):
    """The indexes of constraints, and of variables' bounds, that no point can meet together."""

    constraints: list[int]
    variables: list[int]
    irreducible: bool


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """The outcome of a solve. After a limit or a stall it holds the best point, and what does not apply is None.

    A dual is the change in the objective per unit of its constraint's limit. A ray has an entry for each
    constraint of an infeasible model, or for each variable of an unbounded one.
    """

    status: Status
    progress: Progress
    values: Vector | None
    reduced_costs: Vector | None
    activities: Vector | None
    duals: Vector | None
    ray: Vector | None
    conflict: Conflict | None
    reason: str
    finish: Literal["vertex", "active_set", ""]
    pivots: int
    variable_basis: NDArray[np.str_] | None
    constraint_basis: NDArray[np.str_] | None
    cost_ranges: Vector | None
    limit_ranges: Vector | None
    seconds: float
    variable_names: Sequence[str] | None
    constraint_names: Sequence[str] | None
    method: Method = "auto"
    interior_iterations: int = 0

    @property
    def objective(self) -> float:
        return self.progress.objective

    def __repr__(self) -> str:
        return f"<saddle.Solution: {self.status}, with the objective {self.objective:.10g}>"


def unpack_progress(frame: Frame) -> Progress:
    iterations, *measures, worst_error, steps = frame.arrays["progress"].tolist()
    progress = Progress(int(iterations), *measures)
    progress.worst_error, progress.stage, progress.steps = worst_error, frame.fields["stage"], int(steps)
    progress.x = frame.arrays.get("x")
    return progress


def unpack_solution(reply: Frame, model: Model) -> Solution:
    arrays, fields = reply.arrays, reply.fields
    conflict = None
    if "irreducible" in fields:
        rows, columns = (list(map(int, arrays.get(f"conflict.{key}", []))) for key in ("constraints", "variables"))
        conflict = Conflict(rows, columns, fields["irreducible"])
    seconds, pivots, interior_iterations = arrays["effort"].tolist()
    # The constructor of a frozen class is several times as slow.
    found = object.__new__(Solution)
    vars(found).update(
        status=fields["status"],
        progress=unpack_progress(reply),
        values=arrays.get("values"),
        reduced_costs=arrays.get("reduced_costs"),
        activities=arrays.get("activities"),
        duals=arrays.get("duals"),
        ray=arrays.get("ray"),
        conflict=conflict,
        reason=fields["reason"],
        finish=fields["finish"],
        pivots=int(pivots),
        variable_basis=PLACES.take(arrays["variable_basis"]) if "variable_basis" in arrays else None,
        constraint_basis=PLACES.take(arrays["constraint_basis"]) if "constraint_basis" in arrays else None,
        cost_ranges=arrays["cost_ranges"].reshape(-1, 2) if "cost_ranges" in arrays else None,
        limit_ranges=arrays["limit_ranges"].reshape(-1, 2) if "limit_ranges" in arrays else None,
        seconds=seconds,
        variable_names=model.variable_names,
        constraint_names=model.constraint_names,
        method=fields["method"],
        interior_iterations=int(interior_iterations),
    )
    return found

"""What a solve is told, and what it returns."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypedDict

import numpy as np
from numpy.typing import NDArray

from saddle._frame import Arrays, Frame, Vector, pack_names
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
]
Method = Literal["auto", "pdhg", "simplex", "interior"]
When = Literal["auto", "always", "never"]

_PLACES = np.array(["", "basic", "lower", "upper", "free"])


class Progress(NamedTuple):
    """Describes a point. The residuals and the gap are relative, and what is unknown is NaN."""

    iterations: int
    objective: float
    dual_objective: float
    primal_residual: float
    dual_residual: float
    gap: float
    ids: float


class Conflict(NamedTuple):
    """The indexes of constraints, and of variables' bounds, that no point can meet together."""

    constraints: list[int]
    variables: list[int]
    irreducible: bool


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """The outcome of a solve. After a limit it holds the best point, and what does not apply is None.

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


class Settings(TypedDict, total=False):
    """The keywords of a solve. They mean what the flags of ``saddle solve`` do, and None is the default."""

    tol: float | None
    max_iters: int | None
    time_limit: float | None
    threads: int | None
    method: Method
    no_ids: bool
    stop: Literal["each", "norm"]
    presolve: When
    finish: When
    ranging: bool
    warm_start: Solution | None
    progress: Callable[[Progress], object] | None


def pack_settings(settings: Settings) -> tuple[dict[str, Any], Arrays]:
    given: dict[str, Any] = {key: value for key, value in settings.items() if value is not None}
    if unknown := sorted(settings.keys() - Settings.__optional_keys__):
        raise TypeError(f"there is no setting {unknown[0]!r}; there are {', '.join(Settings.__annotations__)}")
    fields: dict[str, Any] = {key: given.get(key, "auto") for key in ("method", "presolve", "finish")}
    fields |= {key: bool(given.get(key)) for key in ("ranging", "no_ids")}
    fields["stop"] = given.get("stop", "each")
    fields["progress"] = "progress" in given
    for key in ("tol", "max_iters", "time_limit", "threads"):
        if (value := given.get(key, np.inf)) == np.inf:
            continue
        if not (value > 0 or key == "tol" and value == 0):
            raise ValueError(f"{key} is {value}, want a positive number")
        # As in the command, a tolerance of 0 is never met. In Go that is a negative one.
        fields[key] = operator.index(value) if key in ("max_iters", "threads") else float(value) or -1.0
    return fields, _pack_start(given["warm_start"]) if "warm_start" in given else {}


def _pack_start(start: Solution) -> Arrays:
    if start.values is None:
        raise ValueError(f"the warm start is {start.status}, and has no point")
    arrays = pack_names("start.", variable_names=start.variable_names, constraint_names=start.constraint_names)
    for key, vector in (("values", start.values), ("duals", start.duals)):
        if vector is not None:
            arrays[f"start.{key}"] = np.asarray(vector, "<f8")
    for key, places in (("variable_basis", start.variable_basis), ("constraint_basis", start.constraint_basis)):
        if places is not None:
            arrays[f"start.{key}"] = (places[:, None] == _PLACES).argmax(axis=1).astype(np.uint8)
    return arrays


def unpack_progress(frame: Frame) -> Progress:
    iterations, *measures = frame.arrays["progress"].tolist()
    return Progress(int(iterations), *measures)


def unpack_solution(reply: Frame, model: Model) -> Solution:
    arrays, fields = reply.arrays, reply.fields
    conflict = None
    if "irreducible" in fields:
        rows, columns = (list(map(int, arrays.get(f"conflict.{key}", []))) for key in ("constraints", "variables"))
        conflict = Conflict(rows, columns, fields["irreducible"])
    return Solution(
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
        pivots=fields["pivots"],
        variable_basis=_PLACES[arrays["variable_basis"]] if "variable_basis" in arrays else None,
        constraint_basis=_PLACES[arrays["constraint_basis"]] if "constraint_basis" in arrays else None,
        cost_ranges=arrays["cost_ranges"].reshape(-1, 2) if "cost_ranges" in arrays else None,
        limit_ranges=arrays["limit_ranges"].reshape(-1, 2) if "limit_ranges" in arrays else None,
        seconds=float(arrays["seconds"].sum()),
        variable_names=model.variable_names,
        constraint_names=model.constraint_names,
        method=fields["method"],
        interior_iterations=fields["interior_iterations"],
    )


def print_progress(p: Progress) -> None:
    """Print a line, for a host that was asked to be verbose."""
    print(
        f"iteration {p.iterations}: objective {p.objective:.8g}, "
        f"residuals {p.primal_residual:.1e} and {p.dual_residual:.1e}, gap {p.gap:.1e}"
    )


def verbosely(settings: Settings, verbose: bool) -> Settings:
    return {"progress": print_progress, **settings} if verbose else settings

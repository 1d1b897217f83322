"""What the adapters of modelling libraries have in common."""

import numbers
import os
import sys
from contextlib import ExitStack
from typing import Any, TextIO, cast

import numpy as np

from saddle import _solve
from saddle._frame import Vector
from saddle._model import Model
from saddle._run import Run
from saddle._settings import Settings
from saddle._solution import Progress, Solution

# As in a model file, a bound or a limit of this size is none at all.
INFINITE = 1e20
# A stalled solve's point is close if its worst error is within this, as other solvers' "inaccurate" optima are.
_CLOSE = 1e-4


def _opened(lower: Vector, upper: Vector) -> tuple[Vector, Vector]:
    """Return the ends of some ranges, with a huge one as infinite. That only ever widens a range, and leaves an equality."""
    apart = lower != upper
    return np.where(apart & (lower <= -INFINITE), -np.inf, lower), np.where(apart & (upper >= INFINITE), np.inf, upper)


def without_zeros(settings: dict[str, Any]) -> dict[str, Any]:
    """Hosts take 0 threads for the solver's own choice, and a limit of 0 for one that is reached at once."""
    meanings = {"threads": None, "time_limit": 1e-9, "max_iters": 1}
    zeros = {key for key in meanings if isinstance(settings.get(key), numbers.Real) and settings[key] == 0}
    return settings | {key: meanings[key] for key in zeros}


def solve(
    model: Model,
    settings: dict[str, Any],
    *,
    verbose: bool | list[TextIO] = False,
    log: str | os.PathLike[str] | None = None,
    run: Run | None = None,
) -> Solution:
    """Solve as a host expects: huge bounds are infinite, and Ctrl-C raises KeyboardInterrupt.

    Progress goes to standard output or the given streams if verbose, and to the file log. The model may be one of a run.
    """
    model.lower, model.upper = _opened(model.lower, model.upper)
    model.row_lower, model.row_upper = _opened(model.row_lower, model.row_upper)
    with ExitStack() as files:
        streams = list(verbose) if isinstance(verbose, list) else [sys.stdout] * bool(verbose)
        if log is not None:
            streams.append(files.enter_context(open(log, "w")))

        def say(line: str) -> None:
            for stream in streams:
                stream.write(line + "\n")

        defaults = {"raise_on_interrupt": True, "progress": (lambda p: say(_describe(p))) if streams else None}
        chosen = cast(Settings, defaults | without_zeros(settings))
        found = run.solve(model, chosen) if run else _solve.solve(model, **chosen)
        say(f"saddle: {found.status}, objective {found.objective:.10g}, in {found.seconds:.3g} s")
        if found.status == "stalled":
            say(shortfall(found))
    return found


def _describe(p: Progress) -> str:
    return (
        f"{p.stage} step {p.steps}: objective {p.objective:.8g}, "
        f"residuals {p.primal_residual:.1e} and {p.dual_residual:.1e}, gap {p.gap:.1e}"
    )


def shortfall(found: Solution) -> str:
    """Say how far a stalled solve has come."""
    return f"No method could get any further. The best point's largest error is {found.progress.worst_error:.1e}."


def is_close(found: Solution) -> bool:
    """Report whether a solve has stalled on a point that is nearly optimal."""
    return found.status == "stalled" and found.progress.worst_error <= _CLOSE


def is_feasible(found: Solution, settings: dict[str, Any]) -> bool:
    """Report whether a solve has ended on a point whose relative primal residual is within the tolerance."""
    default_tol = 1e-6
    return found.duals is not None and found.progress.primal_residual <= (settings.get("tol") or default_tol)

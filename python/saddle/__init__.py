"""Solve LPs and convex QPs with saddle, which runs as a child process."""

from saddle._child import ChildError
from saddle._linprog import linprog
from saddle._model import Model
from saddle._solution import Conflict, Progress, Settings, Solution
from saddle._solve import Solver, Trace, read, solve, trace

__all__ = [
    "ChildError",
    "Conflict",
    "Model",
    "Progress",
    "Settings",
    "Solution",
    "Solver",
    "Trace",
    "linprog",
    "read",
    "solve",
    "trace",
]

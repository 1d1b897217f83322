"""Solve LPs, convex QPs, cone programs and sums of convex terms with saddle, which runs as a child process."""

from saddle import functions, operators
from saddle._child import ChildError
from saddle._denoise import denoise
from saddle._linprog import linprog
from saddle._minimize import Minimum, minimize
from saddle._model import Cone, ExponentialCone, Model
from saddle._settings import Settings
from saddle._solution import Conflict, Progress, Solution
from saddle._solve import Trace, read, solve, trace, write
from saddle._solver import Solver

__version__ = "0.1.0"

__all__ = [
    "ChildError",
    "Cone",
    "Conflict",
    "ExponentialCone",
    "Minimum",
    "Model",
    "Progress",
    "Settings",
    "Solution",
    "Solver",
    "Trace",
    "denoise",
    "functions",
    "linprog",
    "minimize",
    "operators",
    "read",
    "solve",
    "trace",
    "write",
]

"""Times a cone solver: conic.py clarabel|ecos MODEL.cbf SECONDS.

It prints whether the model was solved, the seconds, and the objective, which is inf for an infeasible model. saddle
only reads the file.

To weigh Clarabel without the reading, conic.py save MODEL.cbf FILE saves its input, and conic.py load FILE solves that.
"""

import pickle
import sys
import time
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

import saddle

Vector = NDArray[np.float64]

# The solvers order an exponential cone's members otherwise than CBF. These are the places in CBF of theirs.
ORDERS = {"clarabel": [2, 1, 0], "ecos": [2, 0, 1]}
ROTATION = np.sqrt(0.5) * np.array([[1, 1], [1, -1]])
FROM_DUAL = np.array([[np.e, 0, 0], [0, 0, -1], [0, -1, 0]])


class Program(NamedTuple):
    """Minimise cost'x with b - Ax in the cones: zeros, nonnegatives, second-order cones and then exponential ones."""

    cost: Vector
    a: sparse.csc_matrix
    b: Vector
    zeros: int
    nonnegatives: int
    sizes: list[int]
    exponentials: int


class Result(NamedTuple):
    solved: bool
    infeasible: bool
    x: Vector


def member_map(cone: saddle.Cone | saddle.ExponentialCone, solver: str) -> sparse.coo_matrix:
    """Return the matrix that takes a cone's members to those of a cone that the solver has."""
    if isinstance(cone, saddle.ExponentialCone):
        return sparse.coo_matrix((FROM_DUAL if cone.dual else np.eye(3))[ORDERS[solver]])
    if cone.rotated:
        return sparse.coo_matrix(sparse.block_diag([ROTATION, sparse.identity(cone.size - 2)]))
    return sparse.coo_matrix(sparse.identity(cone.size))


def standard(m: saddle.Model, solver: str) -> Program:
    a = sparse.vstack([m.A, sparse.identity(len(m.cost))], format="csr")
    lower, upper = np.r_[m.row_lower, m.lower], np.r_[m.row_upper, m.upper]
    second_order = [c for c in m.cones if isinstance(c, saddle.Cone)]
    exponential = [c for c in m.cones if isinstance(c, saddle.ExponentialCone)]
    cones: list[saddle.Cone | saddle.ExponentialCone] = [*second_order, *exponential]
    members = np.concatenate([c.first + c.variables * len(m.row_lower) + np.arange(c.size) for c in cones])
    apex = np.nan_to_num(lower[members], neginf=0)
    lower[members] = -np.inf
    turn = sparse.block_diag([member_map(c, solver) for c in cones], format="csr")
    equal = lower == upper
    above, below = np.isfinite(upper) & ~equal, np.isfinite(lower) & ~equal
    return Program(
        -m.cost if m.maximize else m.cost,
        sparse.csc_matrix(sparse.vstack([a[equal], a[above], -a[below], -turn @ a[members]])),
        np.r_[upper[equal], upper[above], -lower[below], -turn @ apex],
        int(equal.sum()),
        int(above.sum() + below.sum()),
        [c.size for c in second_order],
        len(exponential),
    )


def clarabel(p: Program, limit: float) -> Result:
    module = import_module("clarabel")
    settings = module.DefaultSettings()
    settings.verbose, settings.time_limit, settings.max_threads = False, limit, 1
    cones = [module.ZeroConeT(p.zeros), module.NonnegativeConeT(p.nonnegatives), *map(module.SecondOrderConeT, p.sizes)]
    cones += [module.ExponentialConeT()] * p.exponentials
    flat = sparse.csc_matrix((len(p.cost), len(p.cost)))
    result = module.DefaultSolver(flat, p.cost, p.a, p.b, cones, settings).solve()
    status = str(result.status).removeprefix("Almost")
    return Result(status == "Solved", status == "PrimalInfeasible", np.array(result.x))


def ecos(p: Program, _: float) -> Result:
    equalities = (p.a[: p.zeros], p.b[: p.zeros]) if p.zeros else ()
    cones = {"l": p.nonnegatives, "q": p.sizes, "e": p.exponentials}
    result = import_module("ecos").solve(p.cost, p.a[p.zeros :], p.b[p.zeros :], cones, *equalities, verbose=False)
    optimal, infeasible, nearly = 0, 1, 10
    flag = result["info"]["exitFlag"]
    return Result(flag in (optimal, optimal + nearly), flag in (infeasible, infeasible + nearly), result["x"])


def race(name: str, path: str, limit: str) -> None:
    model = saddle.read(path, relax=True)
    p = standard(model, name)
    import_module(name)
    began = time.perf_counter()
    result = {"clarabel": clarabel, "ecos": ecos}[name](p, float(limit))
    seconds = time.perf_counter() - began
    objective = np.inf if result.infeasible else 0
    if result.solved:
        objective = float(model.cost @ result.x) + model.constant
    print(result.solved, seconds, objective)


def main(task: str, *arguments: str) -> None:
    if task == "save":
        model, saved = arguments
        Path(saved).write_bytes(pickle.dumps(standard(saddle.read(model, relax=True), "clarabel")))
    elif task == "load":
        with open(arguments[0], "rb") as file:
            clarabel(pickle.load(file), np.inf)
    else:
        race(task, *arguments)


if __name__ == "__main__":
    main(*sys.argv[1:])

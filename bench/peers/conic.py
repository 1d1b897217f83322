"""Times a cone solver: conic.py clarabel|ecos MODEL.cbf SECONDS.

It prints whether the model was solved, the seconds, and the objective. saddle only reads the file.
"""

import sys
import time
from importlib import import_module
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

import saddle

Vector = NDArray[np.float64]


class Program(NamedTuple):
    """Minimise cost'x with b - Ax in the cones: first so many zeros, then nonnegatives, then second-order ones."""

    cost: Vector
    a: sparse.csr_matrix
    b: Vector
    zeros: int
    nonnegatives: int
    sizes: list[int]


def standard(m: saddle.Model) -> Program:
    a = sparse.vstack([m.A, sparse.identity(len(m.cost))], format="csr")
    lower, upper = np.r_[m.row_lower, m.lower], np.r_[m.row_upper, m.upper]
    firsts = [c.first + c.variables * len(m.row_lower) for c in m.cones]
    members = np.concatenate([np.arange(first, first + c.size) for first, c in zip(firsts, m.cones, strict=True)])
    apex = np.nan_to_num(lower[members], neginf=0)
    lower[members] = -np.inf
    # A rotated cone turns into a plain one by the sum and the difference of its first two members.
    turn = sparse.lil_matrix(sparse.identity(len(members)))
    for at, c in zip(np.cumsum([0, *(c.size for c in m.cones)]), m.cones, strict=False):
        if c.rotated:
            turn[at : at + 2, at : at + 2] = np.sqrt(0.5) * np.array([[1, 1], [1, -1]])
    equal = lower == upper
    above, below = np.isfinite(upper) & ~equal, np.isfinite(lower) & ~equal
    return Program(
        -m.cost if m.maximize else m.cost,
        sparse.csr_matrix(sparse.vstack([a[equal], a[above], -a[below], -turn @ a[members]])),
        np.r_[upper[equal], upper[above], -lower[below], -turn @ apex],
        int(equal.sum()),
        int(above.sum() + below.sum()),
        [c.size for c in m.cones],
    )


def clarabel(p: Program, limit: float) -> tuple[bool, Vector]:
    module = import_module("clarabel")
    settings = module.DefaultSettings()
    settings.verbose, settings.time_limit, settings.max_threads = False, limit, 1
    cones = [module.ZeroConeT(p.zeros), module.NonnegativeConeT(p.nonnegatives), *map(module.SecondOrderConeT, p.sizes)]
    flat = sparse.csc_matrix((len(p.cost), len(p.cost)))
    result = module.DefaultSolver(flat, p.cost, p.a.tocsc(), p.b, cones, settings).solve()
    return str(result.status) in ("Solved", "AlmostSolved"), np.array(result.x)


def ecos(p: Program, _: float) -> tuple[bool, Vector]:
    equalities = (p.a[: p.zeros].tocsc(), p.b[: p.zeros]) if p.zeros else ()
    cones = {"l": p.nonnegatives, "q": p.sizes}
    result = import_module("ecos").solve(
        p.cost, p.a[p.zeros :].tocsc(), p.b[p.zeros :], cones, *equalities, verbose=False
    )
    optimal, nearly = 0, 10
    return result["info"]["exitFlag"] in (optimal, nearly), result["x"]


def main(name: str, path: str, limit: str) -> None:
    model = saddle.read(path, relax=True)
    p = standard(model)
    import_module(name)
    began = time.perf_counter()
    solved, x = {"clarabel": clarabel, "ecos": ecos}[name](p, float(limit))
    print(solved, time.perf_counter() - began, model.cost @ x + model.constant if solved else 0)


if __name__ == "__main__":
    main(*sys.argv[1:])

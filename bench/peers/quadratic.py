"""Times a QP solver: quadratic.py clarabel|piqp MODEL.mps SECONDS.

It prints whether the QP was solved, the seconds, and the objective. HiGHS only reads the file.
"""

import sys
import time
from dataclasses import dataclass
from importlib import import_module

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Vector = NDArray[np.float64]


@dataclass
class Program:
    """Minimise x'Qx/2 + cost'x + constant, with lower <= Ax <= upper. Bounds are rows of A."""

    q: sparse.csc_matrix
    cost: Vector
    constant: float
    a: sparse.csr_matrix
    lower: Vector
    upper: Vector
    bounded: NDArray[np.intp]  # the variables whose bounds are the last rows


def read(path: str) -> Program:
    highs = import_module("highspy").Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(path)
    model = highs.getModel()
    lp, hessian, n = model.lp_, model.hessian_, model.lp_.num_col_
    entries = (hessian.value_, hessian.index_, hessian.start_) if hessian.dim_ else (n, n)
    triangle = sparse.csc_matrix(entries, shape=(n, n))
    a = sparse.csc_matrix((lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_), shape=(lp.num_row_, n))
    lower, upper = np.r_[lp.row_lower_, lp.col_lower_], np.r_[lp.row_upper_, lp.col_upper_]
    limited = np.isfinite(lower) | np.isfinite(upper)
    return Program(
        sparse.csc_matrix(triangle + sparse.tril(triangle, -1).T),
        np.array(lp.col_cost_),
        lp.offset_,
        sparse.vstack([a, sparse.identity(n)], format="csr")[limited],
        lower[limited],
        upper[limited],
        np.flatnonzero(limited[lp.num_row_ :]),
    )


def clarabel(p: Program, limit: float) -> tuple[bool, Vector]:
    module = import_module("clarabel")
    equal = p.lower == p.upper
    above, below = np.isfinite(p.upper) & ~equal, np.isfinite(p.lower) & ~equal
    settings = module.DefaultSettings()
    settings.verbose, settings.time_limit = False, limit
    result = module.DefaultSolver(
        sparse.triu(p.q, format="csc"),
        p.cost,
        sparse.vstack([p.a[equal], p.a[above], -p.a[below]], format="csc"),
        np.r_[p.upper[equal], p.upper[above], -p.lower[below]],
        [module.ZeroConeT(int(equal.sum())), module.NonnegativeConeT(int(above.sum() + below.sum()))],
        settings,
    ).solve()
    return str(result.status) in ("Solved", "AlmostSolved"), np.array(result.x)


def piqp(p: Program, _: float) -> tuple[bool, Vector]:
    module = import_module("piqp")
    rows = len(p.lower) - len(p.bounded)
    a, lower, upper = p.a[:rows], p.lower[:rows], p.upper[:rows]
    bounds = np.full((2, len(p.cost)), [[-np.inf], [np.inf]])
    bounds[:, p.bounded] = p.lower[rows:], p.upper[rows:]
    solver, equal = module.SparseSolver(), lower == upper
    solver.setup(p.q, p.cost, a[equal].tocsc(), upper[equal], a[~equal].tocsc(), lower[~equal], upper[~equal], *bounds)
    return solver.solve() == module.PIQP_SOLVED, solver.result.x


def main(name: str, path: str, limit: str) -> None:
    p = read(path)
    import_module(name)
    began = time.perf_counter()
    try:
        solved, x = {"clarabel": clarabel, "piqp": piqp}[name](p, float(limit))
    except Exception as refusal:  # noqa: BLE001
        print(f"{name} refuses the model: {refusal!r}", file=sys.stderr)
        solved = False
    seconds = time.perf_counter() - began
    print(solved, seconds, x @ (p.q @ x) / 2 + p.cost @ x + p.constant if solved else 0)


if __name__ == "__main__":
    main(*sys.argv[1:])

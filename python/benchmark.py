"""Measures what a call from Python costs beyond the solve, as medians."""

import statistics
import time
from collections.abc import Callable

import numpy as np
from scipy import sparse

import saddle


def report(name: str, calls: int, call: Callable[[], float]) -> None:
    """Time a call, less the seconds that it returns."""
    call()
    times = []
    for _ in range(calls):
        began = time.perf_counter()
        excused = call()
        times.append(time.perf_counter() - began - excused)
    print(f"{name}: {1e3 * statistics.median(times):.3f} ms")


def tiny_solve() -> float:
    saddle.solve(saddle.Model([3, 5], [[1, 2]], row_upper=14, upper=[4, 9], maximize=True))
    return 0


def tiny_linprog() -> float:
    saddle.linprog([-3, -5], [[1, 2]], [14], bounds=[(0, 4), (0, 9)])
    return 0


def tiny_resolve(solver: saddle.Solver) -> float:
    solver.model.row_upper[0] = 30 - solver.model.row_upper[0]
    solver.solve()
    return 0


def main() -> None:
    solver = saddle.Solver(saddle.Model([3, 5], [[1, 2]], row_upper=14, upper=[4, 9], maximize=True))
    report("a tiny LP, edited and solved again", 3000, lambda: tiny_resolve(solver))
    report("a tiny LP, built and solved", 1000, tiny_solve)
    report("the same by linprog", 1000, tiny_linprog)
    n = 100_000
    A = sparse.diags_array([1.0] * 10, offsets=range(10), shape=(n, n + 9), format="csr")
    model = saddle.Model(np.ones(n + 9), A, row_lower=1)
    report("a million nonzeros, besides the solve", 21, lambda: saddle.solve(model, max_iters=1).seconds)


if __name__ == "__main__":
    main()

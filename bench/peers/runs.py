"""Times runs of related QPs: runs.py [WORD], for those whose names hold the word.

For each run it prints "run", its name, saddle's seconds, the best peer's seconds and that peer's name. Every solver is
set up and solves the first step before the clock starts. Each peer gets the loosest tolerance that brings all
objectives near enough.
"""

import os
import sys
import time
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse

import saddle

Vector = NDArray[np.float64]

STEPS = 40
AGREEMENT = 1e-5
TOLERANCES = (1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9)
REPEATS = 3


class Step(NamedTuple):
    cost: Vector
    row_lower: Vector
    row_upper: Vector


class Shape(NamedTuple):
    """What all the steps of a run share."""

    Q: sparse.csc_matrix
    A: sparse.csc_matrix
    lower: Vector
    upper: Vector


class Run(NamedTuple):
    shape: Shape
    first: Step
    # This gives the next step, from the last one and its solution.
    follow: Callable[[Step, Vector], Step]


Solve = Callable[[Step], Vector]


def control(masses: int, periods: int) -> Run:
    """Masses on springs, with a bounded force between each pair, and noise in their speeds."""
    random, states, forces = np.random.default_rng(masses), 2 * masses, masses // 2
    springs = np.eye(masses, k=1) + np.eye(masses, k=-1) - 2 * np.eye(masses)
    rates = np.zeros((states + forces, states + forces))
    rates[:masses, masses:states], rates[masses:states, :masses] = np.eye(masses), springs
    rates[masses:states, states:] = np.kron(np.eye(forces), [[1], [-1]])
    motion = linalg.expm(rates / 2)[:states]
    drift = sparse.kron(sparse.eye(periods + 1, k=-1), motion[:, :states]) - sparse.eye((periods + 1) * states)
    pushes = sparse.kron(sparse.eye(periods + 1, periods, k=-1), motion[:, states:])
    upper = np.r_[np.full(states, np.inf), np.full(periods * states, 6.0), np.full(periods * forces, 0.5)]
    shape = Shape(sparse.eye(len(upper), format="csc"), sparse.hstack([drift, pushes], format="csc"), -upper, upper)

    def starting_at(state: Vector) -> Step:
        limits = np.r_[-state, np.zeros(periods * states)]
        return Step(np.zeros(len(upper)), limits, limits)

    def follow(_: Step, x: Vector) -> Step:
        return starting_at(x[states : 2 * states] + np.r_[np.zeros(masses), random.uniform(-0.3, 0.3, masses)])

    return Run(shape, starting_at(random.uniform(-1, 1, states)), follow)


def rebalancing(assets: int) -> Run:
    """The variables are the holdings, the exposures to the factors, and what is bought and sold."""
    random, factors = np.random.default_rng(assets), max(assets // 50, 5)
    loadings, same = random.normal(0, 0.1, (factors, assets)), sparse.eye(assets)
    A = sparse.bmat(
        [
            [same, None, -same, same],
            [loadings, -sparse.eye(factors), None, None],
            [np.ones((1, assets)), None, None, None],
        ]
    )
    Q = sparse.diags(np.r_[random.uniform(0.2, 1, assets), np.full(factors, 10.0), np.zeros(2 * assets)])
    lower = np.r_[np.zeros(assets), np.full(factors, -np.inf), np.zeros(2 * assets)]

    def holding(weights: Vector, means: Vector) -> Step:
        limits = np.r_[weights, np.zeros(factors), 1]
        return Step(np.r_[-means, np.zeros(factors), np.full(2 * assets, 0.002)], limits, limits)

    def follow(last: Step, x: Vector) -> Step:
        weights = np.maximum(x[:assets], 0) * np.exp(random.normal(0, 0.02, assets))
        return holding(weights / weights.sum(), -0.95 * last.cost[:assets] + random.normal(0.0025, 0.01, assets))

    shape = Shape(sparse.csc_matrix(Q), sparse.csc_matrix(A), lower, np.full(len(lower), np.inf))
    return Run(shape, holding(np.full(assets, 1 / assets), random.normal(0.05, 0.03, assets)), follow)


def frontier(assets: int) -> Run:
    """The least variance of a long portfolio, at a return that rises in even steps."""
    random = np.random.default_rng(assets)
    history = random.normal(0, 0.1, (3 * assets, 5)) @ random.normal(0.5, 0.5, (5, assets))
    covariance = np.cov(history + random.normal(0, 0.2, history.shape), rowvar=False)
    means = random.normal(0.08, 0.04, assets)
    rise = np.array([0, 0.8 * (means.max() - means.mean()) / STEPS])
    A = sparse.csc_matrix(np.array([np.ones(assets), means]))
    shape = Shape(sparse.csc_matrix(covariance), A, np.zeros(assets), np.full(assets, np.inf))
    first = Step(np.zeros(assets), np.array([1, means.mean()]), np.array([1, np.inf]))
    return Run(shape, first, lambda last, _: last._replace(row_lower=last.row_lower + rise))


def runs() -> Iterator[tuple[str, Run]]:
    for masses, periods in ((4, 10), (6, 30), (12, 30), (12, 60)):
        yield f"control-{masses}x{periods}", control(masses, periods)
    for assets in (100, 1000):
        yield f"rebalancing-{assets}", rebalancing(assets)
    for assets in (50, 400):
        yield f"frontier-{assets}", frontier(assets)


def with_saddle(s: Shape, first: Step, _: float) -> Solve:
    model = saddle.Model(first.cost, s.A, first.row_lower, first.row_upper, s.lower, s.upper, Q=s.Q)
    solver = saddle.Solver(model, threads=1)

    def solve(step: Step) -> Vector:
        solver.model.cost, solver.model.row_lower, solver.model.row_upper = step
        return np.asarray(solver.solve().values)

    return solve


def bounds_as_rows(s: Shape) -> tuple[sparse.csc_matrix, Callable[[Step], tuple[Vector, Vector]]]:
    """Return the matrix of OSQP and QPALM, and what gives its limits at a step."""
    bounded = np.isfinite(s.lower) | np.isfinite(s.upper)
    lower, upper = s.lower[bounded], s.upper[bounded]
    A = sparse.csc_matrix(sparse.vstack([s.A, sparse.eye(len(bounded), format="csr")[bounded]]))
    return A, lambda step: (np.concatenate([step.row_lower, lower]), np.concatenate([step.row_upper, upper]))


def with_osqp(s: Shape, first: Step, tol: float) -> Solve:
    solver, (A, limits) = import_module("osqp").OSQP(), bounds_as_rows(s)
    solver.setup(s.Q, first.cost, A, *limits(first), eps_abs=tol, eps_rel=tol, max_iter=2000, verbose=False)

    def solve(step: Step) -> Vector:
        lower, upper = limits(step)
        solver.update(q=step.cost, l=lower, u=upper)
        return np.array(solver.solve(raise_error=False).x)

    return solve


def with_qpalm(s: Shape, first: Step, tol: float) -> Solve:
    qpalm, (A, limits) = import_module("qpalm"), bounds_as_rows(s)
    data, settings = qpalm.Data(A.shape[1], A.shape[0]), qpalm.Settings()
    data.Q, data.A, data.q, (data.bmin, data.bmax) = s.Q, A, first.cost, limits(first)
    settings.eps_abs, settings.eps_rel, settings.verbose = tol, tol, 0
    solver = qpalm.Solver(data, settings)

    def solve(step: Step) -> Vector:
        solver.update_q(step.cost)
        solver.update_bounds(*limits(step))
        solver.solve()
        x, y = np.array(solver.solution.x), np.array(solver.solution.y)
        solver.warm_start(x, y)
        return x

    return solve


def with_piqp(s: Shape, first: Step, tol: float) -> Solve:
    solver, equal = import_module("piqp").SparseSolver(), first.row_lower == first.row_upper
    settings = solver.settings
    settings.eps_abs = settings.eps_rel = settings.eps_duality_gap_abs = settings.eps_duality_gap_rel = tol
    equalities, others = (sparse.csc_matrix(s.A.tocsr()[rows]) for rows in (equal, ~equal))
    lower, upper = first.row_lower, first.row_upper
    solver.setup(s.Q, first.cost, equalities, lower[equal], others, lower[~equal], upper[~equal], s.lower, s.upper)

    def solve(step: Step) -> Vector:
        solver.update(c=step.cost, b=step.row_lower[equal], h_l=step.row_lower[~equal], h_u=step.row_upper[~equal])
        solver.solve()
        return np.array(solver.result.x)

    return solve


SetUp = Callable[[Shape, Step, float], Solve]


class Record:
    """The steps of a run with their optima, so that every solver meets the same ones."""

    def __init__(self, run: Run) -> None:
        self.shape, self.steps, optima = run.shape, [run.first], []
        solve = with_piqp(run.shape, run.first, 1e-11)
        x = solve(run.first)
        for _ in range(STEPS):
            self.steps.append(run.follow(self.steps[-1], x))
            x = solve(self.steps[-1])
            optima.append(self.objective(self.steps[-1], x))
        self.optima = np.array(optima)

    def objective(self, step: Step, x: Vector) -> float:
        return float(step.cost @ x + x @ (self.shape.Q @ x) / 2)

    def agrees(self, set_up: SetUp, tol: float) -> bool:
        """Report whether every objective is near enough."""
        solve = self.started(set_up, tol)
        found = (self.objective(step, solve(step)) for step in self.steps[1:])
        return all(
            abs(own - optimum) <= AGREEMENT * abs(optimum) for own, optimum in zip(found, self.optima, strict=True)
        )

    def seconds(self, set_up: SetUp, tol: float) -> float:
        solve = self.started(set_up, tol)
        began = time.perf_counter()
        for step in self.steps[1:]:
            solve(step)
        return time.perf_counter() - began

    def started(self, set_up: SetUp, tol: float) -> Solve:
        solve = set_up(self.shape, self.steps[0], tol)
        solve(self.steps[0])
        return solve

    def loosest(self, set_up: SetUp) -> float | None:
        return next((tol for tol in TOLERANCES if self.agrees(set_up, tol)), None)


def main(word: str = "") -> None:
    if sys.platform == "linux":  # the child inherits the one core
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    for name, run in runs():
        if word not in name:
            continue
        record = Record(run)
        if not record.agrees(with_saddle, 0):
            sys.exit(f"{name}: saddle's objectives are off")
        peers = {"OSQP": with_osqp, "QPALM": with_qpalm, "PIQP": with_piqp}
        rivals = {peer: (set_up, tol) for peer, set_up in peers.items() if (tol := record.loosest(set_up))}
        contenders: dict[str, tuple[SetUp, float]] = {"saddle": (with_saddle, 0.0), **rivals}
        rounds = [{who: record.seconds(*how) for who, how in contenders.items()} for _ in range(REPEATS)]
        times = {who: float(np.median([one[who] for one in rounds])) for who in contenders}
        best = min(rivals, key=times.__getitem__)
        print("run", name, times["saddle"], times[best], best, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])

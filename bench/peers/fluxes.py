"""Times runs of edits to flux-balance LPs, beside highspy kept warm: fluxes.py knock-outs|fluxes FILE...

A run knocks out some reactions in turn, or maximises their fluxes. HiGHS has its dual simplex method for the first, and its
primal one for the second. For each file this prints "run", its name, saddle's seconds, HiGHS's seconds and HiGHS's name.
"""

import os
import sys
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import saddle

STEPS = 100
REPEATS = 3
AGREEMENT = 1e-5
PRIMAL_SIMPLEX = 4

# A step edits the model for one reaction, solves it and undoes the edit. It returns the optimum, or NaN.
Step = Callable[[int], float]


def with_saddle(model: saddle.Model, knocking: bool) -> Step:
    solver = saddle.Solver(model, threads=1)
    solver.solve()
    own = solver.model
    own.cost *= knocking

    def step(j: int) -> float:
        if knocking:
            own.lower[j] = own.upper[j] = 0
        else:
            own.cost[j] = 1 if model.maximize else -1
        found = solver.solve()
        own.lower[j], own.upper[j], own.cost[j] = model.lower[j], model.upper[j], model.cost[j] * knocking
        return found.objective if found.status == "optimal" else np.nan

    return step


def loaded(model: saddle.Model) -> Any:
    highspy, A = import_module("highspy"), sparse.csc_array(model.A)
    lp, highs = highspy.HighsLp(), highspy.Highs()
    lp.num_row_, lp.num_col_ = A.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = model.cost, model.lower, model.upper
    lp.row_lower_, lp.row_upper_ = model.row_lower, model.row_upper
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = A.indptr, A.indices, A.data
    lp.sense_ = highspy.ObjSense.kMaximize if model.maximize else highspy.ObjSense.kMinimize
    highs.silent()
    highs.setOptionValue("threads", 1)
    highs.passModel(lp)
    return highs


def with_highs(model: saddle.Model, knocking: bool) -> Step:
    highs, optimal = loaded(model), import_module("highspy").HighsModelStatus.kOptimal
    highs.run()
    if not knocking:
        highs.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX)
        for j in np.flatnonzero(model.cost):
            highs.changeColCost(j, 0)

    def step(j: int) -> float:
        if knocking:
            highs.changeColBounds(j, 0, 0)
        else:
            highs.changeColCost(j, 1 if model.maximize else -1)
        highs.run()
        optimum: float = highs.getObjectiveValue() if highs.getModelStatus() == optimal else np.nan
        if knocking:
            highs.changeColBounds(j, model.lower[j], model.upper[j])
        else:
            highs.changeColCost(j, 0)
        return optimum

    return step


def main(run: str, *files: str) -> None:
    if sys.platform == "linux":  # the child inherits the one core
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    for file in files:
        model = saddle.read(file)
        reactions = np.linspace(0, len(model.cost) - 1, STEPS, dtype=int).tolist()
        times, optima = np.empty((REPEATS, 2)), np.empty((2, STEPS))
        for repeat, side in np.ndindex(REPEATS, 2):
            step = (with_saddle, with_highs)[side](model, run == "knock-outs")
            began = time.perf_counter()
            optima[side] = [step(j) for j in reactions]
            times[repeat, side] = time.perf_counter() - began
        # At its default tolerance HiGHS lets an organism grow without a nutrient of which it needs only a trace.
        differing = np.sum(~np.isclose(optima[0], optima[1], rtol=AGREEMENT, atol=AGREEMENT, equal_nan=True))
        if differing > STEPS / 4:
            sys.exit(f"{file}: {differing} optima differ")
        print("run", Path(file).name.partition(".")[0], *np.median(times, axis=0), "HiGHS", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])

"""Importing this registers a Pyomo solver: ``SolverFactory("saddle").solve(model)``, in both of its factories."""

import importlib
import math
import os
import time
from collections.abc import Sequence
from typing import Any, Self

import pyomo
import pyomo.environ as pyo
from pyomo.common.collections import Bunch
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import Solution as PyomoSolution
from pyomo.opt import SolutionStatus, SolverResults, SolverStatus, TerminationCondition

from saddle import _host, _versions
from saddle._pyomo_model import GAPS, VERSION, Translation
from saddle._solution import Solution

_versions.require(pyomo)

__all__ = ["Saddle"]

_OUTCOMES = {
    "optimal": (SolverStatus.ok, TerminationCondition.optimal),
    "infeasible": (SolverStatus.warning, TerminationCondition.infeasible),
    "unbounded": (SolverStatus.warning, TerminationCondition.unbounded),
    "infeasible_or_unbounded": (SolverStatus.warning, TerminationCondition.infeasibleOrUnbounded),
    "time_limit": (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    "iteration_limit": (SolverStatus.aborted, TerminationCondition.maxIterations),
    "interrupted": (SolverStatus.aborted, TerminationCondition.userInterrupt),
    "numerical_error": (SolverStatus.error, TerminationCondition.solverFailure),
    "stalled": (SolverStatus.warning, TerminationCondition.minStepLength),
}
# These keywords say how a model reaches a solver through files, and saddle needs none.
_IGNORED = {"keepfiles", "symbolic_solver_labels", "solver_io", "io_options", "solnfile", "file_determinism"}


class Saddle:
    """Solves LPs and QPs. Its options are saddle's Settings, and relax."""

    name = "saddle"

    def __init__(
        self, options: dict[str, Any] | None = None, *, solver_options: dict[str, Any] | None = None, **keywords: Any
    ) -> None:
        _refuse_unknown(keywords)
        self.options = Bunch(**(options or {}) | (solver_options or {}))

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        return VERSION

    def warm_start_capable(self) -> bool:
        return True

    def set_options(self, options: dict[str, Any]) -> None:
        self.options.update(options)

    def solve(
        self,
        model: pyo.Block,
        *,
        tee: bool = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        options: dict[str, Any] | None = None,
        solver_options: dict[str, Any] | None = None,
        logfile: str | os.PathLike[str] | None = None,
        report_timing: bool = False,
        warmstart: bool = False,
        suffixes: Sequence[str] | None = None,
        **keywords: Any,
    ) -> SolverResults:
        """Solve a model or a block, and fill its suffixes dual and rc if it has them."""
        _refuse_unknown(keywords)
        if unknown := sorted(set(suffixes or ()) - {"dual", "rc"}):
            raise ValueError(f"saddle has no suffix {unknown[0]!r}, only dual and rc")
        # In this interface a timelimit of 0 is none.
        given = {"time_limit": timelimit or None, **self.options, **(options or {}), **(solver_options or {})}
        settings = {key: value for key, value in given.items() if key not in GAPS}
        began = time.perf_counter()
        translation = Translation(model, relax=bool(settings.pop("relax", False)))
        translated = time.perf_counter()
        if warmstart:
            settings["warm_start"] = [float(variable.value or 0) for variable in translation.columns]
        found = _host.solve(translation.model, settings, verbose=bool(tee), log=logfile)
        results = _results(translation, found, feasible=_host.is_feasible(found, settings))
        results.problem.name = model.name
        if load_solutions and len(results.solution):
            _load(model, results)
        if report_timing:
            print(f"{translated - began:.2f} seconds to translate the model, and {found.seconds:.2f} to solve it")
        return results

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """There is nothing to release."""


def _refuse_unknown(keywords: dict[str, Any]) -> None:
    if unknown := sorted(keywords.keys() - _IGNORED - GAPS):
        raise TypeError(f"saddle takes no keyword {unknown[0]!r}; its own settings go in options")


def _results(translation: Translation, found: Solution, *, feasible: bool) -> SolverResults:
    results = SolverResults()
    _describe(results.problem, translation, found, feasible=feasible)
    results.solver.name, results.solver.wallclock_time = "saddle", found.seconds
    results.solver.status, results.solver.termination_condition = _OUTCOMES[found.status]
    if found.status == "stalled":
        results.solver.termination_message = _host.shortfall(found)
    if found.values is None or found.duals is None or found.reduced_costs is None:
        return results
    point, symbols = PyomoSolution(), SymbolMap()
    point.status = SolutionStatus.optimal if found.status == "optimal" else SolutionStatus.stoppedByLimit
    for j, variable in enumerate(translation.columns):
        symbols.addSymbol(variable, f"x{j}")
        point.variable[f"x{j}"] = {"Value": float(found.values[j]), "Rc": float(found.reduced_costs[j])}
    for i, constraint in enumerate(translation.constraints):
        symbols.addSymbol(constraint, f"c{i}")
        point.constraint[f"c{i}"] = {"Dual": float(found.duals[i])}
    results.solution.insert(point)
    results._smap = symbols
    return results


def _describe(problem: Any, translation: Translation, found: Solution, *, feasible: bool) -> None:
    """Give the model's size and sense, and whatever bounds on its optimum are known."""
    model, optimal = translation.model, found.status == "optimal"
    problem.sense = pyo.maximize if model.maximize else pyo.minimize
    problem.number_of_constraints, problem.number_of_variables = model.A.shape
    problem.number_of_nonzeros, problem.number_of_objectives = model.A.nnz, translation.objectives
    worst = -math.inf if model.maximize else math.inf
    attained = found.objective if optimal or feasible else worst
    proved = found.progress.dual_objective if optimal else -worst
    # At an optimum the two may cross by rounding.
    problem.lower_bound, problem.upper_bound = sorted([attained, proved])


def _load(block: pyo.Block, results: SolverResults) -> None:
    """Only a whole model can load results by itself."""
    if hasattr(block, "solutions"):
        block.solutions.load_from(results)
        return
    point, items = results.solution[0], results._smap.bySymbol
    for symbol, entry in point.variable.items():
        items[symbol].set_value(entry["Value"], skip_validation=True)
    for name, entries, key in (("dual", point.constraint, "Dual"), ("rc", point.variable, "Rc")):
        for suffix in (block.component(name), block.model().component(name)):
            if isinstance(suffix, pyo.Suffix) and suffix.import_enabled():
                suffix.update((items[symbol], entry[key]) for symbol, entry in entries.items())


# That registers a wrapper with the older factory too, which the next line replaces.
importlib.import_module("saddle._pyomo_contrib")
pyo.SolverFactory.register("saddle", doc="saddle, for LPs and convex QPs")(Saddle)

"""saddle in Pyomo's newer interface, ``pyomo.contrib.solver``."""

import datetime
import time
from collections.abc import Sequence
from typing import Any

import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap
from pyomo.common.tee import TeeStream
from pyomo.contrib.solver.common.base import Availability, SolverBase
from pyomo.contrib.solver.common.config import BranchAndBoundConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import SolutionLoader
from pyomo.contrib.solver.common.util import NoFeasibleSolutionError, NoOptimalSolutionError, NoSolutionError

from saddle import _host
from saddle._frame import Vector
from saddle._pyomo_model import GAPS, VERSION, Translation
from saddle._solution import Solution

_CONDITIONS = {
    "optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "infeasible": TerminationCondition.provenInfeasible,
    "unbounded": TerminationCondition.unbounded,
    "infeasible_or_unbounded": TerminationCondition.infeasibleOrUnbounded,
    "time_limit": TerminationCondition.maxTimeLimit,
    "iteration_limit": TerminationCondition.iterationLimit,
    "interrupted": TerminationCondition.interrupted,
    "numerical_error": TerminationCondition.error,
    "stalled": TerminationCondition.minStepLength,
}


class Saddle(SolverBase):  # type: ignore[misc]
    """Solves LPs and QPs. Its solver_options are saddle's Settings, and relax."""

    CONFIG = BranchAndBoundConfig()  # which has the gaps

    def available(self) -> Availability:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return VERSION

    def solve(self, model: pyo.Block, **keywords: Any) -> Results:
        results, began = Results(), time.perf_counter()
        results.timing_info.start_timestamp = datetime.datetime.now(datetime.UTC)
        config = self.config(value=keywords, preserve_implicit=True)
        given = {"time_limit": config.time_limit, "threads": config.threads, **config.solver_options.value()}
        settings = {key: value for key, value in given.items() if key not in GAPS}
        translation = Translation(model, relax=bool(settings.pop("relax", False)))
        with TeeStream(*config.tee) as tee:
            found = _host.solve(translation.model, settings, verbose=[tee.STDOUT] if config.tee else False)

        optimal = found.status == "optimal"
        feasible = optimal or _host.is_feasible(found, settings)
        results.solver_name, results.solver_version, results.solver_config = self.name, VERSION, config
        results.termination_condition = _CONDITIONS[found.status]
        results.solution_loader = _Loader(model, translation, found if feasible else None)
        if feasible:
            results.solution_status = SolutionStatus.optimal if optimal else SolutionStatus.feasible
            results.incumbent_objective = found.objective
        if optimal:
            results.objective_bound = found.progress.dual_objective
        results.timing_info.wall_time = time.perf_counter() - began
        if config.raise_exception_on_nonoptimal_result and not optimal:
            raise NoOptimalSolutionError
        if config.load_solutions:
            if not feasible:
                raise NoFeasibleSolutionError
            results.solution_loader.load_solution()
        return results


class _Loader(SolutionLoader):  # type: ignore[misc]
    def __init__(self, model: pyo.Block, translation: Translation, found: Solution | None) -> None:
        self._pyomo_model, self._translation, self._found = model, translation, found

    def get_number_of_solutions(self) -> int:
        return int(self._found is not None)

    def _point(self) -> Solution:
        if self._found is None:
            raise NoSolutionError
        return self._found

    def get_vars(self, vars_to_load: Sequence[pyo.Var] | None = None) -> Any:
        return _pairs(self._translation.columns, self._point().values, vars_to_load)

    def get_reduced_costs(self, vars_to_load: Sequence[pyo.Var] | None = None) -> Any:
        return _pairs(self._translation.columns, self._point().reduced_costs, vars_to_load)

    def get_duals(self, cons_to_load: Sequence[pyo.Constraint] | None = None) -> Any:
        return dict(_pairs(self._translation.constraints, self._point().duals, cons_to_load))


def _pairs(items: Sequence[Any], values: Vector | None, wanted: Sequence[Any] | None) -> ComponentMap:
    assert values is not None  # a feasible point has all three
    pairs = ComponentMap(zip(items, values.tolist(), strict=True))
    return pairs if wanted is None else ComponentMap((item, pairs[item]) for item in wanted)


SolverFactory.register("saddle", doc="saddle, for LPs and convex QPs")(Saddle)

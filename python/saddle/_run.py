"""A host's model that comes again and again, built anew each time with other numbers."""

from contextlib import suppress

import numpy as np

from saddle import _child, _solve
from saddle._model import Model
from saddle._settings import Settings
from saddle._solution import Solution
from saddle._solver import Solver

# A program may have thousands of models, so only the latest keep a process.
_MOST_PARKED = 4


class Run:
    """Each solve starts from the last. From the second on, a Solver also keeps what the new numbers leave valid."""

    def __init__(self) -> None:
        self._shape: tuple[int, ...] = ()
        self._last: Solution | None = None

    def solve(self, model: Model, settings: Settings) -> Solution:
        warm = self._last is not None and np.shape(model.A) == self._shape
        solver, parked_settings = _parked.pop(self, (None, None))
        if solver and warm and parked_settings == settings:
            vars(solver.model).update(vars(model))
        else:
            _release(solver)
            solver = _pooled(model, settings | {"warm_start": self._last}) if warm else None
        try:
            found = solver.solve() if solver else _solve.solve(model, **settings)
        except BaseException:
            _release(solver)
            raise
        if found.duals is not None:
            self._shape, self._last = np.shape(model.A), found
        if solver:
            _park(self, solver, settings)
        return found


def _pooled(model: Model, settings: Settings) -> Solver:
    solver = Solver(model, **settings)
    solver.model._private = False  # it will be given other matrices
    solver._remote.child = _child.take()
    return solver


def _release(solver: Solver | None) -> None:
    if solver and solver._remote.child:
        _child.give_back(solver._remote.child)


def _park(run: Run, solver: Solver, settings: Settings) -> None:
    _parked[run] = solver, settings
    for oldest in list(_parked)[:-_MOST_PARKED]:
        with suppress(KeyError):  # another thread has it
            _release(_parked.pop(oldest)[0])


# A run takes its solver out while it works, so that no other thread can release it.
_parked: dict[Run, tuple[Solver, Settings]] = {}

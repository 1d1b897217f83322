"""Solving, reading and tracing."""

import copy
import os
import warnings
from typing import Literal, NamedTuple, Self, Unpack

import numpy as np
from numpy.typing import NDArray

from saddle import _child, _model
from saddle._frame import Frame, Vector
from saddle._model import Model
from saddle._solution import Settings, Solution, pack_settings, unpack_progress, unpack_solution


def solve(model: Model, **settings: Unpack[Settings]) -> Solution:
    """Solve the model. Infeasibility, limits and Ctrl-C are statuses, and bad input raises ValueError."""
    return _outcome(_child.ask(_request("solve", model, settings), _listener(settings), stoppable=True), model)


class Solver:
    """Solves one model many times, each from the last point and basis. It is for one thread at a time.

    Between solves, edit the costs, bounds and limits of ``solver.model``, which is a copy.
    """

    def __init__(self, model: Model, **settings: Unpack[Settings]) -> None:
        self._model = copy.deepcopy(model)
        self._settings = settings
        self._child: _child.Child | None = None
        self._opened: tuple[object, ...] = ()

    @property
    def model(self) -> Model:
        return self._model

    def solve(self) -> Solution:
        """Solve the model as it now stands."""
        model = self._model
        # Another matrix, sense or constant needs a new set-up, and so does a child that is gone.
        fixed = (model.A, model.Q, model.maximize, model.constant)
        if not (self._child and self._child.alive and all(a is b for a, b in zip(fixed, self._opened, strict=True))):
            self.close()
            child = _child.Child()
            child.ask(_request("open", model, self._settings))
            self._child, self._opened = child, fixed
            for matrix in (model.A, model.Q):
                if matrix is not None:
                    matrix.data.flags.writeable = False  # an edit in place would go unseen
        request = Frame("resolve", {}, _model.pack_vectors(model))
        return _outcome(self._child.ask(request, _listener(self._settings), stoppable=True), model)

    def close(self) -> None:
        """End the solver's process now, rather than when it is collected."""
        if self._child:
            self._child.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def read(path: str | os.PathLike[str], *, relax: bool = False) -> Model:
    """Read an MPS, QPS or LP file. One with integer variables is refused, unless relax is set."""
    os.stat(path)  # a missing file raises what open would
    reply = _child.ask(Frame("read", {"path": os.path.abspath(path)}))
    for message in reply.fields["warnings"] or []:
        if "integrality is dropped" not in message:
            warnings.warn(message, stacklevel=2)
        elif not relax:
            where = message.partition(": integrality")[0]
            raise ValueError(f"{where}: saddle has no integer variables; pass relax=True to drop integrality")
    return _model.unpack(reply)


class Trace(NamedTuple):
    """IDS along the iterates of a plain method. Its true value lies between ids_lower and ids."""

    iteration: NDArray[np.int64]
    ids: Vector
    ids_lower: Vector
    kkt_squared: Vector


def trace(
    model: Model,
    iters: int = 1000,
    *,
    every: int = 1,
    method: Literal["pdhg", "ppm", "admm", "ladmm"] = "pdhg",
    step: float | None = None,
) -> Trace:
    """Run a plain method of Lu and Yang's paper on the unscaled model, as ``saddle trace`` does."""
    fields = {"maximize": bool(model.maximize), "iters": int(iters), "every": int(every), "method": method}
    reply = _child.ask(Frame("trace", fields | {"step": float(step or 0)}, _model.pack(model)))
    iteration, *measures = reply.arrays["rows"].reshape(-1, 4).T
    return Trace(iteration.astype(np.int64), *measures)


def _request(kind: str, model: Model, settings: Settings) -> Frame:
    fields, start = pack_settings(settings)
    return Frame(kind, fields | {"maximize": bool(model.maximize)}, _model.pack(model) | start)


def _listener(settings: Settings) -> _child.Listener:
    def listen(frame: Frame) -> None:
        if report := settings.get("progress"):
            report(unpack_progress(frame))

    return listen


def _outcome(reply: Frame, model: Model) -> Solution:
    for message in reply.fields["warnings"] or []:
        warnings.warn(message, stacklevel=3)
    return unpack_solution(reply, model)

"""Solving, reading, writing and tracing."""

import os
import warnings
from typing import Literal, NamedTuple, Unpack

import numpy as np
from numpy.typing import NDArray

from saddle import _child, _model
from saddle._frame import Frame, Vector
from saddle._model import Model
from saddle._settings import Settings, pack_settings
from saddle._solution import Solution, unpack_progress, unpack_solution


def solve(model: Model, **settings: Unpack[Settings]) -> Solution:
    """Solve the model. Infeasibility and limits are statuses, and bad input raises ValueError or TypeError.

    Ctrl-C is a status too, unless raise_on_interrupt is set.
    """
    stoppable = not settings.get("raise_on_interrupt")
    return outcome(_child.ask(request("solve", model, settings), listener(settings), stoppable=stoppable), model)


def read(path: str | os.PathLike[str], *, relax: bool = False) -> Model:
    """Read an MPS, QPS, LP or CBF file. One with integer variables is refused, unless relax is set."""
    os.stat(path)  # a missing file raises what open would
    reply = _child.ask(Frame("read", {"path": os.path.abspath(path)}))
    for message in reply.fields["warnings"] or []:
        if "integrality is dropped" not in message:
            warnings.warn(message, stacklevel=2)
        elif not relax:
            where = message.partition(": integrality")[0]
            raise ValueError(f"{where}: saddle has no integer variables; pass relax=True to drop integrality")
    return _model.unpack(reply)


def write(model: Model, path: str | os.PathLike[str]) -> None:
    """Write the model in the format of the path's extension, as ``saddle convert`` does."""
    whole = os.path.abspath(path)
    os.stat(os.path.dirname(whole))  # a missing folder raises what open would
    reply = _child.ask(Frame("write", {"path": whole, "maximize": bool(model.maximize)}, _model.pack(model)))
    for message in reply.fields["warnings"] or []:
        warnings.warn(message, stacklevel=2)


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


def request(kind: str, model: Model, settings: Settings) -> Frame:
    fields, start = pack_settings(settings)
    return Frame(kind, fields | {"maximize": bool(model.maximize)}, _model.pack(model) | start)


def listener(settings: Settings) -> _child.Listener:
    def listen(frame: Frame) -> None:
        if report := settings.get("progress"):
            report(unpack_progress(frame))

    return listen


def outcome(reply: Frame, model: Model) -> Solution:
    for message in reply.fields["warnings"] or []:
        warnings.warn(message, stacklevel=3)
    return unpack_solution(reply, model)

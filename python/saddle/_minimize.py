"""The least value of a sum of convex terms."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from saddle import _child
from saddle._data import reals
from saddle._frame import Arrays, Frame, Vector
from saddle._model import Matrix, pack_matrix
from saddle._settings import flag, pack_limits
from saddle._solution import Progress, Status, unpack_progress
from saddle.functions import Function
from saddle.operators import Operator

Term = tuple[Function, Operator | Matrix]


@dataclass(frozen=True, eq=False, repr=False)
class Minimum:
    """The outcome of :func:`minimize`. After a limit or a stall it holds the best point.

    x is flat, in row-major order. Each of the duals is a subgradient of its term's function. The reason says why a solve
    has stalled.
    """

    status: Status
    x: Vector
    duals: list[Vector]
    progress: Progress
    reason: str
    seconds: float

    @property
    def objective(self) -> float:
        """The sum at x, without the terms that are constraints."""
        return self.progress.objective

    @property
    def gap(self) -> float | None:
        """The relative distance from the objective to a proved lower bound, or None if there is no such proof."""
        return None if math.isnan(self.progress.gap) else self.progress.gap

    @property
    def ids(self) -> float:
        return self.progress.ids

    @property
    def iterations(self) -> int:
        return self.progress.iterations

    def __repr__(self) -> str:
        return f"<saddle.Minimum: {self.status}, with the objective {self.objective:.10g}>"


def minimize(
    terms: Iterable[Term],
    f: Function | None = None,
    *,
    tol: float | None = None,
    max_iters: int | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    warm_start: Minimum | ArrayLike | None = None,
    progress: Callable[[Progress], object] | None = None,
    no_ids: bool = False,
    raise_on_interrupt: bool = False,
) -> Minimum:
    """Minimise ``f(x) + sum(g(A @ x) for g, A in terms)``.

    The functions are from :mod:`saddle.functions`. Each A is from :mod:`saddle.operators`, or is a dense or sparse
    matrix. tol bounds the relative error of the objective, and is 1e-5 by default. A warm start is an earlier result, or
    an x. The argument of progress has the iterate as its x.

    A problem that has no minimum ends as stalled. Limits and Ctrl-C are statuses too, and bad input raises ValueError or
    TypeError.
    """
    if progress is not None and not callable(progress):
        raise TypeError(f"progress is {progress!r}, want a function")
    request = pack(terms, f)
    request.fields |= pack_limits({"tol": tol, "max_iters": max_iters, "time_limit": time_limit, "threads": threads})
    request.fields |= {"no_ids": flag("no_ids", no_ids), "progress": progress is not None}
    count = len(request.fields["terms"])
    request.arrays |= _pack_start(warm_start, count)

    def listen(frame: Frame) -> None:
        if progress is not None:
            progress(unpack_progress(frame))

    reply = _child.ask(request, listen, stoppable=not flag("raise_on_interrupt", raise_on_interrupt))
    return Minimum(
        status=reply.fields["status"],
        x=reply.arrays["x"],
        duals=[reply.arrays[f"dual.{k}"] for k in range(count)],
        progress=unpack_progress(reply),
        reason=reply.fields["reason"],
        seconds=float(reply.arrays["seconds"].sum()),
    )


def pack(terms: Iterable[Term], f: Function | None) -> Frame:
    """Return the request to minimise a sum, with no settings."""
    arrays: Arrays = {}
    packed = []
    for k, term in enumerate(terms):
        if not isinstance(term, tuple | list) or len(term) != 2:
            raise TypeError(f"term {k} is a {type(term).__name__}, want a pair (function, operator)")
        function = _pack_function(f"the function of term {k}", term[0], arrays)
        _refuse_transposed(k, term[0], term[1])
        packed.append({"function": function, "operator": _pack_operator(k, term[1], arrays)})
    return Frame("minimize", {"terms": packed, "f": None if f is None else _pack_function("f", f, arrays)}, arrays)


def _refuse_transposed(k: int, h: Function, operator: object) -> None:
    """Data with the extents of a product in another order have the right length, and the wrong meaning."""
    want = [extent for extent in operator._result if extent > 1] if isinstance(operator, Operator) else []
    for shape in h._shapes():
        extents = [extent for extent in shape if extent > 1]
        if extents != want and sorted(extents) == sorted(want):
            raise ValueError(f"term {k} has data of shape {shape}, but its operator gives {tuple(want)}")


def _pack_function(name: str, h: object, arrays: Arrays) -> dict[str, Any]:
    if not isinstance(h, Function):
        raise TypeError(f"{name} is a {type(h).__name__}, want one of saddle.functions")
    return h._pack(arrays)


def _pack_operator(k: int, given: Operator | Matrix, arrays: Arrays) -> dict[str, Any]:
    name, words = f"matrix {k}", f"the operator of term {k}"
    if isinstance(given, Operator):
        return given._pack(name, arrays)
    if given is None or hasattr(given, "matvec"):
        raise TypeError(f"{words} is a {type(given).__name__}, want a matrix or one of saddle.operators")
    matrix: Any = given if sparse.issparse(given) else reals(words, given)
    if matrix.ndim != 2 or 0 in matrix.shape:
        raise ValueError(f"{words} has shape {matrix.shape}, want rows and columns")
    fields = {"name": name, "rows": matrix.shape[0], "columns": matrix.shape[1]}
    if not sparse.issparse(matrix) and 2 * np.count_nonzero(matrix) > matrix.size:
        arrays[f"{name}.values"] = matrix.ravel()
        return fields | {"kind": "Dense"}
    if matrix.dtype.kind not in "buif":
        raise TypeError(f"{words} holds {matrix.dtype}, want real numbers")
    arrays |= pack_matrix(name, sparse.csr_array(matrix))
    return fields | {"kind": "Sparse"}


def _pack_start(start: Minimum | ArrayLike | None, terms: int) -> Arrays:
    if start is None:
        return {}
    if not isinstance(start, Minimum):
        return {"start.x": reals("warm_start", start).ravel()}
    if len(start.duals) != terms:
        raise ValueError(f"the warm start has {len(start.duals)} terms, and the problem {terms}; pass its x alone")
    return {"start.x": start.x} | {f"start.dual.{k}": dual for k, dual in enumerate(start.duals)}

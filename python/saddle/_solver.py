"""Solving one model many times."""

import bisect
import copy
import dataclasses
import math
import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from saddle import _model, _solve
from saddle._frame import Arrays, Frame
from saddle._model import AnyCone, ExponentialCone, Model
from saddle._remote import Remote, own_use
from saddle._settings import Settings, pack_settings
from saddle._solution import Solution

Coefficients = Mapping[int, float] | ArrayLike

# The parts of a model, and of the last point, that have an item for each variable or each constraint.
_OF_VARIABLES = ("cost", "lower", "upper")
_OF_CONSTRAINTS = ("row_lower", "row_upper")
_START = ("values", "variable_basis", "duals", "constraint_basis")
_BASIC, _AT_LOWER = 1, 2


class Solver:
    """Solves one model many times, each from the last point and basis. It is for one thread at a time.

    Between solves, edit any part of ``solver.model``, which is a copy. Add and remove variables and constraints with
    the methods, so that the start follows. A method that raises an error has changed nothing.
    """

    def __init__(self, model: Model, **settings: Unpack[Settings]) -> None:
        pack_settings(settings)
        self._model = copy.deepcopy(model)
        self._model._private = True
        self._settings = settings
        self._start: Arrays = {}
        self._remote = Remote()

    @property
    def model(self) -> Model:
        return self._model

    def solve(self) -> Solution:
        """Solve the model as it now stands."""
        model, settings, remote = self._model, self._settings, self._remote
        if (changes := remote.changes(model)) is None:
            remote.open(model, self._opening())
        listener = _solve.listener(settings) if "progress" in settings else None
        reply = remote.resolve(changes or {}, listener, stoppable=not settings.get("raise_on_interrupt"))
        if "duals" in reply.arrays:
            self._start = {key: reply.arrays[key].copy() for key in _START if key in reply.arrays}
        return _solve.outcome(reply, model)

    def _opening(self) -> Frame:
        with own_use(self._model) as model:
            if tuple(len(self._start.get(key, ())) for key in ("duals", "values")) != np.shape(model.A):
                self._start = {}
            settings: Settings = self._settings | {"warm_start": None} if self._start else self._settings
            opening = _solve.request("open", model, settings)
        opening.arrays |= {f"start.{key}": array for key, array in self._start.items()}
        return opening

    def add_variable(
        self, cost: float, column: Coefficients = (), lower: float = 0.0, upper: float = np.inf, name: str = ""
    ) -> int:
        """Add a variable, and return its index. Its column is a vector, or maps constraints to coefficients."""
        items = (_number("cost", cost), _number("lower", lower, finite=False), _number("upper", upper, finite=False))
        with self._editing() as m:
            rows, columns = m.A.shape
            entries = _line("constraint", column, rows)
            m.variable_names = _with_name(m.variable_names, columns, name)
            m.A = sparse.hstack([m.A, entries.T.tocsr()], format="csr")
            if m.Q is not None:
                m.Q = sparse.block_diag([m.Q, sparse.csr_array((1, 1))], format="csr")
            self._append(dict(zip(_OF_VARIABLES, items, strict=True)), {"values": 0, "variable_basis": _AT_LOWER})
            self._remote.note("add_variable", entries.indices, entries.data, name)
        return int(columns)

    def add_constraint(self, row: Coefficients, lower: float = -np.inf, upper: float = np.inf, name: str = "") -> int:
        """Add ``lower <= row @ x <= upper``, and return its index. The row may map variables to coefficients."""
        items = (_number("lower", lower, finite=False), _number("upper", upper, finite=False))
        with self._editing() as m:
            rows, columns = m.A.shape
            entries = _line("variable", row, columns)
            m.constraint_names = _with_name(m.constraint_names, rows, name)
            m.A = sparse.vstack([m.A, entries], format="csr")
            self._append(dict(zip(_OF_CONSTRAINTS, items, strict=True)), {"duals": 0, "constraint_basis": _BASIC})
            self._remote.note("add_constraint", entries.indices, entries.data, name)
        return int(rows)

    def remove_variables(self, indexes: Iterable[int]) -> None:
        """Remove some variables. Later ones move down to close the gaps."""
        with self._editing() as m:
            gone, kept = _parted("variable", indexes, m.A.shape[1])
            m.cones = _cones_within(m.cones, kept, variables=True)
            m.A = m.A[:, kept]
            if m.Q is not None:
                m.Q = m.Q[kept][:, kept]
            self._keep(kept, _OF_VARIABLES, "variable_names", _START[:2])
            self._remote.note("remove_variables", gone)

    def remove_constraints(self, indexes: Iterable[int]) -> None:
        """Remove some constraints. Later ones move down to close the gaps."""
        with self._editing() as m:
            gone, kept = _parted("constraint", indexes, m.A.shape[0])
            m.cones = _cones_within(m.cones, kept, variables=False)
            m.A = m.A[kept]
            self._keep(kept, _OF_CONSTRAINTS, "constraint_names", _START[2:])
            self._remote.note("remove_constraints", gone)

    def set_coefficient(self, constraint: int, variable: int, value: float) -> None:
        """Change an entry of A, which need not have been stored."""
        with self._editing() as m:
            i, j = _index("constraint", constraint, m.A.shape[0]), _index("variable", variable, m.A.shape[1])
            values = [_number("the coefficient", value)]
            old = m.A.multiply(sparse.csr_array(([1.0], ([i], [j])), m.A.shape))
            m.A = m.A - old + sparse.csr_array((values, ([i], [j])), m.A.shape)
            self._remote.note("set_coefficient", [i, j], values)

    @contextmanager
    def _editing(self) -> Iterator[Model]:
        """Give the model to a method that changes it, and notes that change for the solver's process."""
        with own_use(self._model) as model:
            self._normalise()
        with self._remote.following(model), own_use(model):
            yield model

    def _normalise(self) -> None:
        """Put whatever has been assigned to the model in the form that its constructor gives."""
        m = self._model
        vectors = _model.pack_vectors(m)
        m.A = _model.as_matrix("A", m.A, len(m.cost))
        if m.Q is not None:
            m.Q = _model.as_matrix("Q", m.Q, len(m.cost), len(m.cost))
        for key, vector in vectors.items():
            if np.shape(getattr(m, key)) != vector.shape:
                setattr(m, key, vector)

    def _append(self, items: dict[str, float], start: dict[str, int]) -> None:
        for key, item in items.items():
            setattr(self._model, key, np.append(getattr(self._model, key), item))
        for key in start.keys() & self._start.keys():
            self._start[key] = np.append(self._start[key], self._start[key].dtype.type(start[key]))

    def _keep(self, kept: list[int], vectors: Sequence[str], names: str, start: Sequence[str]) -> None:
        count = len(getattr(self._model, vectors[0]))
        for key in vectors:
            setattr(self._model, key, np.asarray(getattr(self._model, key), float)[kept])
        if (named := getattr(self._model, names)) is not None:
            setattr(self._model, names, [named[k] for k in kept])
        for key in start:
            if len(self._start.get(key, ())) == count > 0:
                self._start[key] = self._start[key][kept]

    def close(self) -> None:
        """End the solver's process now, rather than when it is collected."""
        self._remote.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __getstate__(self) -> dict[str, Any]:
        """A copy has the model and the last point, and starts a process of its own."""
        return vars(self) | {"_model": copy.deepcopy(self._model), "_start": dict(self._start), "_remote": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _remote=Remote())
        self._model._private = False


def _number(what: str, given: float, *, finite: bool = True) -> float:
    value = float(given)
    if math.isnan(value) or finite and math.isinf(value):
        raise ValueError(f"{what} is {value}")
    return value


def _index(kind: str, given: int, count: int) -> int:
    if isinstance(given, bool):
        raise TypeError(f"the {kind} is {given}, want an index and not a mask")
    if not 0 <= operator.index(given) < count:
        raise IndexError(f"there is no {kind} {given}, as there are {count}")
    return operator.index(given)


def _parted(kind: str, indexes: Iterable[int], count: int) -> tuple[list[int], list[int]]:
    """Return the given indexes without repeats, and all the others."""
    gone = {_index(kind, k, count) for k in indexes}
    return list(gone), [k for k in range(count) if k not in gone]


def _cones_within(cones: Sequence[AnyCone], kept: list[int], *, variables: bool) -> list[AnyCone]:
    left = []
    for k, cone in enumerate(cones):
        first, end = (bisect.bisect_left(kept, at) for at in (cone.first, cone.first + cone.size))
        if cone.variables != variables:
            left.append(cone)
        elif end - first == cone.size:
            left.append(_moved(cone, first))
        elif end > first:
            raise ValueError(f"cone {k} can only be removed whole")
    return left


def _moved(cone: AnyCone, first: int) -> AnyCone:
    if isinstance(cone, ExponentialCone):
        return dataclasses.replace(cone, first=first)
    return cone._replace(first=first)


def _line(kind: str, given: Coefficients, count: int) -> sparse.csr_array:
    """Return a row or a column as a matrix of one row."""
    values = np.zeros(count)
    if isinstance(given, Mapping):
        values[[_index(kind, k, count) for k in given]] = list(given.values())
    elif np.shape(given) == (count,):
        values[:] = given
    elif np.size(given):
        raise ValueError(f"the coefficients have shape {np.shape(given)}, and there are {count} {kind}s")
    if not np.isfinite(values).all():
        raise ValueError(f"the coefficient of {kind} {np.flatnonzero(~np.isfinite(values))[0]} is not finite")
    return sparse.csr_array(values[None])


def _with_name(names: Sequence[str] | None, count: int, name: str) -> list[str] | None:
    if names is None:
        return [""] * count + [name] if name else None
    if name and name in names:
        raise ValueError(f"the name {name!r} is used twice")
    return [*names, name]

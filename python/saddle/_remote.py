"""A solver in another process, and how to tell it only what has changed."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from saddle import _child, _model
from saddle._frame import Arrays, Frame
from saddle._model import ExponentialCone, Model

_FLOAT = np.dtype("<f8")
# The vectors that are sent together, and the axis of A that they lie along.
_VECTORS = ((("cost",), 1), (("lower", "upper"), 1), (("row_lower", "row_upper"), 0))


@contextmanager
def own_use(model: Model) -> Iterator[Model]:
    """Use the model's matrices, and keep no hold on them."""
    private = model._private
    try:
        yield model
    finally:
        model._private = private


class Remote:
    """Knows what its process holds, by a copy of each array. A bytearray compares with an array at the speed of memory."""

    def __init__(self) -> None:
        self.child: _child.Child | None = None
        self._is_open = False
        self._sent: dict[str, bytearray] = {}
        self._edits: list[Frame] = []
        self._shape: tuple[int, ...] = ()
        # What only another opening can change: the sense, the cones and whether there is a Q.
        self._outline: tuple[Any, ...] = ()
        self._constant = 0.0

    def open(self, model: Model, opening: Frame) -> None:
        self._is_open = False
        if not (self.child and self.child.alive):
            self.child = _child.Child()
        self.child.ask(opening)
        self._sent = {key: bytearray(opening.arrays[key].data) for keys, _ in _VECTORS for key in keys}
        self._constant, self._edits = model.constant, []
        self._remember_structure(model)

    def changes(self, model: Model) -> Arrays | None:
        """Pass on the edits, and return the arrays that differ from those sent. None asks for another opening."""
        if not (self._is_open and self.child and self.child.alive) or _outline(model) != self._outline:
            return None
        changed = {} if model._private else self._changed_matrices(model)
        if changed is None or self._edits and not self._send_edits(self.child):
            return None
        for keys, axis in _VECTORS:
            vectors = [_as_sent(key, getattr(model, key), self._shape[axis]) for key in keys]
            if self._sent[keys[0]] != vectors[0] or self._sent[keys[-1]] != vectors[-1]:
                changed.update(zip(keys, vectors, strict=True))
        if model.constant != self._constant:
            changed["constant"] = np.array([model.constant], _FLOAT)
        return changed

    def resolve(self, changes: Arrays, listener: _child.Listener | None, *, stoppable: bool) -> Frame:
        assert self.child
        self._is_open = False  # after an error there is no telling what it has taken
        for key, array in changes.items():
            self._sent[key] = bytearray(array.data)
        if "constant" in changes:
            self._constant = changes["constant"].item()
        reply = self.child.ask(Frame("resolve", {}, changes), listener, stoppable=stoppable)
        self._is_open = True
        return reply

    def note(self, edit: str, indexes: ArrayLike, values: ArrayLike = (), name: str = "") -> None:
        """Keep an edit for the next solve. It is for within :meth:`following`."""
        arrays = {"indexes": np.array(indexes, "<i4"), "values": np.array(values, _FLOAT)}
        self._edits.append(Frame("edit", {"edit": edit, "name": str(name)}, arrays))

    @contextmanager
    def following(self, model: Model) -> Iterator[None]:
        """Follow an edit, unless the matrices have changed in some other way too."""
        follows = self._is_open and _outline(model) == self._outline
        follows = follows and (model._private or self._changed_matrices(model) == {})
        yield
        self._is_open = False
        if follows:
            shape = self._shape
            self._remember_structure(model)
            for keys, axis in _VECTORS:
                if shape[axis] != self._shape[axis]:
                    self._sent[keys[0]] = bytearray(1)  # which no vector equals

    def close(self) -> None:
        if self.child:
            self.child.close()

    def _remember_structure(self, model: Model) -> None:
        with own_use(model):
            self._shape, self._outline = np.shape(model.A), _outline(model)
            for matrix in _model.pack_matrices(model).values():
                self._sent |= {key: bytearray(array.data) for key, array in matrix.items()}
        self._is_open = True

    def _changed_matrices(self, model: Model) -> Arrays | None:
        """Return the arrays of each matrix that differs, or None if the shape does."""
        if np.shape(model.A) != self._shape:
            return None
        changed: Arrays = {}
        for matrix in _model.pack_matrices(model).values():
            if any(self._sent[key] != np.ascontiguousarray(array).data for key, array in matrix.items()):
                changed |= matrix
        return changed

    def _send_edits(self, child: _child.Child) -> bool:
        """Report whether the process has taken them. It may know other names than the model has now."""
        edits, self._edits, self._is_open = self._edits, [], False
        try:
            for edit in edits:
                child.ask(edit)
        except ValueError:
            return False
        self._is_open = True
        return True


def _outline(model: Model) -> tuple[Any, ...]:
    cones = [cone if isinstance(cone, ExponentialCone) else tuple(cone) for cone in model.cones]
    return bool(model.maximize), cones, vars(model)["Q"] is None


def _as_sent(name: str, given: Any, length: int) -> Any:
    """Return a vector in the form that is sent, with no copy if it has that already."""
    if type(given) is np.ndarray and given.dtype == _FLOAT and given.shape == (length,) and given.flags.c_contiguous:
        return given
    return _model.as_vector(name, given, length)

"""An LP, QP or cone program as arrays."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, NamedTuple, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from saddle._frame import Arrays, Frame, Vector, pack_names

Matrix: TypeAlias = ArrayLike | sparse.sparray | sparse.spmatrix

_VECTORS = ("cost", "lower", "upper", "row_lower", "row_upper")
# A cone is sent as its first member and its size, and whether it is rotated, on variables, exponential and dual.
_CONE_FIELDS = 6


class Cone(NamedTuple):
    """Confines v, which is ``A @ x - row_lower`` on size rows from first on: ``v[0] >= norm(v[1:])``.

    If it is rotated, ``2 * v[0] * v[1] >= norm(v[2:])**2`` with both at least 0. The rows must have no upper limits.
    With variables, v is so many of those instead, which must have no bounds.
    """

    first: int
    size: int
    rotated: bool = False
    variables: bool = False


@dataclass(frozen=True)
class ExponentialCone:
    """Confines v, which is ``A @ x - row_lower`` on three rows from first on: ``v[0] >= v[1] * exp(v[2] / v[1])``.

    There ``v[1] > 0``, or it tends to 0. The dual cone is ``v[0] >= -v[2] * exp(v[1] / v[2] - 1)``, where ``v[2] < 0``
    or tends to 0. The rows must have no upper limits. With variables, v is three of those instead, without bounds.
    """

    first: int
    dual: bool = False
    variables: bool = False
    size: ClassVar[int] = 3


AnyCone: TypeAlias = Cone | ExponentialCone


_T = TypeVar("_T")


class _Watched(Generic[_T]):
    """A matrix of a model, which notes that someone has had it."""

    def __set_name__(self, _owner: type, name: str) -> None:
        self._name = name

    def __get__(self, model: "Model | None", _owner: type) -> _T:
        if model is None:
            return cast(_T, self)
        model._private = False
        return cast(_T, vars(model)[self._name])

    def __set__(self, model: "Model", matrix: _T) -> None:
        model._private = False
        vars(model)[self._name] = matrix


class Model:
    """Minimise or maximise ``constant + cost @ x + x @ Q @ x / 2``.

    The constraints are ``row_lower <= A @ x <= row_upper`` and ``lower <= x <= upper``. A bound may be one
    number for all, and a missing one is an infinity. Q is symmetric, with both triangles.
    """

    # _private says that a Solver has the only way to the matrices, so that they cannot have changed.
    __slots__ = ("__dict__", "__weakref__", "_private")

    A = _Watched[sparse.csr_array]()
    Q = _Watched[sparse.csr_array | None]()
    cones: Sequence[AnyCone] = ()  # of a model that an earlier release has pickled

    def __init__(
        self,
        cost: ArrayLike,
        A: Matrix | None = None,
        row_lower: ArrayLike = -np.inf,
        row_upper: ArrayLike = np.inf,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        *,
        Q: Matrix | None = None,
        constant: float = 0.0,
        maximize: bool = False,
        variable_names: Sequence[str] | None = None,
        constraint_names: Sequence[str] | None = None,
        cones: Sequence[AnyCone] = (),
    ) -> None:
        columns = np.size(cost)
        self._private = False
        self.cost = as_vector("cost", cost, columns)
        self.A = as_matrix("A", sparse.csr_array((0, columns)) if A is None else A, columns)
        self.Q = None if Q is None else as_matrix("Q", Q, columns, columns)
        self.row_lower = as_vector("row_lower", row_lower, self.A.shape[0])
        self.row_upper = as_vector("row_upper", row_upper, self.A.shape[0])
        self.lower = as_vector("lower", lower, columns)
        self.upper = as_vector("upper", upper, columns)
        self.constant = float(constant)
        self.maximize = maximize
        self.variable_names = variable_names
        self.constraint_names = constraint_names
        self.cones = [cone if isinstance(cone, ExponentialCone) else Cone(*cone) for cone in cones]

    def __getstate__(self) -> dict[str, Any]:
        self._private = False  # a shallow copy shares the matrices
        return vars(self)

    def __repr__(self) -> str:
        return f"<saddle.Model of {self.A.shape[0]} rows, {self.A.shape[1]} columns and {self.A.nnz} nonzeros>"


def pack_vectors(model: Model) -> Arrays:
    if len(shape := np.shape(model.A)) != 2:
        raise ValueError(f"A has shape {shape}, want a matrix")
    rows, columns = shape
    return {key: as_vector(key, getattr(model, key), rows if key.startswith("row") else columns) for key in _VECTORS}


def pack_matrices(model: Model) -> dict[str, Arrays]:
    """Return the arrays of A, and those of Q if there is one."""
    columns = np.size(model.cost)
    packed = {"A": pack_matrix("A", as_matrix("A", model.A, columns))}
    if model.Q is not None:
        packed["Q"] = pack_matrix("Q", as_matrix("Q", model.Q, columns, columns))
    return packed


def pack(model: Model) -> Arrays:
    arrays = pack_vectors(model) | {"constant": np.array([model.constant], "<f8")}
    for matrix in pack_matrices(model).values():
        arrays |= matrix
    if model.cones:
        arrays["cones"] = np.array([_pack_cone(cone) for cone in model.cones], "<i4").ravel()
    return arrays | pack_names(variable_names=model.variable_names, constraint_names=model.constraint_names)


def unpack(reply: Frame) -> Model:
    arrays = reply.arrays
    cost, lower, upper, row_lower, row_upper = (arrays.get(key, np.empty(0)) for key in _VECTORS)

    def matrix(name: str, rows: int) -> sparse.csr_array | None:
        parts = tuple(arrays.get(f"{name}.{part}") for part in ("values", "columns", "starts"))
        return None if parts[0] is None else sparse.csr_array(parts, shape=(rows, len(cost)))

    cones = arrays.get("cones", np.empty(0, int)).reshape(-1, _CONE_FIELDS).tolist()
    return Model(
        cost,
        matrix("A", len(row_lower)),
        row_lower,
        row_upper,
        lower,
        upper,
        Q=matrix("Q", len(cost)),
        constant=arrays["constant"][0],
        maximize=reply.fields["maximize"],
        variable_names=reply.names("variable_names"),
        constraint_names=reply.names("constraint_names"),
        cones=[_unpack_cone(*fields) for fields in cones],
    )


def _pack_cone(cone: AnyCone) -> tuple[int, ...]:
    if isinstance(cone, ExponentialCone):
        return operator.index(cone.first), cone.size, False, cone.variables, True, cone.dual
    return *Cone(*cone), False, False


def _unpack_cone(first: int, size: int, rotated: int, variables: int, exponential: int, dual: int) -> AnyCone:
    if exponential:
        return ExponentialCone(first, bool(dual), bool(variables))
    return Cone(first, size, bool(rotated), bool(variables))


def as_vector(name: str, given: ArrayLike, length: int) -> Vector:
    _refuse_complex(name, given)
    values = np.array(given, "<f8")
    if values.ndim == 0:
        return np.full(length, values)
    if values.shape != (length,):
        raise ValueError(f"{name} has shape {values.shape}, want ({length},)")
    return values


def as_matrix(name: str, given: Matrix, columns: int, rows: int | None = None) -> sparse.csr_array:
    _refuse_complex(name, given)
    entries: Any = given if sparse.issparse(given) else np.asarray(given, float)
    if entries.ndim != 2 or entries.shape[1] != columns or rows not in (None, entries.shape[0]):
        raise ValueError(f"{name} has shape {entries.shape}, want ({'any' if rows is None else rows}, {columns})")
    return entries if isinstance(entries, sparse.csr_array) else sparse.csr_array(entries)


def _refuse_complex(name: str, given: Matrix) -> None:
    if np.iscomplexobj(given):
        raise TypeError(f"{name} is complex")


def pack_matrix(name: str, matrix: sparse.csr_array) -> Arrays:
    if matrix.nnz > np.iinfo(np.int32).max:
        raise ValueError(f"{name} has {matrix.nnz} nonzeros, which is too many")
    return {
        f"{name}.starts": np.asarray(matrix.indptr, "<i4"),
        f"{name}.columns": np.asarray(matrix.indices[: matrix.nnz], "<i4"),
        f"{name}.values": np.asarray(matrix.data[: matrix.nnz], "<f8"),
    }

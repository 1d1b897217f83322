"""The linear maps from which :func:`saddle.minimize` builds an objective. A dense or sparse matrix serves there too.

Each acts on x as a flat vector, in row-major order. The gradient and the convolution store no matrix.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from saddle._data import Shape, extents, reals
from saddle._frame import Arrays

__all__ = ["Convolution", "Diagonal", "Gradient", "Identity", "Operator", "Selection"]


class Operator:
    """A linear map. Its shape is that of its matrix."""

    # The shape of a product as an array, where that is known.
    _result: tuple[int, ...] = ()

    def __init__(self, kind: str, rows: int, columns: int, data: NDArray[Any] | None = None, **fields: object) -> None:
        self.shape = (rows, columns)
        self._fields, self._data = {"kind": kind, **fields}, data

    def __repr__(self) -> str:
        return f"<saddle.operators.{self._fields['kind']} of shape {self.shape}>"

    def _pack(self, name: str, arrays: Arrays) -> dict[str, Any]:
        """Return the fields of a request, and add to its arrays."""
        if self._data is not None:
            arrays[name] = self._data.ravel()
        return self._fields | {"name": name, "columns": min(self.shape[1], 2**62)}


class Gradient(Operator):
    """The forward differences of an array, one axis after another. Those at the far edge are 0.

    With axes it takes only those, as for an image with channels.
    """

    def __init__(self, shape: Shape, axes: Shape | None = None) -> None:
        whole = extents("shape", shape)
        chosen = range(len(whole)) if axes is None else extents("axes", axes)
        along = [axis + len(whole) if -len(whole) <= axis < 0 else axis for axis in chosen]
        super().__init__("Gradient", len(along) * math.prod(whole), math.prod(whole), shape=whole, axes=along)


class Convolution(Operator):
    """As ``scipy.ndimage.convolve(x.reshape(shape), kernel, mode="constant")``, for a kernel of odd extents."""

    def __init__(self, kernel: ArrayLike, shape: Shape) -> None:
        weights, whole = reals("the kernel", kernel), extents("shape", shape)
        n = math.prod(whole)
        super().__init__("Convolution", n, n, weights, shape=whole, kernelShape=weights.shape)
        self._result = whole


class Identity(Operator):
    """That of so many entries, or of an array of some shape."""

    def __init__(self, shape: Shape) -> None:
        self._result = extents("shape", shape)
        super().__init__("Identity", math.prod(self._result), math.prod(self._result))


class Diagonal(Operator):
    """``factors.ravel() * x``."""

    def __init__(self, factors: ArrayLike) -> None:
        values = reals("factors", factors)
        super().__init__("Diagonal", values.size, values.size, values)
        self._result = values.shape


class Selection(Operator):
    """``x[which.ravel()]``, for a mask of booleans, or for indexes into so many entries or an array of some shape."""

    def __init__(self, which: ArrayLike, shape: Shape | None = None) -> None:
        chosen, n = np.asarray(which), None if shape is None else math.prod(extents("shape", shape))
        if chosen.dtype.kind == "b":
            if n not in (None, chosen.size):
                raise ValueError(f"the mask has {chosen.size} entries, and the shape {n}")
            indexes, n = np.flatnonzero(chosen), chosen.size
        elif chosen.dtype.kind not in "iu" or chosen.ndim != 1 or n is None:
            raise TypeError("Selection wants a mask of booleans, or else a vector of indexes and a shape")
        elif chosen.size and not -n <= int(chosen.min()) <= int(chosen.max()) < n:
            raise ValueError(f"the indexes run from {chosen.min()} to {chosen.max()}, and there are {n} entries")
        else:
            indexes = chosen.astype(np.int64) % max(n, 1)
        super().__init__("Selection", indexes.size, n, indexes.astype("<i4"))

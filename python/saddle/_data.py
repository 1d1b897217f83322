"""Checks on the numbers that functions and operators are given."""

import numbers
import operator
from collections.abc import Sequence
from typing import SupportsIndex

import numpy as np
from numpy.typing import ArrayLike

from saddle._frame import Vector

Shape = SupportsIndex | Sequence[SupportsIndex]


def reals(name: str, given: ArrayLike) -> Vector:
    """Return an array of float64, which is the given one if that is one already."""
    if np.ma.is_masked(given):
        raise ValueError(f"{name} has masked entries; leave them out by a Selection")
    array = np.asarray(given)
    if array.dtype.kind not in "buif":
        raise TypeError(f"{name} holds {array.dtype}, want real numbers")
    return array.astype("<f8", copy=False)


def number(name: str, given: float) -> float:
    if not isinstance(given, numbers.Real) and not (isinstance(given, np.ndarray) and given.ndim == 0):
        raise TypeError(f"{name} is a {type(given).__name__}, want one number")
    return float(given)


def whole(name: str, given: SupportsIndex) -> int:
    try:
        count = operator.index(given)
    except TypeError:
        raise TypeError(f"{name} is {given!r}, want a whole number") from None
    if abs(count) > np.iinfo(np.int32).max:
        raise ValueError(f"{name} is {count}, which is too large")
    return count


def extents(name: str, given: Shape) -> tuple[int, ...]:
    """Return a shape as a tuple. One number stands for a shape of one axis."""
    listed = np.asarray(given)
    if listed.ndim > 1:
        raise TypeError(f"{name} is an array of several axes, want whole numbers such as its shape")
    return tuple(whole(name, extent) for extent in listed.ravel().tolist())

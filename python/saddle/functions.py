"""The convex functions from which :func:`saddle.minimize` builds an objective.

Each is a function of a vector u, and takes the length of that from the operator that it is paired with. Its data are
one number for all entries, or an array with one for each, which is read in row-major order when a solve starts.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from saddle._data import number, reals, whole
from saddle._frame import Arrays

__all__ = [
    "KL",
    "L1",
    "AbsoluteDistance",
    "Blocks",
    "Box",
    "Conjugate",
    "Function",
    "GroupNorm",
    "Hinge",
    "HuberDistance",
    "L1Ball",
    "L2Ball",
    "Linear",
    "Logistic",
    "Norm",
    "Scale",
    "Shift",
    "Simplex",
    "SquaredDistance",
]


class Function:
    """A closed convex function. A number times one is a :class:`Scale`."""

    __array_ufunc__ = None  # so that NumPy's numbers leave their products to us

    def __init__(self, *data: ArrayLike, sizes: Sequence[int] = (), of: Sequence["Function"] = ()) -> None:
        for h in of:
            if not isinstance(h, Function):
                raise TypeError(f"{self._kind} is given a {type(h).__name__}, want one of saddle.functions")
        self._data = [reals(f"the data of {self._kind}", values) for values in data]
        self._sizes, self._of = list(sizes), list(of)

    @property
    def _kind(self) -> str:
        return next(kind.__name__ for kind in type(self).__mro__ if kind.__module__ == __name__)

    def __mul__(self, factor: float) -> "Scale":
        return Scale(factor, self)

    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> "Scale":
        return Scale(1 / number("divisor", divisor), self)

    def __repr__(self) -> str:
        return f"<saddle.functions.{self._kind}>"

    def _shapes(self) -> list[tuple[int, ...]]:
        """Return those of the data that cover the whole argument."""
        within = [] if isinstance(self, Blocks) else [shape for h in self._of for shape in h._shapes()]
        return [values.shape for values in self._data] + within

    def _pack(self, arrays: Arrays) -> dict[str, Any]:
        """Return the fields of a request, and add to its arrays."""
        fields: dict[str, Any] = {"kind": self._kind, "sizes": self._sizes, "of": [h._pack(arrays) for h in self._of]}
        for place, values in zip(("first", "second"), self._data, strict=False):
            fields[place] = f"data.{len(arrays)}"
            arrays[fields[place]] = values.ravel()
        return fields


class SquaredDistance(Function):
    """``sum((u - d)**2) / 2``."""

    def __init__(self, d: ArrayLike = 0.0) -> None:
        super().__init__(d)


class AbsoluteDistance(Function):
    """``sum(abs(u - d))``."""

    def __init__(self, d: ArrayLike = 0.0) -> None:
        super().__init__(d)


class HuberDistance(Function):
    """The sum over r = u - d of ``r**2 / 2`` where ``abs(r) <= delta``, and else of ``delta * (abs(r) - delta / 2)``."""

    def __init__(self, d: ArrayLike, delta: float) -> None:
        super().__init__(d, number("delta", delta))


class L1(Function):
    """``sum(weights * abs(u))``."""

    def __init__(self, weights: ArrayLike = 1.0) -> None:
        super().__init__(weights)


class Linear(Function):
    """``sum(c * u)``."""

    def __init__(self, c: ArrayLike) -> None:
        super().__init__(c)


class Box(Function):
    """0 on ``lower <= u <= upper``, and infinite elsewhere. None is no bound."""

    def __init__(self, lower: ArrayLike | None = None, upper: ArrayLike | None = None) -> None:
        super().__init__(-np.inf if lower is None else lower, np.inf if upper is None else upper)


class KL(Function):
    """``sum(u - counts + counts * log(counts / u))`` on ``u >= 0``, the loss for Poisson noise."""

    def __init__(self, counts: ArrayLike) -> None:
        super().__init__(counts)


class Logistic(Function):
    """``sum(log(1 + exp(-labels * u)))``, for labels of 1 and -1."""

    def __init__(self, labels: ArrayLike) -> None:
        super().__init__(labels)


class Hinge(Function):
    """``sum(maximum(0, 1 - labels * u))``, for labels of 1 and -1."""

    def __init__(self, labels: ArrayLike) -> None:
        super().__init__(labels)


class Norm(Function):
    """``weight * norm(u)``."""

    def __init__(self, weight: float = 1.0) -> None:
        super().__init__(number("weight", weight))


class GroupNorm(Function):
    """``weight * sum(norm(u.reshape(parts, -1), axis=0))``.

    Of a gradient, with a part for each axis, that is isotropic total variation.
    """

    def __init__(self, weight: float, parts: int) -> None:
        super().__init__(number("weight", weight), sizes=[whole("parts", parts)])


class L2Ball(Function):
    """0 on ``norm(u) <= radius``, and infinite elsewhere."""

    def __init__(self, radius: float = 1.0) -> None:
        super().__init__(number("radius", radius))


class L1Ball(Function):
    """0 on ``sum(abs(u)) <= radius``, and infinite elsewhere. Its conjugate is ``radius * max(abs(u))``."""

    def __init__(self, radius: float = 1.0) -> None:
        super().__init__(number("radius", radius))


class Simplex(Function):
    """0 where ``u >= 0`` and ``sum(u) == total``, and infinite elsewhere. Its conjugate is ``total * max(u)``."""

    def __init__(self, total: float = 1.0) -> None:
        super().__init__(number("total", total))


class Scale(Function):
    """``factor * h(u)``, for a factor >= 0."""

    def __init__(self, factor: float, h: Function) -> None:
        super().__init__(number("factor", factor), of=[h])


class Shift(Function):
    """``h(u - by)``."""

    def __init__(self, h: Function, by: ArrayLike) -> None:
        super().__init__(by, of=[h])


class Conjugate(Function):
    """The greatest ``u @ v - h(v)`` over all v."""

    def __init__(self, h: Function) -> None:
        super().__init__(of=[h])


class Blocks(Function):
    """The sum of the functions in some pairs ``(h, size)``, of which each takes the next size entries of u."""

    def __init__(self, blocks: Iterable[tuple[Function, int]]) -> None:
        pairs = list(blocks)
        if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
            raise TypeError("Blocks wants pairs (function, size)")
        super().__init__(sizes=[whole("size", size) for _, size in pairs], of=[h for h, _ in pairs])

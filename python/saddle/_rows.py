"""A matrix that grows by rows, for the hosts that hold a model as expressions."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse


class Rows:
    def __init__(self) -> None:
        self.lower: list[float] = []
        self.upper: list[float] = []
        self._starts = [0]
        self._columns: list[int] = []
        self._values: list[float] = []

    def add(self, terms: Iterable[tuple[int, float]], lower: float | None, upper: float | None) -> None:
        for column, value in terms:
            self._columns.append(column)
            self._values.append(float(value))
        self._starts.append(len(self._columns))
        self.lower.append(below(lower))
        self.upper.append(above(upper))

    def matrix(self, columns: int) -> sparse.csr_array:
        return sparse.csr_array((self._values, self._columns, self._starts), (len(self.lower), columns), float)


def below(bound: float | None) -> float:
    return -np.inf if bound is None else float(bound)


def above(bound: float | None) -> float:
    return np.inf if bound is None else float(bound)

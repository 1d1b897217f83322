"""What a solve is told."""

import math
import numbers
from collections.abc import Callable
from typing import Any, Literal, TypedDict, get_args

import numpy as np
from numpy.typing import ArrayLike

from saddle._frame import Arrays, pack_names
from saddle._solution import PLACES, Method, Progress, Solution

When = Literal["auto", "always", "never"]
Stop = Literal["each", "norm"]


class Settings(TypedDict, total=False):
    """The keywords of a solve. They mean what the flags of ``saddle solve`` do, and None is the default.

    For presolve and finish, True is "auto" and False is "never". A warm start is a solution, or the variables' values.
    """

    tol: float | None
    max_iters: int | None
    time_limit: float | None
    threads: int | None
    method: Method
    no_ids: bool
    stop: Stop
    presolve: When | bool
    finish: When | bool
    ranging: bool
    warm_start: Solution | ArrayLike | None
    progress: Callable[[Progress], object] | None
    raise_on_interrupt: bool


def pack_settings(settings: Settings) -> tuple[dict[str, Any], Arrays]:
    """Return the fields and the arrays of a request, or raise an error that names a bad setting."""
    if unknown := sorted(settings.keys() - Settings.__optional_keys__):
        raise TypeError(f"there is no setting {unknown[0]!r}; there are {', '.join(Settings.__annotations__)}")
    given: dict[str, Any] = {key: value for key, value in settings.items() if value is not None}
    if not callable(given.get("progress", print)):
        raise TypeError(f"progress is {given['progress']!r}, want a function")
    fields: dict[str, Any] = {
        "method": choice("method", given.get("method", "auto"), get_args(Method)),
        "stop": choice("stop", given.get("stop", "each"), get_args(Stop)),
        "progress": "progress" in given,
    }
    fields |= {key: _when(key, given.get(key, "auto")) for key in ("presolve", "finish")}
    fields |= {key: flag(key, given.get(key, False)) for key in ("ranging", "no_ids", "raise_on_interrupt")}
    fields |= pack_limits(given)
    return fields, _pack_start(given["warm_start"]) if "warm_start" in given else {}


def pack_limits(given: dict[str, Any]) -> dict[str, float]:
    """Return the tolerance and the limits that are set."""
    fields: dict[str, float] = {}
    for key in ("tol", "max_iters", "time_limit", "threads"):
        value = given.get(key)
        if value is None:
            continue
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise TypeError(f"{key} is {value!r}, want a number")
        number = float(value)
        if number == math.inf:
            continue
        if not (number > 0 or key == "tol" and number == 0):
            raise ValueError(f"{key} is {value}, want a positive number")
        if key in ("tol", "time_limit"):
            fields[key] = number or -1.0  # as in the command, a tolerance of 0 is never met; in Go that is negative
        elif number.is_integer():
            fields[key] = min(int(number), 2**62)
        else:
            raise TypeError(f"{key} is {value}, want a whole number")
    return fields


def choice(key: str, value: object, known: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in known:
        shown = f'"{value}"' if isinstance(value, str) else repr(value)
        raise ValueError(f"{key} is {shown}, want one of {', '.join(map(repr, known))}")
    return value


def _is_flag(value: object) -> bool:
    return isinstance(value, numbers.Integral | np.bool_) and value in (0, 1)


def flag(key: str, value: object) -> bool:
    if not _is_flag(value):
        raise TypeError(f"{key} is {value!r}, want True or False")
    return bool(value)


def _when(key: str, value: object) -> str:
    if _is_flag(value):
        return "auto" if value else "never"
    return choice(key, value, get_args(When))


def _pack_start(start: Solution | ArrayLike) -> Arrays:
    if not isinstance(start, Solution):
        values = np.asarray(start)
        if values.ndim != 1 or values.dtype.kind not in "iuf":
            raise TypeError("warm_start is neither a Solution nor a vector of numbers")
        return {"start.values": values.astype("<f8")}
    if start.values is None:
        raise ValueError(f"the warm start is {start.status}, and has no point")
    arrays = pack_names("start.", variable_names=start.variable_names, constraint_names=start.constraint_names)
    for key, vector in (("values", start.values), ("duals", start.duals)):
        if vector is not None:
            arrays[f"start.{key}"] = np.asarray(vector, "<f8")
    for key, places in (("variable_basis", start.variable_basis), ("constraint_basis", start.constraint_basis)):
        if places is not None:
            arrays[f"start.{key}"] = (places[:, None] == PLACES).argmax(axis=1).astype(np.uint8)
    return arrays

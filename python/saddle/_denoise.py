"""Total-variation denoising of an array."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from saddle import _child, _minimize, functions, operators
from saddle._frame import Vector
from saddle._settings import pack_limits
from saddle._solution import unpack_progress

_DEFAULT_TOL = 1e-6


def denoise(
    image: ArrayLike,
    lam: float,
    *,
    isotropic: bool = False,
    volume: bool = False,
    nonnegative: bool = True,
    tol: float | None = None,
    max_iters: int | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Vector:
    """Return the x that minimises ``lam * |x - image|**2 / 2`` plus its total variation, as ``saddle denoise`` does.

    The image is a signal, or rows by columns, perhaps by channels. A volume has three axes, perhaps before its channels.
    Unsigned integers are scaled to [0, 1], and so is the result.

    The result is held to x >= 0 unless nonnegative is False, and a warning says if that has clipped it. A limit or a stall
    that comes before the tolerance gives a RuntimeWarning, and the best image so far.
    """
    given = np.asarray(image)
    if given.dtype.kind not in "buif":
        raise TypeError(f"image holds {given.dtype}, want real numbers")
    if given.ndim not in ((3, 4) if volume else (1, 2, 3)) or not given.size:
        want = (
            "three axes, and perhaps channels" if volume else "(samples,), (rows, columns) or (rows, columns, channels)"
        )
        raise ValueError(f"image has shape {given.shape}, want {want}")
    if not 0 < lam < np.inf:
        raise ValueError(f"lam is {lam}, want a positive number")
    if not np.isfinite(given).all():
        k = int(np.argmin(np.isfinite(given)))
        raise ValueError(f"pixel {k} is {given.flat[k]}")

    axes = min(given.ndim, 3 if volume else 2)
    white = np.iinfo(given.dtype).max if given.dtype.kind == "u" else 1
    planes = np.moveaxis(given.reshape(*given.shape[:axes], -1), -1, 0).astype("<f8", order="C") / white
    fit = (float(lam) * functions.SquaredDistance(planes), operators.Identity(planes.shape))
    lengths = functions.GroupNorm(1, axes) if isotropic else functions.L1(1)
    variation = (lengths, operators.Gradient(planes.shape, range(1, axes + 1)))
    request = _minimize.pack([fit, variation], functions.Box(0) if nonnegative else None)
    limits = pack_limits({"tol": tol, "max_iters": max_iters, "time_limit": time_limit, "threads": threads})
    request.fields |= {"tol": _DEFAULT_TOL, "no_ids": True, "no_duals": True} | limits

    reply = _child.ask(request)
    x = reply.arrays["x"].reshape(planes.shape)
    if (status := reply.fields["status"]) != "optimal":
        message = f"the solve ended as {status}, at a gap of {unpack_progress(reply).gap:.1e}"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    if nonnegative and (clipped := np.count_nonzero((x == 0) & (planes < 0))):
        message = f"{clipped} negative values are clipped to 0; pass nonnegative=False to let the result be negative"
        warnings.warn(message, stacklevel=2)
    return np.moveaxis(x, 0, -1).reshape(given.shape)

"""Times saddle.minimize beside PyProximal's PDHG on six problems of imaging, and prints Markdown.

    imaging.py MODELS [deblur|poisson|inpaint|impulse|tomography|volume ...]

MODELS is the corpus's folder of that name. Each problem has isotropic total variation and x >= 0, and each side is timed
from Python to within 1e-4 of the best objective. saddle has the loosest tolerance that comes so near. PyProximal has the
best of several ratios of its two steps, and just the iterations that it needs.
"""

import contextlib
import functools
import math
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pylops
import pyproximal
from numpy.typing import NDArray
from pyproximal.optimization.primaldual import PrimalDual
from scipy import ndimage, sparse, special, stats
from skimage import io, transform

import saddle
from saddle import functions, operators

Vector = NDArray[np.float64]

NEAR, SIDE, DEPTH, MOST_STEPS, TURNS = 1e-4, 256, 48, 4000, 3
TOLERANCES = (1e-3, 3e-4, 1e-4, 3e-5, 1e-5)


class Problem(NamedTuple):
    """The loss of A x against the data, plus weight times the variation. A is a kernel, indexes, a matrix or None."""

    name: str
    shape: tuple[int, ...]
    loss: str
    A: Any
    data: Vector
    weight: float

    def observe(self, x: Vector) -> Any:
        if self.A is None:
            return x
        if sparse.issparse(self.A):
            return self.A @ x
        return (
            x[self.A] if self.A.ndim == 1 else ndimage.convolve(x.reshape(self.shape), self.A, mode="constant").ravel()
        )

    def objective(self, x: Vector) -> float:
        u, array = self.observe(x), x.reshape(self.shape)
        if self.loss == "kl":
            misfit = special.kl_div(self.data, u.clip(0))
        else:
            misfit = np.abs(u - self.data) if self.loss == "absolute" else (u - self.data) ** 2 / 2
        squares = sum(np.diff(array, axis=a, append=array.take([-1], a)) ** 2 for a in range(array.ndim))
        return float(misfit.sum() + self.weight * np.sqrt(squares).sum())


def projections(side: int, angles: int) -> Any:
    """Return the matrix of parallel rays, in which each pixel is shared between the two nearest."""
    rows, columns = (np.mgrid[:side, :side] - (side - 1) / 2).reshape(2, -1)
    bins, views = math.ceil(side * math.sqrt(2)) + 2, []
    for angle in np.linspace(0, np.pi, angles, endpoint=False):
        ray, share = np.divmod(columns * np.cos(angle) + rows * np.sin(angle) + (bins - 1) / 2, 1)
        places = np.concatenate([ray, ray + 1]).astype(np.int32), np.tile(np.arange(side**2, dtype=np.int32), 2)
        views.append(sparse.csr_array((np.concatenate([1 - share, share]), places), shape=(bins, side**2)))
    return sparse.vstack(views, format="csr")


def problems(models: Path) -> Iterator[Problem]:
    rng = np.random.default_rng(1)
    image = transform.resize(io.imread(models / "camera.png") / 255, (SIDE, SIDE), anti_aliasing=True)
    profile = np.exp(-(np.arange(-3, 4) ** 2) / 4.5)
    kernel = np.outer(profile, profile) / profile.sum() ** 2
    blurred, shape, x = ndimage.convolve(image, kernel, mode="constant").ravel(), image.shape, image.ravel()
    yield Problem("deblur", shape, "squared", kernel, rng.normal(blurred, 0.02), 0.003)
    yield Problem("poisson", shape, "kl", kernel, rng.poisson(100 * blurred).astype(float), 0.02)
    seen = np.flatnonzero(rng.random(x.size) < 0.4)
    yield Problem("inpaint", shape, "squared", seen, rng.normal(x[seen], 0.01), 0.01)
    salted = np.where(rng.random(x.size) < 0.25, rng.integers(0, 2, x.size), x)
    yield Problem("impulse", shape, "absolute", None, salted, 0.6)
    rays = projections(SIDE, 30)
    yield Problem("tomography", shape, "squared", rays, rng.normal(rays @ x, 0.5), 1)
    place = np.mgrid[:DEPTH, :DEPTH, :DEPTH] / DEPTH - 0.5
    solid = 0.6 * ((place**2).sum(axis=0) < 0.12) + 0.4 * (np.abs(place - 0.1).max(axis=0) < 0.15)
    yield Problem("volume", solid.shape, "squared", None, rng.normal(solid.ravel(), 0.1), 0.08)


def by_saddle(p: Problem, tol: float | None, max_iters: int | None = None) -> Vector:
    loss = {"squared": functions.SquaredDistance, "absolute": functions.AbsoluteDistance, "kl": functions.KL}[p.loss]
    A = operators.Identity(p.shape) if p.A is None else p.A
    if isinstance(A, np.ndarray):
        A = operators.Selection(A, p.shape) if A.ndim == 1 else operators.Convolution(A, p.shape)
    terms = [(loss(p.data), A), (functions.GroupNorm(p.weight, len(p.shape)), operators.Gradient(p.shape))]
    return saddle.minimize(terms, functions.Box(0, np.inf), tol=tol, max_iters=max_iters, threads=1).x


class ByProx(pyproximal.ProxOperator):  # type: ignore[misc]
    """A function that PyProximal lacks, by its prox."""

    def __init__(self, prox: Callable[[Vector, float], Any]) -> None:
        super().__init__(None, False)
        self.prox = prox

    def __call__(self, _: Vector) -> float:
        return 0


def peer_form(p: Problem) -> tuple[Any, Any, Any, Vector]:
    """Return f, g, the operator and a start. A loss on the pixels goes into f, and a matrix is scaled like the gradient."""
    n, axes, d = math.prod(p.shape), len(p.shape), p.data
    gradient, variation = pylops.Gradient(p.shape, kind="forward"), pyproximal.L21(axes, p.weight)
    if p.A is None or p.A.ndim == 1:
        known, seen = np.zeros(n), np.zeros(n)
        known[... if p.A is None else p.A], seen[... if p.A is None else p.A] = d, 1
        if p.loss == "absolute":
            return ByProx(lambda v, s: np.maximum(v - np.clip(v - d, -s, s), 0)), variation, gradient, d
        return ByProx(lambda v, s: np.maximum((v + s * known) / (1 + s * seen), 0)), variation, gradient, known.clip(0)
    if sparse.issparse(p.A):
        unit = math.sqrt(p.A.sum(axis=0).max() * p.A.sum(axis=1).max() / (4 * axes))
        A = pylops.MatrixMult(p.A / unit)
    else:
        unit, A = 1, pylops.signalprocessing.Convolve2D(p.shape, p.A, offset=(3, 3))
    loss = pyproximal.L2(b=d / unit, sigma=unit**2)
    if p.loss == "kl":
        loss = ByProx(lambda v, s: (v - s + np.sqrt((v - s) ** 2 + 4 * s * d)) / 2)
    g = pyproximal.VStack([loss, variation], nn=[len(d), axes * n])
    return pyproximal.Box(0, np.inf), g, pylops.VStack([A, gradient]), np.zeros(n)


def norm_of(K: Any) -> float:
    v = np.random.default_rng(0).normal(size=K.shape[1]) + 1
    for _ in range(60):
        v = K.rmatvec(K.matvec(v / np.linalg.norm(v)))
    return 1.02 * math.sqrt(np.linalg.norm(v))


def tuned_peer(p: Problem, goal: float) -> tuple[Callable[[], object], int]:
    """Return PyProximal's fastest run, and its steps. The ratio moves by factors of 2 for as long as that helps."""
    f, g, K, start = peer_form(p)
    norm = norm_of(K)

    def run(ratio: float, steps: int, callback: Callable[[Vector], None] | None = None) -> object:
        return PrimalDual(f, g, K, start, tau=1 / (ratio * norm), mu=ratio / norm, niter=steps, callback=callback)

    def steps_at(ratio: float, most: int) -> tuple[int, float]:
        taken, value = 0, math.inf

        def watch(x: Vector) -> None:
            nonlocal taken, value
            taken += 1
            if taken % 10 == 0 and (value := p.objective(x)) <= goal:
                raise StopIteration

        with contextlib.suppress(StopIteration):
            run(ratio, most, watch)
        return taken, value

    guess = {"poisson": 2**-7, "tomography": 2**3, "deblur": 2**-2, "inpaint": 2**-1}.get(p.name, 2**3)
    ratio, best = guess, steps_at(guess, MOST_STEPS)
    for factor in (2, 1 / 2):
        while (tried := steps_at(ratio * factor, best[0])) < best:
            ratio, best = ratio * factor, tried
    return functools.partial(run, ratio, best[0]), best[0]


def seconds(run: Callable[[], object]) -> float:
    began = time.perf_counter()
    run()
    return time.perf_counter() - began


def main() -> None:
    print(
        "| Problem | PyProximal's steps | Its time | saddle's tol | Its time | Speed | At the default tol | Its error |"
    )
    print("|---|---|---|---|---|---|---|---|")
    speeds = []
    for p in problems(Path(sys.argv[1])):
        if p.name not in (sys.argv[2:] or [p.name]):
            continue
        best = p.objective(by_saddle(p, 1e-8, MOST_STEPS))
        tol = next(tol for tol in TOLERANCES if p.objective(by_saddle(p, tol)) <= best * (1 + NEAR))
        peer, steps = tuned_peer(p, best * (1 + NEAR))
        contenders = peer, functools.partial(by_saddle, p, tol), functools.partial(by_saddle, p, None)
        theirs, ours, default = np.min([[seconds(run) for run in contenders] for _ in range(TURNS)], axis=0)
        error = p.objective(by_saddle(p, None)) / best - 1
        speeds.append(theirs / ours)
        cells = (
            f"{steps} | {theirs:.2f} s | {tol:.0e} | {ours:.3f} s | {speeds[-1]:.1f}× | {default:.3f} s | {error:.0e}"
        )
        print(f"| {p.name} | {cells} |", flush=True)
    print(f"\nSpeed over PyProximal: {stats.gmean(speeds):.1f}×, and {min(speeds):.1f}× at least")


if __name__ == "__main__":
    main()

"""Times saddle's fits and denoising beside their peers, and prints Markdown.

    fits.py MODELS SCRATCH [lasso|svm|squared|cv|denoise ...]

MODELS is the corpus's folder of that name. saddle runs at --tol 1e-5, or 1e-4 on an image, and its time is set-up and
solve. Each peer has its data in the form that it likes, and the loosest tolerance that comes as near to the optimum.
"""

import functools
import json
import os
import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import celer
import numpy as np
import skglm
from numpy.typing import NDArray
from scipy import sparse, stats
from skimage import io, restoration
from sklearn import datasets, linear_model, preprocessing, svm

import saddle.sklearn

Vector = NDArray[np.float64]
Contender = Callable[[], float]

NEAR, NEAR_IMAGE, SHIFT, PATIENCE = 1e-5, 1e-4, 2e-3, 10


class Table(NamedTuple):
    name: str
    features: Any
    targets: Vector


def correlated(rng: np.random.Generator, rows: int, columns: int) -> Vector:
    """Each column has a correlation of 0.7 with the one before."""
    a = rng.normal(size=(columns, rows))
    for j in range(1, columns):
        a[j] = 0.7 * a[j - 1] + np.sqrt(1 - 0.7**2) * a[j]
    return a.T


def text(rng: np.random.Generator, rows: int, columns: int) -> Any:
    """Rows of 80 words by Zipf's law, weighted by rarity and of length 1."""
    odds = 1 / (np.arange(columns) + 10)
    words = rng.permutation(columns)[rng.choice(columns, 80 * rows, p=odds / odds.sum())].astype(np.int32)
    a = sparse.csr_matrix((np.ones(len(words)), (np.arange(len(words), dtype=np.int32) // 80, words)), (rows, columns))
    return preprocessing.normalize(a @ sparse.diags(np.log(rows / (1 + a.getnnz(axis=0)))))


def tables(models: Path) -> Iterator[Table]:
    a, d = datasets.load_svmlight_file(models / "a9a")
    yield Table("a9a", sparse.csr_matrix((a.data, a.indices.astype(np.int32), a.indptr.astype(np.int32))), d)
    rng = np.random.default_rng(1)
    for name, make, rows, columns, used in (
        ("wide", correlated, 150, 8000, 30),
        ("tall", correlated, 20_000, 100, 30),
        ("text", text, 20_000, 40_000, 2000),
    ):
        a, truth = make(rng, rows, columns), np.zeros(columns)
        truth[rng.choice(columns, used, replace=False)] = rng.normal(size=used)
        signal = a @ truth
        yield Table(name, a, signal + rng.normal(size=rows) * signal.std() / 3)


def timed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def race(*contenders: Contender) -> list[float]:
    """Return each one's median, over three turns unless one is slow."""
    turns = [[run() for run in contenders]]
    if max(turns[0]) < PATIENCE / 3:
        turns += [[run() for run in contenders] for _ in range(2)]
    return [float(v) for v in np.median(turns, axis=0)]


def command(*words: object) -> dict[str, Any]:
    line = [os.environ["SADDLE_EXECUTABLE"], *map(str, words), "--json", "--quiet", "--threads=1", "--no-ids"]
    report: dict[str, Any] = json.loads(subprocess.check_output(line))
    return report


def ours(*words: object) -> Contender:
    return lambda: float(sum(map(command(*words).__getitem__, ("setup_seconds", "solve_seconds"))))


def loosest(fit: Callable[[float], Vector], objective: Callable[[Vector], float], goal: float) -> Contender:
    """A peer that runs out of patience or of tolerances is timed at its last, in its favour."""
    for tol in 10.0 ** -np.arange(11):
        began = time.perf_counter()
        if objective(fit(tol)) <= goal or time.perf_counter() - began > PATIENCE:
            break
    return lambda: timed(lambda: fit(tol))


def saved(table: Table, targets: Vector, scratch: Path, task: str) -> Path:
    path = scratch / f"{table.name}-{task}.svm"
    if not path.exists():
        datasets.dump_svmlight_file(table.features, targets, str(path), zero_based=False)
    return path


def lasso(table: Table, scratch: Path, share: float) -> list[float]:
    d, path = table.targets, saved(table, table.targets, scratch, "lasso")
    a = table.features.tocsc() if sparse.issparse(table.features) else np.asfortranarray(table.features)
    weight = share * np.abs(a.T @ d).max()
    goal = command("lasso", path, "--lambda", weight, "--tol=1e-9")["dual_objective"] * (1 + NEAR)

    def fit(estimator: Any, tol: float) -> Any:
        return estimator(alpha=weight / len(d), fit_intercept=False, tol=tol, max_iter=10**5).fit(a, d).coef_

    def objective(x: Vector) -> float:
        return float(np.sum((a @ x - d) ** 2) / 2 + weight * np.abs(x).sum())

    fit(skglm.Lasso, 1e-3)  # compiles its kernels
    peers = [
        loosest(functools.partial(fit, e), objective, goal) for e in (linear_model.Lasso, celer.Lasso, skglm.Lasso)
    ]
    return race(ours("lasso", path, "--lambda", weight, "--tol", NEAR), *peers)


def hinge(table: Table, scratch: Path, cost: float) -> list[float]:
    d = np.where(table.targets > 0, 1.0, -1.0)
    a = table.features if sparse.issparse(table.features) else np.ascontiguousarray(table.features)
    path, weight = saved(table, d, scratch, "svm"), 1 / (cost * len(d))
    goal = command("svm", path, "--lambda", weight, "--tol=1e-8")["dual_objective"] * (1 + NEAR)

    def fit(tol: float) -> Any:
        peer = svm.LinearSVC(C=cost, loss="hinge", fit_intercept=False, tol=tol, max_iter=10**6, random_state=0)
        return peer.fit(a, d).coef_.ravel()

    peer = loosest(fit, lambda x: float(weight * (x @ x) / 2 + np.maximum(0, 1 - d * (a @ x)).mean()), goal)
    return race(ours("svm", path, "--lambda", weight, "--tol", NEAR), peer)


def squared_hinge(table: Table, _scratch: Path, cost: float) -> list[float]:
    """Both start from the same arrays, in Python. LIBLINEAR runs on the dual and on the primal."""
    d = np.where(table.targets > 0, 1.0, -1.0)
    a = table.features if sparse.issparse(table.features) else np.ascontiguousarray(table.features)

    def fit(estimator: Any, dual: bool, tol: float) -> Any:
        settings = {"dual": dual, "tol": tol, "max_iter": 10**6, "random_state": 0}
        return estimator(C=cost, loss="squared_hinge", fit_intercept=False, **settings).fit(a, d).coef_.ravel()

    def objective(x: Vector) -> float:
        return float(x @ x / 2 + cost * np.sum(np.maximum(0, 1 - d * (a @ x)) ** 2))

    own = functools.partial(fit, saddle.sklearn.LinearSVC, True)
    goal = objective(own(1e-9)) * (1 + NEAR)
    peers = [loosest(functools.partial(fit, svm.LinearSVC, dual), objective, goal) for dual in (True, False)]
    return race(lambda: timed(lambda: own(NEAR)), *peers)


def validate(table: Table, _scratch: Path, eps: float) -> list[float]:
    """Both have their default tolerance, five folds and 100 values of alpha, and start from the same arrays."""

    def contender(estimator: Any) -> Contender:
        return lambda: timed(lambda: estimator(eps=eps).fit(table.features, table.targets))

    return race(contender(saddle.sklearn.LassoCV), contender(linear_model.LassoCV))


def denoise(models: Path, scratch: Path, weight: float, isotropic: bool) -> list[float]:
    clean = io.imread(models / "camera.png") / 255
    noisy = np.round(255 * (clean + np.random.default_rng(1).normal(0, 0.1, clean.shape)).clip(0, 1))
    io.imsave(scratch / "noisy.png", noisy.astype(np.uint8))
    words = ("denoise", scratch / "noisy.png", scratch / "clean.png", "--lambda", weight, *["--isotropic"] * isotropic)
    goal, d = command(*words, "--tol=1e-6")["dual_objective"] * (1 + NEAR_IMAGE), noisy / 255

    def objective(x: Vector) -> float:
        down, across = np.diff(x, axis=0, append=x[-1:]), np.diff(x, axis=1, append=x[:, -1:])
        variation = np.hypot(down, across) if isotropic else np.abs(down) + np.abs(across)
        return float(weight * np.sum((x - d) ** 2) / 2 + variation.sum())

    def fit(steps: int) -> Any:
        if isotropic:
            return restoration.denoise_tv_chambolle(d, 1 / weight, 0, steps)
        return restoration.denoise_tv_bregman(d, weight, steps, 0, isotropic=False)

    # The peer gets the fewest steps, to a factor of 1.5, that come near. Split Bregman treats the border in its own way,
    # and so never does: it need only come as near to its own end.
    values: dict[int, float] = {}
    steps, began = 10, time.perf_counter()
    while min(values.values(), default=np.inf) > goal and time.perf_counter() - began < PATIENCE * (1 + 3 * isotropic):
        values[steps], steps = objective(fit(steps)), steps * 3 // 2
    reached = max(goal, min(values.values()) * (1 + NEAR_IMAGE * (not isotropic)))
    steps = min(count for count, value in values.items() if value <= reached)
    print(f"(the peer ends {values[steps] / goal * (1 + NEAR_IMAGE) - 1:.1e} above the optimum, in {steps} steps)")
    return race(ours(*words, "--tol", NEAR_IMAGE), lambda: timed(lambda: fit(steps)))


def report(names: str, rows: Iterator[tuple[str, list[float]]]) -> None:
    print(f"\n| ms | saddle | {names} | speed-up |\n" + "|---" * (names.count("|") + 4) + "|")
    ratios = []
    for name, times in rows:
        ratios.append((min(times[1:]) + SHIFT) / (times[0] + SHIFT))
        print("|", name, "|", " | ".join(f"{1e3 * t:.1f}" for t in times), f"| {ratios[-1]:.2f} |", flush=True)
    print(f"\nOver the best peer: {stats.gmean(ratios):.2f}× ({min(ratios):.2f} to {max(ratios):.2f})")


def main(models: Path, scratch: Path, sections: list[str]) -> None:
    warnings.simplefilter("ignore")
    for section, names, measure, label, values in (
        ("lasso", "scikit-learn | celer | skglm", lasso, "λ", (0.1, 0.01)),
        ("svm", "LIBLINEAR", hinge, "C", (0.1, 1)),
        ("squared", "LIBLINEAR's dual | its primal", squared_hinge, "C", (0.1, 1)),
        ("cv", "scikit-learn", validate, "eps", (0.01,)),
    ):
        if section in sections:
            report(names, ((f"{t.name}, {label} {v}", measure(t, scratch, v)) for t in tables(models) for v in values))
    for section, peer, isotropic in (("denoise", "split Bregman", False), ("isotropic", "Chambolle", True)):
        if section in sections:
            report(peer, ((f"λ {v}", denoise(models, scratch, v, isotropic)) for v in (10, 20)))


if __name__ == "__main__":
    main(
        Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:] or ["lasso", "svm", "squared", "cv", "denoise", "isotropic"]
    )

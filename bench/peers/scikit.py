"""Times scikit-learn's Lasso and LinearSVC, skglm's Lasso, and scikit-image's TV denoiser.

    scikit.py lasso|skglm|svm MATRIX LAMBDA GOAL   True, the seconds to reach the objective GOAL, and the objective
    scikit.py denoise IMAGE LAMBDA STEPS           True, the seconds for STEPS iterations, and 0

MATRIX is a Matrix Market file whose last column is the targets.
"""

import importlib
import sys
import time
import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.io import mmread
from skimage.io import imread
from skimage.restoration import denoise_tv_chambolle
from sklearn.linear_model import Lasso
from sklearn.svm import LinearSVC

Vector = NDArray[np.float64]


def loosest(fit: Callable[[float], Vector], objective: Callable[[Vector], float], goal: float) -> tuple[float, float]:
    """Times the fit at the loosest tolerance that reaches the goal, or else the tightest."""
    for exponent in range(1, 11):
        began = time.perf_counter()
        x = fit(10.0**-exponent)
        seconds = time.perf_counter() - began
        if objective(x) <= goal or seconds > 15:
            break
    return seconds, objective(x)


def linear(command: str, path: str, weight: float, goal: float) -> tuple[float, float]:
    table = mmread(path).tocsc()
    a, d = table[:, :-1], table[:, -1].toarray().ravel()
    samples, features = a.shape
    if command != "svm":
        a = np.asfortranarray(a.toarray()) if 2 * a.nnz > samples * features else a
        lasso = Lasso
        if command == "skglm":
            lasso = importlib.import_module("skglm").Lasso
            lasso(weight / samples, fit_intercept=False).fit(a, d)  # compiles its kernels
        return loosest(
            lambda tol: lasso(weight / samples, fit_intercept=False, tol=tol, max_iter=10**6).fit(a, d).coef_,
            lambda x: np.sum((a @ x - d) ** 2) / 2 + weight * np.abs(x).sum(),
            goal,
        )
    a = a.tocsr()
    return loosest(
        lambda tol: (
            LinearSVC(
                C=1 / (weight * samples), loss="hinge", fit_intercept=False, tol=tol, max_iter=10**6, random_state=0
            )
            .fit(a, d)
            .coef_.ravel()
        ),
        lambda x: weight * (x @ x) / 2 + np.maximum(0, 1 - d * (a @ x)).mean(),
        goal,
    )


def denoise(path: str, weight: float, steps: int) -> tuple[float, float]:
    image = imread(path) / 255
    began = time.perf_counter()
    denoise_tv_chambolle(image, 1 / weight, 0, steps)
    return time.perf_counter() - began, 0


def main(command: str, path: str, weight: str, last: str) -> None:
    warnings.simplefilter("ignore")
    if command == "denoise":
        print(True, *denoise(path, float(weight), int(last)))
    else:
        print(True, *linear(command, path, float(weight), float(last)))


if __name__ == "__main__":
    main(*sys.argv[1:])

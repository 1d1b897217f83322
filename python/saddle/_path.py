"""Cross-validation along a path of alpha, for LassoCV and ElasticNetCV."""

import numbers
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, sparse
from sklearn.model_selection import check_cv
from sklearn.utils.validation import column_or_1d

from saddle import _fit
from saddle._frame import Arrays, Vector


def choose(
    estimator: Any, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None, l1_ratios: Vector, **params: Any
) -> float:
    """Fit an estimator along the path of each ratio, and return the best ratio. The params go to the splitter."""
    features, targets = _fit.checked(estimator, X, y, y_numeric=True)
    targets = np.asarray(column_or_1d(targets), float)
    weights, total = _fit.weights_of(sample_weight, features)
    factors = _fit.penalty_factors(estimator, features)
    alphas = _alphas(estimator, features, targets, weights, factors, l1_ratios)

    folds = list(check_cv(estimator.cv).split(features, targets, **params))
    everything = np.arange(len(targets), dtype="<i4")
    arrays: Arrays = {} if factors is None else {"penalties": factors}
    for k, (train, test) in enumerate(folds):
        arrays |= {f"train.{k}": everything[train], f"test.{k}": everything[test]}
    fields = {
        "folds": len(folds),
        "intercept": bool(estimator.fit_intercept),
        "nonnegative": bool(estimator.positive),
        "threads": max(int(estimator.n_jobs or 1), 0),
    }
    fits = []
    for ratio, path in zip(l1_ratios, alphas * total, strict=True):
        arrays |= {"lambdas": ratio * path, "ridges": (1 - ratio) * path}
        fits.append(_fit.fit(estimator, features, targets, weights, fields, arrays))

    errors = np.array([fit.errors.reshape(len(folds), -1).T for fit in fits])
    k = int(errors.mean(axis=2).min(axis=1).argmin())
    best, kind = fits[k], features.dtype.type
    estimator.coef_, estimator.intercept_ = best.coefficients.astype(kind), kind(best.intercept)
    estimator.alpha_, estimator.mse_path_ = alphas[k, best.best], errors.squeeze().astype(kind)
    estimator.alphas_ = alphas if len(alphas) > 1 and isinstance(estimator.alphas, numbers.Integral) else alphas[0]
    estimator.dual_gap_, estimator.n_iter_ = kind(best.gap / total), best.steps
    return float(l1_ratios[k])


def _alphas(
    estimator: Any, X: Any, y: Vector, weights: Vector | None, factors: Vector | None, l1_ratios: Vector
) -> Vector:
    """Return the path of each ratio."""
    if not isinstance(estimator.alphas, numbers.Integral):
        alphas = np.sort(np.asarray(estimator.alphas, float))[::-1]
        if alphas.ndim != 1 or not (len(alphas) and alphas[-1] > 0):
            raise ValueError("alpha=0 is not supported: the alphas must be a list of positive numbers")
        return np.tile(alphas, (len(l1_ratios), 1))
    if not l1_ratios.all():
        raise ValueError("l1_ratio=0 has no largest useful alpha; give the alphas")
    weights = np.ones(len(y)) if weights is None else weights
    largest = _largest_pull(estimator, X, y, weights / weights.sum(), factors)
    least, count = np.finfo(float).resolution, int(estimator.alphas)
    if largest <= least:
        return np.full((len(l1_ratios), count), least)
    return np.array([np.geomspace(top, estimator.eps * top, count) for top in largest / l1_ratios])


def _largest_pull(estimator: Any, X: Any, y: Vector, weights: Vector, factors: Vector | None) -> float:
    """Return the least alpha of a LASSO that keeps every penalised coefficient at 0. The weights add up to 1."""
    factors = np.ones(X.shape[1]) if factors is None else factors
    means = X.T @ weights * bool(estimator.fit_intercept)
    residual = y - weights @ y * bool(estimator.fit_intercept)
    if not factors.all():
        free = X[:, factors == 0]
        free = (free.toarray() if sparse.issparse(free) else free) - means[factors == 0]
        residual = residual - free @ _regress(free, residual, weights, positive=estimator.positive)
    # What rounding has left of the residual's mean would be magnified by features that are far from 0.
    pull = (X.T @ (weights * residual) - means * (weights @ residual))[factors > 0] / factors[factors > 0]
    return float(np.max(pull if estimator.positive else np.abs(pull), initial=0))


def _regress(X: Vector, y: Vector, weights: Vector, *, positive: bool) -> Vector:
    roots = np.sqrt(weights)
    lengths = np.linalg.norm(X * roots[:, None], axis=0).clip(min=np.finfo(float).tiny)
    scaled = X * roots[:, None] / lengths
    found = optimize.nnls(scaled, y * roots) if positive else np.linalg.lstsq(scaled, y * roots, rcond=None)
    return np.asarray(found[0] / lengths)

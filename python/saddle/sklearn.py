"""Estimators with scikit-learn's parameters and its scaling.

Each has its namesake's prediction and scoring, and only fits in another way. ``tol`` bounds the duality gap over the
objective, which is never looser than scikit-learn's test. Parameters that only choose its way to the same optimum,
such as precompute, selection, dual and warm_start, have no effect.
"""

import functools
import numbers
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn import linear_model, svm
from sklearn.model_selection import check_cv
from sklearn.utils.class_weight import compute_class_weight
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import _check_sample_weight, column_or_1d, validate_data

from saddle._fit import fit
from saddle._frame import Vector

__all__ = ["ElasticNet", "Lasso", "LassoCV", "LinearSVC"]


class _Net:
    """The fit of ElasticNet, of which Lasso is a case."""

    def fit(
        self: Any, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None, check_input: bool = True
    ) -> Any:
        """Fit each column of y by itself."""
        features, targets = _checked(self, X, y, multi_output=True, y_numeric=True)
        if self.alpha == 0:
            raise ValueError("alpha=0 is not supported: use LinearRegression")
        weights, total = _weights(sample_weight, features)
        fields = {
            "lambda": float(self.alpha * self.l1_ratio * total),
            "ridge": float(self.alpha * (1 - self.l1_ratio) * total),
            "intercept": bool(self.fit_intercept),
            "nonnegative": bool(self.positive),
        }
        fits = [fit(self, features, column, weights, fields) for column in targets.reshape(len(targets), -1).T]
        coefficients, intercepts, gaps, steps, *_ = (np.array(part) for part in zip(*fits, strict=True))
        if len(fits) == 1:
            self.coef_, self.dual_gap_, self.n_iter_ = coefficients[0], gaps[0] / total, int(steps[0])
        else:
            self.coef_, self.dual_gap_, self.n_iter_ = coefficients, gaps / total, steps.tolist()
        self.intercept_ = intercepts if targets.ndim == 2 and self.fit_intercept else intercepts[0]
        return self


class ElasticNet(_Net, linear_model.ElasticNet):  # type: ignore[misc]
    """Minimises ``|y - Xw|**2 / (2n) + alpha * (l1_ratio * |w|_1 + (1 - l1_ratio) * |w|**2 / 2)``."""


class Lasso(_Net, linear_model.Lasso):  # type: ignore[misc]
    """Minimises ``|y - Xw|**2 / (2n) + alpha * |w|_1``."""


class LassoCV(linear_model.LassoCV):  # type: ignore[misc]
    """Chooses Lasso's alpha by cross-validation. The folds run on n_jobs threads."""

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None, **params: Any) -> Self:
        """Fit the path. Further keywords, such as groups, go to the splitter."""
        features, targets = _checked(self, X, y, y_numeric=True)
        weights, total = _weights(sample_weight, features)
        self.alphas_ = self._alphas(features, column_or_1d(targets), weights, total)
        arrays: dict[str, Any] = {"lambdas": np.asarray(self.alphas_ * total, "<f8")}
        folds, everything = (
            list(check_cv(self.cv).split(features, targets, **params)),
            np.arange(len(targets), dtype="<i4"),
        )
        for k, (train, test) in enumerate(folds):
            arrays |= {f"train.{k}": everything[train], f"test.{k}": everything[test]}
        fields = {
            "folds": len(folds),
            "intercept": bool(self.fit_intercept),
            "nonnegative": bool(self.positive),
            "threads": max(int(self.n_jobs or 1), 0),
        }
        best = fit(self, features, targets, weights, fields, arrays)
        self.coef_, self.intercept_, self.alpha_ = best.coefficients, best.intercept, self.alphas_[best.best]
        self.mse_path_ = best.errors.reshape(len(folds), -1).T
        self.dual_gap_, self.n_iter_ = best.gap / total, best.steps
        return self

    def _alphas(self, X: Any, y: Vector, weights: Vector | None, total: float) -> Vector:
        if not isinstance(self.alphas, numbers.Integral):
            alphas = np.sort(np.asarray(self.alphas, float))[::-1]
            if alphas.ndim != 1 or not (len(alphas) and alphas[-1] > 0):
                raise ValueError("alphas that are not all positive are not supported")
            return alphas
        centred = y - np.average(y, weights=weights) if self.fit_intercept else y
        pull = X.T @ (centred if weights is None else weights * centred)
        largest = (pull if self.positive else np.abs(pull)).max() / total
        least = np.finfo(float).resolution
        count = int(self.alphas)
        return np.geomspace(largest, self.eps * largest, count) if largest > least else np.full(count, least)


class LinearSVC(svm.LinearSVC):  # type: ignore[misc]
    """Minimises ``|w|**2 / 2 + C * sum(hinge)``, for each class against the rest. The loss is always the hinge.

    As in scikit-learn, the intercept is the coefficient of a constant feature, and so is penalised.
    """

    def __init__(
        self,
        penalty: str = "l2",
        loss: str = "hinge",
        *,
        dual: bool | str = "auto",
        tol: float = 1e-4,
        C: float = 1.0,
        multi_class: str = "ovr",
        fit_intercept: bool = True,
        intercept_scaling: float = 1,
        class_weight: dict[Any, float] | str | None = None,
        verbose: int = 0,
        random_state: Any = None,
        max_iter: int = 1000,
    ) -> None:
        given = {key: value for key, value in locals().items() if key not in ("self", "__class__")}
        super().__init__(**given)

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Fit one model for two classes, and otherwise one for each."""
        features, labels = _checked(self, X, y)
        for name, supported in (("penalty", "l2"), ("loss", "hinge"), ("multi_class", "ovr")):
            if getattr(self, name) != supported:
                raise ValueError(f"{name}={getattr(self, name)!r} is not supported, only {supported!r}")
        check_classification_targets(labels)
        self.classes_, classes = np.unique(labels, return_inverse=True)
        if len(self.classes_) < 2:
            raise ValueError(f"the data have only one class, {self.classes_[0]!r}, and an SVM needs two")
        given, _ = _weights(sample_weight, features)
        factors = compute_class_weight(self.class_weight, classes=self.classes_, y=labels, sample_weight=given)
        if self.fit_intercept:
            constant = np.full((len(labels), 1), float(self.intercept_scaling))
            stack: Any = functools.partial(sparse.hstack, format="csr") if sparse.issparse(features) else np.hstack
            features = stack([features, constant])

        fits, binary = [], len(self.classes_) == 2
        for k in range(binary, len(self.classes_)):
            # As in LIBLINEAR, the rest have no class weight unless they are one class.
            weights = np.where(binary | (classes == k), factors[classes], 1) * (1 if given is None else given)
            fields = {"classify": True, "lambda": float(1 / (self.C * weights.sum()))}
            fits.append(fit(self, features, (classes == k).astype(float), weights, fields))
        self.coef_, self.intercept_ = np.array([f.coefficients for f in fits]), 0.0
        if self.fit_intercept:
            self.coef_, self.intercept_ = self.coef_[:, :-1].copy(), self.intercept_scaling * self.coef_[:, -1]
        self.n_iter_ = max(f.steps for f in fits)
        return self


def _checked(estimator: Any, X: ArrayLike, y: ArrayLike, **checks: bool) -> tuple[Any, Any]:
    estimator._validate_params()
    features, targets = validate_data(estimator, X, y, accept_sparse="csr", dtype=np.float64, **checks)
    return features, targets


def _weights(sample_weight: ArrayLike | None, X: Any) -> tuple[Vector | None, float]:
    """Return the weights, and their sum."""
    if sample_weight is None:
        return None, X.shape[0]
    weights = _check_sample_weight(sample_weight, X, dtype=np.float64)
    if (weights < 0).any():
        raise ValueError(f"sample_weight is negative in row {np.flatnonzero(weights < 0)[0]}")
    return weights, float(weights.sum())

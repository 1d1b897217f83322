"""Estimators with scikit-learn's parameters and its scaling.

Each has its namesake's prediction and scoring, and only fits in another way. ``tol`` bounds the duality gap over the
objective, which is never looser than scikit-learn's test. Parameters that only choose its way to the same optimum,
such as precompute, selection, dual and warm_start, have no effect.

The regressions also take ``penalty_factor``, which multiplies alpha for each feature. A factor of 0 leaves one unpenalised.
"""

import functools
import inspect
from typing import Any, Self, TypeVar

import numpy as np
import sklearn
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn import linear_model, svm
from sklearn.utils.class_weight import compute_class_weight
from sklearn.utils.multiclass import check_classification_targets

from saddle import _path, _versions
from saddle._fit import checked, fit, penalty_factors, weights_of

_versions.require(sklearn)

__all__ = ["ElasticNet", "ElasticNetCV", "Lasso", "LassoCV", "LinearSVC"]

_Estimator = TypeVar("_Estimator", bound=type)


def _with_penalty_factor(estimator: _Estimator) -> _Estimator:
    """Add that parameter to those of scikit-learn's estimator, whichever they are in this release."""
    host: Any = estimator
    inherited = host.__init__

    def __init__(self: Any, *arguments: Any, penalty_factor: ArrayLike | None = None, **keywords: Any) -> None:
        inherited(self, *arguments, **keywords)
        self.penalty_factor = penalty_factor

    signature, own = inspect.signature(inherited), inspect.signature(__init__).parameters["penalty_factor"]
    vars(__init__)["__signature__"] = signature.replace(parameters=[*signature.parameters.values(), own])
    host.__init__ = __init__
    host.penalty_factor = None  # of an estimator that an earlier release has pickled
    return estimator


class _Net:
    """The fit of ElasticNet, of which Lasso is a case."""

    def fit(
        self: Any, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None, check_input: bool = True
    ) -> Any:
        """Fit each column of y by itself."""
        features, targets = checked(self, X, y, multi_output=True, y_numeric=True)
        if self.alpha == 0:
            raise ValueError("alpha=0 is not supported: use LinearRegression")
        weights, total = weights_of(sample_weight, features)
        fields = {
            "lambda": float(self.alpha * self.l1_ratio * total),
            "ridge": float(self.alpha * (1 - self.l1_ratio) * total),
            "intercept": bool(self.fit_intercept),
            "nonnegative": bool(self.positive),
        }
        factors = penalty_factors(self, features)
        arrays = {} if factors is None else {"penalties": factors}
        fits = [fit(self, features, column, weights, fields, arrays) for column in targets.reshape(len(targets), -1).T]
        coefficients, intercepts, gaps, steps, *_ = (np.array(part) for part in zip(*fits, strict=True))
        coefficients, intercepts = coefficients.astype(features.dtype), intercepts.astype(features.dtype)
        if len(fits) == 1:
            self.coef_, self.dual_gap_, self.n_iter_ = coefficients[0], gaps[0] / total, int(steps[0])
        else:
            self.coef_, self.dual_gap_, self.n_iter_ = coefficients, gaps / total, steps.tolist()
        self.intercept_ = intercepts if targets.ndim == 2 and self.fit_intercept else intercepts[0]
        return self


@_with_penalty_factor
class ElasticNet(_Net, linear_model.ElasticNet):  # type: ignore[misc]
    """Minimises ``|y - Xw|**2 / (2n) + alpha * (l1_ratio * |w|_1 + (1 - l1_ratio) * |w|**2 / 2)``."""


@_with_penalty_factor
class Lasso(_Net, linear_model.Lasso):  # type: ignore[misc]
    """Minimises ``|y - Xw|**2 / (2n) + alpha * |w|_1``."""


@_with_penalty_factor
class LassoCV(linear_model.LassoCV):  # type: ignore[misc]
    """Chooses Lasso's alpha by cross-validation. The folds run on n_jobs threads."""

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None, **params: Any) -> Self:
        """Fit the path. Further keywords, such as groups, go to the splitter."""
        _path.choose(self, X, y, sample_weight, np.ones(1), **params)
        return self


@_with_penalty_factor
class ElasticNetCV(linear_model.ElasticNetCV):  # type: ignore[misc]
    """Chooses ElasticNet's alpha by cross-validation, and its l1_ratio if several are given."""

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None, **params: Any) -> Self:
        """Fit the path of each ratio. Further keywords, such as groups, go to the splitter."""
        self._validate_params()
        ratios = np.atleast_1d(np.asarray(self.l1_ratio, float))
        if ratios.ndim != 1 or not (len(ratios) and np.all((ratios >= 0) & (ratios <= 1))):
            raise ValueError(f"l1_ratio is {self.l1_ratio!r}, want one or more numbers from 0 to 1")
        self.l1_ratio_ = _path.choose(self, X, y, sample_weight, ratios, **params)
        return self


class LinearSVC(svm.LinearSVC):  # type: ignore[misc]
    """Minimises ``|w|**2 / 2 + C * sum(loss)``, for each class against the rest.

    The default loss is the hinge, where scikit-learn's is the squared hinge.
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
        features, labels = checked(self, X, y)
        for name, supported in (("penalty", "l2"), ("multi_class", "ovr")):
            if getattr(self, name) != supported:
                raise ValueError(f"{name}={getattr(self, name)!r} is not supported, only {supported!r}")
        check_classification_targets(labels)
        self.classes_, classes = np.unique(labels, return_inverse=True)
        if len(self.classes_) < 2:
            raise ValueError(f"the data have only one class, {self.classes_[0]!r}, and an SVM needs two")
        given, _ = weights_of(sample_weight, features)
        with np.errstate(divide="ignore"):
            factors = compute_class_weight(self.class_weight, classes=self.classes_, y=labels, sample_weight=given)
        factors[np.bincount(classes, given) == 0] = 0  # no factor can balance a class that has no weight
        if not np.all((factors >= 0) & (factors < np.inf)):
            raise ValueError(f"class_weight is {self.class_weight!r}, want finite numbers that are not negative")
        if self.fit_intercept:
            constant = np.full((len(labels), 1), float(self.intercept_scaling))
            stack: Any = functools.partial(sparse.hstack, format="csr") if sparse.issparse(features) else np.hstack
            features = stack([features, constant])

        fits, binary = [], len(self.classes_) == 2
        for k in range(binary, len(self.classes_)):
            # As in LIBLINEAR, the rest have no class weight unless they are one class.
            weights = np.where(binary | (classes == k), factors[classes], 1) * (1 if given is None else given)
            if not weights.any():
                raise ValueError("class_weight and sample_weight leave no sample any weight")
            fields = {"classify": True, "squared": self.loss != "hinge", "lambda": float(1 / (self.C * weights.sum()))}
            fits.append(fit(self, features, (classes == k).astype(float), weights, fields))
        self.coef_, self.intercept_ = np.array([f.coefficients for f in fits]), 0.0
        if self.fit_intercept:
            self.coef_, self.intercept_ = self.coef_[:, :-1].copy(), self.intercept_scaling * self.coef_[:, -1]
        self.n_iter_ = max(f.steps for f in fits)
        return self

"""scikit-learn's own checks, and its own estimators as the reference."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn import datasets, linear_model, model_selection, pipeline, preprocessing, svm
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.estimator_checks import parametrize_with_checks

from saddle import sklearn as ours

TIGHT = {"tol": 1e-11, "max_iter": 10**6}


@parametrize_with_checks([ours.Lasso(), ours.ElasticNet(), ours.LassoCV(), ours.LinearSVC()])
def test_standard(estimator, check):
    check(estimator)


def regression(rows=80, columns=30, density=1):
    rng = np.random.default_rng(0)
    X = (rng.normal(size=(rows, columns)) + 1) * (rng.random((rows, columns)) < density)
    return X, X[:, :4] @ [3, -2, 1, 1] + 5 + rng.normal(size=rows), rng.integers(0, 4, rows)


@pytest.mark.parametrize("form", [np.array, sparse.csc_array, pd.DataFrame])
@pytest.mark.parametrize("density", [1, 0.2])
@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("Lasso", {"alpha": 0.05}),
        ("Lasso", {"alpha": 0.05, "positive": True, "fit_intercept": False}),
        ("ElasticNet", {"alpha": 0.1, "l1_ratio": 0.3}),
        ("ElasticNet", {"alpha": 0.1, "l1_ratio": 0}),
        ("LassoCV", {"alphas": 20}),
        ("LassoCV", {"alphas": [0.1, 1, 0.01], "cv": model_selection.TimeSeriesSplit(3), "n_jobs": -1}),
    ],
)
def test_a_regression_matches(name, parameters, density, form):
    X, y, weights = regression(density=density)
    got = getattr(ours, name)(**parameters, **TIGHT).fit(form(X), y, weights)
    want = getattr(linear_model, name)(**parameters, **TIGHT).fit(X, y, weights)
    for key in ("coef_", "intercept_", "alpha_", "alphas_", "mse_path_"):
        np.testing.assert_allclose(getattr(got, key, 0), getattr(want, key, 0), rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("classes", [2, 3])
@pytest.mark.parametrize("parameters", [{}, {"class_weight": {0: 3, 1: 0.5}, "intercept_scaling": 5, "C": 0.1}])
def test_a_classifier_matches(classes, parameters):
    X, y = datasets.make_classification(120, 8, n_informative=5, n_classes=classes, random_state=0)
    weights = np.arange(120) % 3 + 1
    got = ours.LinearSVC(**parameters, **TIGHT).fit(sparse.csr_matrix(X), y, weights)
    want = svm.LinearSVC(loss="hinge", random_state=0, **parameters, **TIGHT).fit(X, y, weights)
    np.testing.assert_allclose(got.decision_function(X), want.decision_function(X), atol=1e-4)


def test_a_search_over_a_pipeline():
    X, y, _ = regression()
    steps = pipeline.make_pipeline(preprocessing.StandardScaler(), ours.Lasso())
    search = model_selection.GridSearchCV(steps, {"lasso__alpha": [0.1, 100]}, n_jobs=2).fit(X, y)
    assert search.best_params_ == {"lasso__alpha": 0.1}


def test_an_early_stop_warns():
    with pytest.warns(ConvergenceWarning):
        ours.Lasso(1e-3, max_iter=1).fit(*regression())


@pytest.mark.parametrize(
    "estimator",
    [ours.LinearSVC(loss="squared_hinge"), ours.LinearSVC("l1"), ours.Lasso(alpha=0), ours.LassoCV(alphas=[0])],
)
def test_what_is_not_supported_is_named(estimator):
    X, y, _ = regression()
    with pytest.raises(ValueError, match="(loss|penalty|alpha).* not supported"):
        estimator.fit(X, y > 5)

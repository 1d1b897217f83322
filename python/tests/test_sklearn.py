"""scikit-learn's own checks, and its own estimators as the reference."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn import base, datasets, linear_model, model_selection, pipeline, preprocessing, svm
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.estimator_checks import parametrize_with_checks

from saddle import sklearn as ours

TIGHT = {"tol": 1e-11, "max_iter": 10**6}


@parametrize_with_checks([*(getattr(ours, name)() for name in ours.__all__), ours.LinearSVC(loss="squared_hinge")])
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
        ("LassoCV", {"alphas": 5, "cv": [(np.arange(60), np.arange(60, 80))]}),
        ("ElasticNetCV", {"alphas": 10}),
        ("ElasticNetCV", {"alphas": 10, "l1_ratio": [0.2, 0.7, 1], "positive": True}),
        ("ElasticNetCV", {"alphas": [0.1, 1], "l1_ratio": [0, 0.5]}),
    ],
)
def test_a_regression_matches(name, parameters, density, form):
    X, y, weights = regression(density=density)
    got = getattr(ours, name)(**parameters, **TIGHT).fit(form(X), y, weights)
    want = getattr(linear_model, name)(**parameters, **TIGHT).fit(X, y, weights)
    for key in ("coef_", "intercept_", "alpha_", "alphas_", "mse_path_", "l1_ratio_"):
        assert np.shape(getattr(got, key, 0)) == np.shape(getattr(want, key, 0))
        np.testing.assert_allclose(getattr(got, key, 0), getattr(want, key, 0), rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("classes", [2, 3])
@pytest.mark.parametrize("parameters", [{}, {"class_weight": {0: 3, 1: 0.5}, "intercept_scaling": 5, "C": 0.1}])
@pytest.mark.parametrize("loss", ["hinge", "squared_hinge"])
def test_a_classifier_matches(classes, parameters, loss):
    X, y = datasets.make_classification(120, 8, n_informative=5, n_classes=classes, random_state=0)
    weights = np.arange(120) % 3 + 1
    got = ours.LinearSVC(loss=loss, **parameters, **TIGHT).fit(sparse.csr_matrix(X), y, weights)
    want = svm.LinearSVC(loss=loss, dual=True, random_state=0, **parameters, **TIGHT).fit(X, y, weights)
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
    [ours.LinearSVC("l1", "squared_hinge"), ours.Lasso(alpha=0), ours.LassoCV(alphas=[0])],
)
def test_what_is_not_supported_is_named(estimator):
    X, y, _ = regression()
    with pytest.raises(ValueError, match="(loss|penalty|alpha).* not supported"):
        estimator.fit(X, y > 5)


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
@pytest.mark.parametrize("name", ["Lasso", "ElasticNet", "LassoCV", "ElasticNetCV"])
def test_float32_gives_float32(name, form):
    X, y, _ = regression()
    X, y = form(X.astype(np.float32)), y.astype(np.float32)
    got, want = getattr(ours, name)().fit(X, y), getattr(linear_model, name)().fit(X, y)
    assert [a.dtype for a in (got.coef_, got.intercept_, got.predict(X))] == [want.coef_.dtype] * 3


@pytest.mark.parametrize("estimator", [ours.LassoCV(), ours.ElasticNetCV(), ours.Lasso(1e-3, max_iter=20)])
def test_a_fit_that_converges_takes_fewer_than_max_iter(estimator, recwarn):
    X, y, _ = regression(rows=200)
    assert 0 < estimator.fit(X, y).n_iter_ < estimator.max_iter
    assert not recwarn


def test_an_offset_leaves_the_path_as_it_is():
    X, y, weights = regression()
    X, y = X.round(2), y.round(2)
    far, near = ours.LassoCV(alphas=5).fit(X + 1e9, y + 1e9, weights), ours.LassoCV(alphas=5).fit(X, y, weights)
    assert far.alphas_ == pytest.approx(near.alphas_, rel=1e-5)


def test_a_class_with_no_weight_is_not_balanced():
    X, y = datasets.make_classification(120, 8, n_informative=5, n_classes=3, random_state=0)
    got = ours.LinearSVC(class_weight="balanced").fit(X, y, y < 2)
    assert set(got.predict(X)) == {0, 1}


def test_penalty_factors_match_a_lasso_on_what_the_unpenalised_features_leave():
    X, y, _ = regression()
    factors = np.r_[0, 0, np.linspace(0.5, 3, 28)]
    free = np.c_[X[:, :2], np.ones(len(X))]
    left = np.c_[X[:, 2:] / factors[2:], y]
    left -= free @ np.linalg.lstsq(free, left)[0]
    want = linear_model.LassoCV(alphas=[0.1], fit_intercept=False, **TIGHT).fit(left[:, :-1], left[:, -1])
    got = base.clone(ours.Lasso(0.1, penalty_factor=factors, **TIGHT)).fit(X, y)
    assert got.coef_[2:] * factors[2:] == pytest.approx(want.coef_, abs=1e-6)

    top = ours.LassoCV(alphas=3, penalty_factor=factors).fit(X, y).alphas_[0]
    used = [np.count_nonzero(got.set_params(alpha=top * by).fit(X, y).coef_) for by in (1.001, 0.999)]
    assert used == [2, 3]


@pytest.mark.parametrize(("factors", "cause"), [([1, 2], "there are 30 features"), ([-1] * 30, "-1.0 for feature 0")])
def test_a_bad_penalty_factor_is_named(factors, cause):
    with pytest.raises(ValueError, match=cause):
        ours.Lasso(penalty_factor=factors).fit(*regression())


def test_nearly_dependent_unpenalised_features_are_named():
    X, y, _ = regression()
    X[:, 1] = X[:, 0] + 1e-9 * X[:, 1]
    with pytest.warns(ConvergenceWarning, match="nearly dependent"):
        ours.Lasso(0.1, penalty_factor=np.arange(30) > 1).fit(X, y)

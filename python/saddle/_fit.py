"""One request for a linear model, on behalf of an estimator, and the checks of its data."""

import math
import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import _check_sample_weight, validate_data

from saddle import _child
from saddle._frame import Arrays, Frame, Vector
from saddle._model import pack_matrix
from saddle._settings import pack_limits
from saddle._solution import unpack_progress


class Fit(NamedTuple):
    coefficients: Vector
    intercept: float
    gap: float  # absolute
    steps: int  # max_iter only if that has ended the fit
    # Of a path: the index of its best, and the errors of each fold in turn.
    best: int
    errors: Vector


def fit(
    estimator: Any, X: Any, y: Vector, weights: Vector | None, fields: dict[str, Any], arrays: Arrays | None = None
) -> Fit:
    """Fit to the estimator's tol and max_iter, and warn if that is not enough. X is an array or in CSR form."""
    arrays = {"targets": np.asarray(y, "<f8"), **(arrays or {})}
    arrays |= pack_matrix("X", X) if sparse.issparse(X) else {"X.values": np.asarray(X, "<f8", order="C").ravel()}
    if weights is not None:
        arrays["weights"] = np.asarray(weights, "<f8")
    for name, value in fields.items():
        if not math.isfinite(value):
            raise ValueError(f"the parameters and the weights make the fit's {name} {value}")
    # A tolerance of 0 would ask for PDHG alone.
    limits = pack_limits({"tol": max(estimator.tol, 1e-15), "max_iters": max(estimator.max_iter, 1)})
    shape = {"rows": X.shape[0], "columns": X.shape[1], "method": "auto"}
    reply = _child.ask(Frame("fit", limits | shape | fields, arrays))
    progress = unpack_progress(reply)
    # max_iter limits work and not epochs, of which a cheap round has many. A path's steps are those of all its fits.
    fits = len(arrays.get("lambdas", [0])) * (fields.get("folds", 0) + 1)
    steps = min(math.ceil((progress.iterations + reply.fields["epochs"]) / fits), max(estimator.max_iter - 1, 1))
    if reply.fields["status"] == "iteration_limit":
        steps = estimator.max_iter
    if reply.fields["status"] != "optimal":
        advice = "raise tol, or scale X" if reply.fields["status"] == "stalled" else "raise max_iter or tol"
        if progress.dual_objective == 0 and not arrays.get("penalties", np.ones(1)).all():
            advice = "the unpenalised features may be nearly dependent, so replace some by their differences"
        message = f"the fit stopped at a relative duality gap of {progress.gap:.1e}; {advice}"
        warnings.warn(message, ConvergenceWarning, stacklevel=3)
    return Fit(
        reply.arrays["coefficients"],
        float(reply.arrays["intercept"][0]),
        max(progress.objective - progress.dual_objective, 0),
        steps,
        reply.fields["best"],
        reply.arrays.get("errors", np.empty(0)),
    )


def checked(estimator: Any, X: ArrayLike, y: ArrayLike, **checks: bool) -> tuple[Any, Any]:
    estimator._validate_params()
    features, targets = validate_data(estimator, X, y, accept_sparse="csr", dtype=[np.float64, np.float32], **checks)
    return features, targets


def weights_of(sample_weight: ArrayLike | None, X: Any) -> tuple[Vector | None, float]:
    """Return the weights, and their sum."""
    if sample_weight is None:
        return None, X.shape[0]
    weights = _check_sample_weight(sample_weight, X, dtype=np.float64)
    if (weights < 0).any():
        raise ValueError(f"sample_weight is negative in row {np.flatnonzero(weights < 0)[0]}")
    return weights, float(weights.sum())


def penalty_factors(estimator: Any, X: Any) -> Vector | None:
    if estimator.penalty_factor is None:
        return None
    factors = np.asarray(estimator.penalty_factor, "<f8")
    if factors.shape != (X.shape[1],):
        raise ValueError(f"penalty_factor has shape {factors.shape}, and there are {X.shape[1]} features")
    for j in np.flatnonzero(~((factors >= 0) & (factors < np.inf))):
        raise ValueError(f"penalty_factor is {factors[j]} for feature {j}, want a finite number that is not negative")
    return factors

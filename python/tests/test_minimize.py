import re
import signal

import cvxpy as cp
import numpy as np
import pytest
from scipy import ndimage, sparse
from scipy.sparse import linalg

import saddle
from saddle import functions as F
from saddle import operators as O

rng = np.random.default_rng(0)
ROWS, COLUMNS = 12, 6
A, d, labels = rng.normal(size=(ROWS, COLUMNS)), rng.normal(size=ROWS), rng.choice([-1, 1], ROWS)
counts, anchor = rng.poisson(3, ROWS), rng.random(COLUMNS)

# Each function, with its value and its constraints in CVXPY.
FUNCTIONS = {
    "squared": (F.SquaredDistance(d), lambda u: (cp.sum_squares(u - d) / 2, [])),
    "absolute": (F.AbsoluteDistance(d), lambda u: (cp.norm1(u - d), [])),
    "huber": (F.HuberDistance(d, 0.3), lambda u: (cp.sum(cp.huber(u - d, 0.3)) / 2, [])),
    "l1": (F.L1(abs(d)), lambda u: (abs(d) @ cp.abs(u), [])),
    "linear": (F.Linear(d), lambda u: (d @ u, [])),
    "box": (F.Box(-abs(d), 0.2), lambda u: (0, [u >= -abs(d), u <= 0.2])),
    "kl": (F.Shift(F.KL(counts), -2), lambda u: (cp.sum(cp.kl_div(counts, u + 2)), [])),
    "logistic": (F.Logistic(labels), lambda u: (cp.sum(cp.logistic(-cp.multiply(labels, u))), [])),
    "hinge": (F.Hinge(labels), lambda u: (cp.sum(cp.pos(1 - cp.multiply(labels, u))), [])),
    "norm": (np.float64(2) * F.Norm(0.1), lambda u: (0.2 * cp.norm(u), [])),
    "groups": (F.GroupNorm(0.3, 3) / 3, lambda u: (0.1 * cp.sum(cp.norm(u.reshape((3, 4), "C"), axis=0)), [])),
    "l2ball": (F.L2Ball(0.5), lambda u: (0, [cp.norm(u) <= 0.5])),
    "l1ball": (F.L1Ball(0.5), lambda u: (0, [cp.norm1(u) <= 0.5])),
    "greatest": (F.Conjugate(F.Simplex(2)), lambda u: (2 * cp.max(u), [])),
    "blocks": (F.Blocks([(F.Box(0), 2), (F.L1(0.1), 10)]), lambda u: (0.1 * cp.norm1(u[2:]), [u[:2] >= 0])),
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_agrees_with_cvxpy(name):
    h, written = FUNCTIONS[name]
    x = cp.Variable(COLUMNS)
    value, constraints = written(A @ x)
    want = cp.Problem(cp.Minimize(value + cp.sum_squares(x - anchor) / 2), constraints).solve("CLARABEL")
    found = saddle.minimize([(h, A)], F.SquaredDistance(anchor), tol=1e-8)
    assert (found.status, found.objective) == ("optimal", pytest.approx(want, rel=1e-6))
    np.testing.assert_allclose(A.T @ found.duals[0], anchor - found.x, atol=1e-3)
    assert found.progress.dual_objective <= want + 1e-7 and found.ids < 1e-6


def applied(operator, x):
    """The dual of a squared distance from 0 is the operator's product."""
    found = saddle.minimize([(F.SquaredDistance(), operator)], F.Box(x, x), tol=1e-14, max_iters=2000)
    return found.duals[0]


@pytest.mark.parametrize("shape", [(17,), (5, 9), (4, 3, 10)])
def test_operators_agree_with_numpy(shape):
    x, kernel = rng.normal(size=shape), rng.normal(size=(5, 3, 7)[: len(shape)])
    differences = [np.diff(x, axis=a, append=x.take([-1], a)).ravel() for a in range(x.ndim)]
    matrix = rng.normal(size=(3, x.size))
    for operator, want in (
        (O.Gradient(shape), np.concatenate(differences)),
        (O.Gradient(shape, -1), differences[-1]),
        (O.Convolution(kernel, shape), ndimage.convolve(x, kernel, mode="constant")),
        (O.Identity(shape), x),
        (O.Diagonal(x), x * x),
        (O.Selection(x > 0), x[x > 0]),
        (O.Selection([-1, 3, 3], shape), x.ravel()[[-1, 3, 3]]),
        (np.asfortranarray(matrix), matrix @ x.ravel()),
        (sparse.coo_matrix(matrix), matrix @ x.ravel()),
        (np.eye(x.size, dtype=bool)[::2].tolist(), x.ravel()[::2]),
    ):
        np.testing.assert_allclose(applied(operator, x), want.ravel(), atol=1e-5)


def test_the_manuals_picture_is_restored(root):
    code = re.findall(r"```python\n(.*?)```", (root / "docs/minimize.md").read_text(), re.DOTALL)[0]
    names = {}
    exec(code, names)  # noqa: S102
    before, after = (np.abs(names[key] - names["scene"]).mean() for key in ("counts", "restored"))
    assert len(code.splitlines()) <= 10 and after < before / 4


def test_progress_warm_starts_and_ctrl_c():
    terms, seen = [(F.SquaredDistance(d), A)], []

    def interrupt(progress):
        if not seen:
            signal.raise_signal(signal.SIGINT)
        seen.append(progress)

    found = saddle.minimize(terms, F.L1(), tol=0, progress=interrupt)
    x = seen[0].x
    assert found.status == "interrupted"
    assert seen[0].objective == pytest.approx(np.sum((A @ x - d) ** 2) / 2 + np.abs(x).sum())
    cold = saddle.minimize(terms, F.L1(), tol=1e-9)
    warm = saddle.minimize(terms, F.L1(), warm_start=cold)
    assert warm.iterations < cold.iterations / 4 and warm.gap < 1e-5
    assert saddle.minimize(terms, F.L1(), warm_start=cold.x, max_iters=1).status == "iteration_limit"


def test_no_minimum_is_a_stall():
    found = saddle.minimize([(F.Linear(d), A)])
    assert (found.status, found.gap) == ("stalled", None) and "no minimum" in found.reason


@pytest.mark.parametrize(
    ("error", "words", "term"),
    [
        (ValueError, "term 1: KL: counts[1] is -1", lambda: (F.KL([0, -1]), A[:2])),
        (ValueError, "term 1: SquaredDistance: d has 12 values", lambda: (F.SquaredDistance(d), A[:2])),
        (ValueError, "term 1: Scale: factor is NaN", lambda: (np.nan * F.L1(), A)),
        (ValueError, "term 1: its operator has 4 columns", lambda: (F.L1(), O.Gradient((2, 2)))),
        (ValueError, "term 1: Convolution: the kernel has", lambda: (F.L1(), O.Convolution([1, 1], 6))),
        (ValueError, "term 1: matrix 1: sparse: the entry at row 0", lambda: (F.L1(), A * np.inf)),
        (ValueError, "term 1 has data of shape (3, 2)", lambda: (2 * F.L1(A[:3, :2] ** 2), O.Identity((2, 3)))),
        (ValueError, "term 1 has shape (12,)", lambda: (F.L1(), d)),
        (TypeError, "term 1 holds complex128", lambda: (F.L1(), A * 1j)),
        (TypeError, "term 1 is a MatrixLinearOperator", lambda: (F.L1(), linalg.aslinearoperator(A))),
        (TypeError, "function of term 1 is a ndarray", lambda: (A, F.L1())),
        (TypeError, "term 1 is a L1, want a pair", F.L1),
    ],
)
def test_bad_input_names_the_term(error, words, term):
    with pytest.raises(error, match=re.escape(words)):
        saddle.minimize([(F.L1(), A), term()])

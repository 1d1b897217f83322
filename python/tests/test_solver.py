"""Solving again after edits. Each answer is compared with that of a cold solve, or a known one."""

import copy
import pickle

import numpy as np
import pytest
from scipy import sparse

import saddle
from saddle import _child


def test_an_edit_to_a_limit_needs_no_step(chairs):
    with saddle.Solver(chairs) as solver:
        assert solver.solve().objective == pytest.approx(37)
        solver.model.row_upper[0] = 16
        again = solver.solve()
        assert (again.objective, again.progress.iterations, again.pivots) == (pytest.approx(42), 0, 0)
    assert chairs.row_upper[0] == 14


@pytest.mark.parametrize(
    ("before", "edit", "want"),
    [
        ("", "m.A = 2 * m.A", 19.5),
        ("", "m.A.data = 2 * m.A.data", 19.5),
        ("view = m.A.data[:]", "view *= 2", 19.5),
        ("m.A = m.A.toarray()", "m.A[0, 1] = 4", 24.5),
        ("m.A = [[1, 2]]", "m.A[0][1] = 4", 24.5),
        ("m.A = m.A.tocoo()", "m.A.data[1] = 4", 24.5),
        ("", "m.A.indices[:] = [1, 0]", 52.5),
        ("m.Q = np.zeros((2, 2))", "m.Q[1, 1] = -5", 14.5),
        ("", "m.constant = 1", 38),
        ("", "m.maximize = False", 0),
    ],
)
def test_no_edit_is_missed(chairs, before, edit, want):
    solver = saddle.Solver(chairs)
    names = {"m": solver.model, "np": np}
    exec(before, names)  # noqa: S102
    assert solver.solve().objective == pytest.approx(37)
    exec(edit, names)  # noqa: S102
    assert solver.solve().objective == pytest.approx(want)


def packing(rng):
    return saddle.Model(-rng.uniform(1, 2, 60), rng.uniform(size=(40, 60)) ** 4, row_upper=1, upper=5)


@pytest.mark.parametrize("curvature", [0, 0.1])
def test_edits_to_the_matrix_stay_warm(curvature):
    rng = np.random.default_rng(0)
    model = packing(rng)
    model.Q = sparse.eye_array(60, format="csr") * curvature if curvature else None
    solver = saddle.Solver(model)
    solver.solve()
    edits = [
        lambda m, n: solver.add_variable(-1.5, rng.uniform(size=m) ** 4, upper=5, name=f"v{rng.random()}"),
        lambda m, n: solver.add_constraint({j: 1 for j in rng.choice(n, 9)}, upper=0.5),
        lambda m, n: solver.remove_variables(rng.choice(n, 2)),
        lambda m, n: solver.remove_constraints(rng.choice(m, 1)),
        lambda m, n: solver.set_coefficient(rng.choice(m), rng.choice(n), 0.7),
    ]
    warm_pivots = cold_pivots = 0
    for edit in edits * 4:
        edit(*solver.model.A.shape)
        warm, cold = solver.solve(), saddle.solve(solver.model)
        assert warm.objective == pytest.approx(cold.objective)
        warm_pivots, cold_pivots = warm_pivots + warm.pivots, cold_pivots + cold.pivots
    assert curvature or 4 * warm_pivots < cold_pivots


def test_edits_mean_what_they_say(chairs):
    solver = saddle.Solver(chairs)
    assert solver.add_variable(7, [2], upper=1) == 2
    assert solver.add_constraint({0: 1, 1: 1}, upper=6) == 1
    solver.set_coefficient(1, 2, 1)
    solver.set_coefficient(0, 1, 3)
    assert solver.model.A.toarray().tolist() == [[1, 3, 2], [1, 1, 1]]
    assert solver.solve().objective == pytest.approx(29)
    solver.remove_variables([0])
    solver.remove_constraints([0])
    assert solver.solve().objective == pytest.approx(32)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda s: s.add_variable(np.nan), "cost is nan"),
        (lambda s: s.add_variable(1, {3: 1}), "no constraint 3"),
        (lambda s: s.add_variable(1, name="tables"), "used twice"),
        (lambda s: s.add_constraint([1, 2, 3]), "there are 2 variables"),
        (lambda s: s.add_constraint([1, np.inf]), "variable 1 is not finite"),
        (lambda s: s.remove_variables([0, 2]), "no variable 2"),
        (lambda s: s.remove_variables([True, False]), "not a mask"),
        (lambda s: s.set_coefficient(0, -1, 1), "no variable -1"),
    ],
)
def test_a_bad_edit_changes_nothing(chairs, edit, cause):
    chairs.variable_names = ["chairs", "tables"]
    solver = saddle.Solver(chairs)
    with pytest.raises((IndexError, TypeError, ValueError), match=cause):
        edit(solver)
    assert solver.solve().objective == pytest.approx(37)


@pytest.mark.parametrize("clone", [copy.copy, copy.deepcopy, lambda s: pickle.loads(pickle.dumps(s))])
def test_a_copy_is_warm_and_its_own(chairs, clone):
    solver = saddle.Solver(chairs)
    solver.solve()
    other = clone(solver)
    other.model.row_upper[0] = 16
    found = other.solve()
    assert (found.objective, found.pivots) == (pytest.approx(42), 0)
    other.close()
    assert solver.solve().objective == pytest.approx(37)


@pytest.fixture
def sent(monkeypatch):
    """The kind of each request, with the names of its arrays."""
    requests, ask = [], _child.Child.ask

    def record(child, request, *more, **keywords):
        requests.append((request.kind, *request.arrays))
        return ask(child, request, *more, **keywords)

    monkeypatch.setattr(_child.Child, "ask", record)
    return requests


@pytest.mark.parametrize(
    ("edit", "want"),
    [
        ("", [("resolve",)]),
        ("m.cost[0] = 4", [("resolve", "cost")]),
        ("m.row_upper = [15]", [("resolve", "row_lower", "row_upper")]),
        ("m.constant = 2", [("resolve", "constant")]),
        ("m.A.shape", [("resolve",)]),
        ("m.A.data[0] = 3", [("resolve", "A.starts", "A.columns", "A.values")]),
        ("copy.copy(m).A.data[0] = 3", [("resolve", "A.starts", "A.columns", "A.values")]),
        ("s.add_variable(7, [2])", [("edit", "indexes", "values"), ("resolve", "cost", "lower", "upper")]),
        ("s.add_constraint([1, 1], upper=6)", [("edit", "indexes", "values"), ("resolve", "row_lower", "row_upper")]),
    ],
)
def test_only_what_has_changed_is_sent(chairs, sent, edit, want):
    solver = saddle.Solver(chairs)
    solver.solve()
    sent.clear()
    exec(edit, {"s": solver, "m": solver.model, "copy": copy})  # noqa: S102
    found = solver.solve()
    assert sent == want
    assert found.objective == pytest.approx(saddle.solve(solver.model).objective)


@pytest.mark.parametrize("curvature", [0, 0.1])
def test_a_long_run_of_mixed_edits(curvature):
    rng = np.random.default_rng(1)
    model = packing(rng)
    model.Q = sparse.eye_array(60, format="csr") * curvature if curvature else None
    solver = saddle.Solver(model)
    m, statuses = solver.model, set()

    def spoil_and_mend():
        m.cost[0], cost = np.nan, m.cost[0]
        with pytest.raises(ValueError, match="NaN"):
            solver.solve()
        m.cost[0] = cost

    edits = [
        lambda: solver.add_variable(-1.5, rng.uniform(size=len(m.row_lower)) ** 4, upper=5),
        lambda: solver.add_constraint({j: 1 for j in rng.choice(len(m.cost), 9)}, upper=0.5),
        lambda: solver.remove_variables(rng.choice(len(m.cost), 1)),
        lambda: solver.remove_constraints(rng.choice(len(m.row_lower), 1)),
        lambda: solver.set_coefficient(rng.choice(len(m.row_lower)), rng.choice(len(m.cost)), 0.7),
        lambda: m.A.data.put(rng.choice(m.A.nnz), rng.uniform()),
        lambda: m.cost.put(rng.choice(len(m.cost)), -rng.uniform(1, 2)),
        lambda: m.row_upper.put(0, rng.choice([-1, 1, 2])),
        lambda: setattr(m, "constant", rng.uniform()),
        solver.close,
        spoil_and_mend,
    ]
    for _ in range(150):
        for k in rng.choice(len(edits), rng.integers(1, 4)):
            edits[k]()
        warm, cold = solver.solve(), saddle.solve(m)
        assert (warm.status, warm.objective) == (cold.status, pytest.approx(cold.objective, nan_ok=True))
        statuses.add(warm.status)
    assert statuses == {"optimal", "infeasible"}

import re
import subprocess
import sys

import numpy as np
import pytest
from scipy import sparse

import saddle


def test_an_lp_ends_on_a_vertex(chairs):
    s = saddle.solve(chairs, ranging=True)
    assert (s.status, s.finish, list(s.variable_basis)) == ("optimal", "vertex", ["upper", "basic"])
    assert [s.objective, *s.values, *s.duals, *s.reduced_costs] == pytest.approx([37, 4, 5, 2.5, 0.5, 0])
    np.testing.assert_allclose(s.limit_ranges, [[4, 22]])


@pytest.mark.parametrize("form", [np.array, sparse.csc_matrix, sparse.coo_array, sparse.csr_array])
def test_a_qp_in_any_form(form):
    s = saddle.solve(saddle.Model([0, 0], form([[1, 1]]), 3, 3, Q=form([[2, 0], [0, 4]]), constant=1))
    assert [s.objective, *s.values, *s.duals] == pytest.approx([7, 2, 1, 4])


def test_rays_prove_their_statuses():
    s = saddle.solve(saddle.Model([1, 1], [[1, 1], [1, 0], [1, 1]], [2, 0, -np.inf], [np.inf, 7, 1]))
    assert (s.status, s.conflict, s.values) == ("infeasible", ([0, 2], [], True), None)
    assert s.ray[0] > 0 > s.ray[2]
    s = saddle.solve(saddle.Model([-1, 0], [[1, -1]], 0, 0))
    assert s.status == "unbounded"
    assert s.ray == pytest.approx([1, 1])


def test_a_warm_start_needs_no_iteration(root):
    model = saddle.read(root / "testdata/bakery.lp")
    cold = saddle.solve(model)
    warm = saddle.solve(model, warm_start=cold)
    assert warm.progress.iterations == warm.pivots == 0 < cold.progress.iterations
    assert warm.objective == pytest.approx(cold.objective)


def test_a_solver_takes_edits(chairs):
    with saddle.Solver(chairs) as solver:
        assert solver.solve().objective == pytest.approx(37)
        solver.model.row_upper[0] = 16
        again = solver.solve()
        assert (again.objective, again.progress.iterations) == (pytest.approx(42), 0)
        with pytest.raises(ValueError, match="read-only"):
            solver.model.A.data[0] = 2
        solver.model.A = 2 * solver.model.A
        assert solver.solve().objective == pytest.approx(22)
    assert chairs.row_upper[0] == 14


def test_ids_never_rises(chairs):
    t = saddle.trace(chairs, 25, every=10)
    assert list(t.iteration) == [0, 10, 20, 25]
    assert all(np.diff(t.ids) <= 0) and t.ids[-1] < t.ids[0] and all(t.kkt_squared >= 0)


def test_reading(tmp_path):
    path = tmp_path / "modèle.lp"
    with pytest.raises(FileNotFoundError):
        saddle.read(path)
    path.write_text("Minimize\n x + [ 2 y^2 ] / 2 + 3\nSubject To\n both: x + y >= 1.5\nGenerals\n x\nEnd\n")
    with pytest.raises(ValueError, match="no integer variables"):
        saddle.read(path)
    m = saddle.read(path, relax=True)
    assert (m.variable_names, m.constraint_names, m.constant) == (["x", "y"], ["both"], 3)
    assert saddle.solve(m).objective == pytest.approx(4.25)
    path.write_text("Minimize\n x\nSubject To\n x >=\n")
    with pytest.raises(ValueError, match="modèle.lp:"):
        saddle.read(path)


@pytest.mark.parametrize(
    ("model", "settings", "cause"),
    [
        ({"A": [[1, 2, 3]]}, {}, "A has shape"),
        ({"lower": [0]}, {}, "lower has shape"),
        ({"upper": [1j, 1]}, {}, "upper is complex"),
        ({"upper": [np.nan, 1]}, {}, "NaN"),
        ({"Q": -np.eye(2)}, {}, "convex"),
        ({}, {"finish": "soon"}, 'finish is "soon"'),
        ({}, {"time_limit": 0}, "time_limit is 0"),
        ({}, {"tolerance": 1}, "no setting 'tolerance'"),
    ],
)
def test_bad_input_is_refused_by_its_cause(model, settings, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        saddle.solve(saddle.Model([1, 1], **model), **settings)


def test_the_readmes_example(root, tmp_path):
    (code,) = re.findall(r"```python\n(.*?)```", (root / "README.md").read_text(), re.DOTALL)
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert printed == code.rpartition("# ")[2]

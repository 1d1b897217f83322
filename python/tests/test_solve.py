import pickle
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
    assert warm.progress.iterations == warm.pivots == 0 < cold.pivots
    assert warm.objective == pytest.approx(cold.objective)


@pytest.mark.parametrize("method", ["pdhg", "simplex", "interior"])
def test_a_named_method_leads(chairs, method):
    s = saddle.solve(chairs, method=method, no_ids=True)
    assert (s.method, s.objective, np.isnan(s.progress.ids)) == (method, pytest.approx(37), True)


def test_stages_take_booleans(chairs):
    assert saddle.solve(chairs, presolve=False, finish=False).finish == ""
    assert saddle.solve(chairs, presolve=True, finish=np.True_, max_iters=1e5).finish == "vertex"


@pytest.mark.parametrize("name", ["plan.lp", "plan.mps.gz"])
def test_a_written_model_reads_back(chairs, tmp_path, name):
    chairs.variable_names, chairs.constant = ["chairs", "tables"], 0.1
    saddle.write(chairs, tmp_path / name)
    back = saddle.read(tmp_path / name)
    assert (back.variable_names, saddle.solve(back).objective) == (["chairs", "tables"], pytest.approx(37.1))
    with pytest.raises(FileNotFoundError):
        saddle.write(chairs, tmp_path / "absent" / name)
    with pytest.raises(ValueError, match="plan.txt"):
        saddle.write(chairs, tmp_path / "plan.txt")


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
        ({}, {"presolve": 2.5}, "presolve is 2.5, want one of"),
        ({}, {"stop": False}, "stop is False"),
        ({}, {"tol": "1e-3"}, "tol is '1e-3', want a number"),
        ({}, {"max_iters": 2.5}, "want a whole number"),
        ({}, {"ranging": "no"}, "want True or False"),
        ({}, {"progress": True}, "want a function"),
        ({}, {"warm_start": "last"}, "warm_start is neither"),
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


def test_cones_survive_a_file_and_a_solver(tmp_path):
    # The least t + u, with t >= |(3, 4)| and 2 * u * 1 >= 2**2.
    cones = [saddle.Cone(0, 3), saddle.Cone(3, 3, rotated=True)]
    A = [[1, 0], [0, 0], [0, 0], [0, 1], [0, 0], [0, 0]]
    saddle.write(saddle.Model([1, 1], A, [0, -3, -4, 0, -1, -2], cones=cones), tmp_path / "norms.cbf")
    solver = saddle.Solver(saddle.read(tmp_path / "norms.cbf"))
    assert (solver.model.cones, solver.solve().objective) == (cones, pytest.approx(7, rel=1e-5))
    with pytest.raises(ValueError, match="only be removed whole"):
        solver.remove_constraints([1])
    solver.remove_constraints(range(3))
    assert solver.solve().objective == pytest.approx(2, rel=1e-5)


@pytest.mark.parametrize("variables", [False, True])
@pytest.mark.parametrize(("dual", "least"), [(False, 2 * np.exp(-3 / 2)), (True, 3 * np.exp(-2 / 3 - 1))])
def test_exponential_cones_survive_a_file_and_a_solver(tmp_path, dual, least, variables):
    # The least head of a cone whose other members are 2 and -3. The first variable and the first row are idle.
    rows = [0, 2, 3] if variables else [0, 2, 3, 1, 2, 3]
    lower, upper = [0, 2, -3, 0, 0, 0][: len(rows)], [0, 2, -3, np.inf, np.inf, np.inf][: len(rows)]
    cone = saddle.ExponentialCone(1 if variables else 3, dual=dual, variables=variables)
    model = saddle.Model([0, 1, 0, 0], np.eye(4)[rows], lower, upper, -np.inf, cones=[cone])
    saddle.write(model, tmp_path / "head.cbf")
    solver = pickle.loads(pickle.dumps(saddle.Solver(saddle.read(tmp_path / "head.cbf"))))
    assert (solver.model.cones, solver.solve().objective) == ([cone], pytest.approx(least, rel=1e-4))
    with pytest.raises(ValueError, match="only be removed whole"):
        (solver.remove_variables if variables else solver.remove_constraints)([cone.first])
    solver.remove_constraints([0])
    solver.remove_variables([0])
    assert solver.model.cones == [saddle.ExponentialCone(cone.first - 1, dual, variables)]
    assert solver.solve().objective == pytest.approx(least, rel=1e-4)


def test_an_exponential_cone_must_fit():
    with pytest.raises(ValueError, match="cone 0 has 3 members from 1 on, of 3"):
        saddle.solve(saddle.Model([1, 0, 0], lower=-np.inf, cones=[saddle.ExponentialCone(1, variables=True)]))


def test_a_cone_is_still_a_tuple_of_four():
    pickled = b"csaddle._model\nCone\n(I2\nI3\nI01\nI00\ntR."
    assert pickle.loads(pickled) == (2, 3, True, False)
    assert saddle.Model([1], cones=[(2, 3)]).cones == [(2, 3, False, False)]


def test_progress_names_each_stage_and_still_unpacks(chairs):
    reports = []
    s = saddle.solve(chairs, method="interior", presolve=False, progress=reports.append)
    assert list(dict.fromkeys(p.stage for p in reports)) == ["interior", "finish"]
    assert (s.progress.stage, s.progress.steps) == ("interior", s.interior_iterations)
    _, objective, _, _, _, _, _ = s.progress
    assert objective == pytest.approx(37)

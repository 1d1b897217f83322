"""PuLP's own tests of a solver."""

import importlib

import pulp
import pytest

from saddle.pulp import Saddle

suite = importlib.import_module("pulp.tests." + ("test_pulp" if pulp.__version__ < "4" else "solver_common"))

HAVE_INTEGERS = {
    "test_decimal_815",
    "test_export_dict_MIP",
    "test_feasibility_only",
    "test_fixed_value",
    "test_initial_value",
    "test_integer_infeasible",
    "test_integer_infeasible_2",
    "test_mip",
    "test_mip_floats_objective",
}


class TestStandard(suite.BaseSolverTest.PuLPTest):
    solveInst = Saddle

    @pytest.fixture(autouse=True)
    def prepare(self, monkeypatch, request, tmp_path):
        if request.function.__name__ in HAVE_INTEGERS:
            pytest.skip("has integer variables")
        if request.function.__name__ == "test_repeated_name" and pulp.__version__ >= "4":
            pytest.skip("expects the refusal of a solver that reads files")
        monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("sense", [pulp.LpMaximize, pulp.LpMinimize])
def test_duals_are_the_change_in_the_objective(sense):
    problem = pulp.LpProblem("chairs", sense)
    chairs, tables = problem.add_variable("chairs", 0, 4), problem.add_variable("tables", 0, 9, pulp.LpInteger)
    problem += -sense * (3 * chairs + 5 * tables)
    problem += chairs + 2 * tables <= 13, "wood"
    problem += chairs + tables >= 1, "least"
    with pytest.raises(pulp.PulpSolverError, match="tables is an integer variable"):
        problem.solve(Saddle(msg=False))
    assert problem.solve(Saddle(mip=False, msg=False)) == pulp.LpStatusOptimal
    wood, least = problem.constraints()
    assert [tables.varValue, wood.pi, chairs.dj, least.slack] == pytest.approx([4.5, -sense * 2.5, -sense * 0.5, -7.5])


def chairs(most=4):
    problem = pulp.LpProblem("chairs", pulp.LpMaximize)
    x, y = problem.add_variable("x", 0, most), problem.add_variable("y", 0, 9)
    problem += 3 * x + 5 * y
    problem += x + 2 * y <= 14 if most == 4 else y <= 7
    return problem


def test_the_usual_keywords(tmp_path):
    log = tmp_path / "log"
    solver = pulp.getSolver("SADDLE", msg=False, gapRel=0.01, warmStart=True, keepFiles=True, threads=1, logPath=log)
    problem = chairs()
    assert problem.solve(pulp.getSolverFromDict(solver.toDict())) == pulp.LpStatusOptimal
    assert "objective 37" in log.read_text()
    with pytest.raises(TypeError, match="'path'"):
        Saddle(path="cbc")


def test_a_limit_is_neither_solved_nor_infeasible():
    problem = chairs()
    assert problem.solve(Saddle(msg=False, max_iters=1, finish=False)) == pulp.LpStatusNotSolved
    assert problem.sol_status in (pulp.LpSolutionNoSolutionFound, pulp.LpSolutionIntegerFeasible)


def test_1e30_is_infinite():
    assert chairs(1e30).solve(Saddle(msg=False)) == pulp.LpStatusUnbounded

"""PuLP's own tests of a solver."""

import importlib

import pulp
import pytest

from saddle.pulp import Saddle

suite = importlib.import_module("pulp.tests." + ("test_pulp" if pulp.__version__ < "4" else "solver_common"))

HAVE_INTEGERS = {
    "test_api_steps",
    "test_decimal_815",
    "test_export_dict_MIP",
    "test_feasibility_only",
    "test_fixed_value",
    "test_initial_value",
    "test_integer_infeasible",
    "test_integer_infeasible_2",
    "test_mip",
    "test_mip_floats_objective",
    "test_stats_objective_sense_max",
    "test_stats_objective_sense_min",
}


NOT_SOLVED, OPTIMAL, UNBOUNDED, TIME_LIMIT, ITERATION_LIMIT = 0, 1, -2, -4, -8
HAS_LIMITS = hasattr(pulp, "LpSolveStatus")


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
def test_duals_are_the_change_in_the_objective(sense, pulp_status):
    problem = pulp.LpProblem("chairs", sense)
    chairs, tables = problem.add_variable("chairs", 0, 4), problem.add_variable("tables", 0, 9, pulp.LpInteger)
    problem += -sense * (3 * chairs + 5 * tables)
    problem += chairs + 2 * tables <= 13, "wood"
    problem += chairs + tables >= 1, "least"
    with pytest.raises(pulp.PulpSolverError, match="tables is an integer variable"):
        problem.solve(Saddle(msg=False))
    assert pulp_status(problem.solve(Saddle(mip=False, msg=False))) == OPTIMAL
    wood, least = problem.constraints()
    assert [tables.varValue, wood.pi, chairs.dj, least.slack] == pytest.approx([4.5, -sense * 2.5, -sense * 0.5, -7.5])


def chairs(most=4):
    problem = pulp.LpProblem("chairs", pulp.LpMaximize)
    x, y = problem.add_variable("x", 0, most), problem.add_variable("y", 0, 9)
    problem += 3 * x + 5 * y
    problem += x + 2 * y <= 14 if most == 4 else y <= 7
    return problem


def test_the_usual_keywords(tmp_path, pulp_status):
    log = tmp_path / "log"
    solver = pulp.getSolver("SADDLE", msg=False, gapRel=0.01, warmStart=True, keepFiles=True, threads=1, logPath=log)
    problem = chairs()
    assert pulp_status(problem.solve(pulp.getSolverFromDict(solver.toDict()))) == OPTIMAL
    assert "objective 37" in log.read_text()
    with pytest.raises(TypeError, match="'path'"):
        Saddle(path="cbc")


@pytest.mark.parametrize(
    ("limit", "status"), [({"max_iters": 1}, ITERATION_LIMIT), ({"timeLimit": 0, "threads": 0}, TIME_LIMIT)]
)
def test_a_limit_is_neither_solved_nor_infeasible(limit, status, pulp_status):
    problem = chairs()
    outcome = problem.solve(Saddle(msg=False, finish=False, **limit))
    assert pulp_status(outcome) == (status if HAS_LIMITS else NOT_SOLVED)
    assert HAS_LIMITS or problem.sol_status in (pulp.LpSolutionNoSolutionFound, pulp.LpSolutionIntegerFeasible)


def test_1e30_is_infinite(pulp_status):
    assert pulp_status(chairs(1e30).solve(Saddle(msg=False))) == UNBOUNDED


@pytest.mark.skipif(not HAS_LIMITS, reason="PuLP 3 has no statistics of a solve")
def test_the_statistics_have_the_objective_and_its_bound():
    stats = chairs().solve(Saddle(msg=False))
    assert (stats.has_solution, stats.objective, stats.best_bound) == (True, pytest.approx(37), pytest.approx(37))

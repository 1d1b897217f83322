"""PuLP's own tests of a solver."""

import pulp
import pytest
from pulp.tests import test_pulp as suite

from saddle.pulp import Saddle

HAVE_INTEGERS = {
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

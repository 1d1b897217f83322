import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common import factory, results, util

import saddle.pyomo  # noqa: F401


def plan(sense, curvature=0):
    rng = np.random.default_rng(1)
    use, gain = rng.uniform(1, 2, (4, 6)), rng.uniform(1, 2, 6)
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(6), bounds=(0, 2))
    m.x[5].fix(0.5)
    m.stock = pyo.Constraint(range(4), rule=lambda m, i: sum(use[i, j] * m.x[j] for j in m.x) + 1 <= 9)
    m.mix = pyo.Constraint(expr=m.x[0] == 2 * m.x[1] + 0.1)
    m.least = pyo.Constraint(expr=(0.7, m.x[2] + m.x[3], 1.3))
    profit = 7 + sum(gain[j] * m.x[j] for j in m.x)
    if curvature:
        profit -= curvature * (m.x[0] + m.x[4]) ** 2 + sum(0.1 * m.x[j] ** 2 for j in m.x)
    m.profit = pyo.Objective(expr=profit if sense == pyo.maximize else -profit, sense=sense)
    m.dual, m.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT), pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return m


def answer(m, solver):
    pyo.assert_optimal_termination(pyo.SolverFactory(solver).solve(m))
    duals = [m.dual[c] for c in m.component_data_objects(pyo.Constraint)]
    return [m.profit(), *(m.x[j].value for j in m.x), *duals, *(m.rc[m.x[j]] for j in range(5))]


@pytest.mark.parametrize("curvature", [0, 0.3])
@pytest.mark.parametrize("sense", [pyo.maximize, pyo.minimize])
def test_answers_match_highs(sense, curvature):
    want = answer(plan(sense, curvature), "highs")
    assert answer(plan(sense, curvature), "saddle") == pytest.approx(want, abs=1e-5)


def test_infeasibility_is_a_status():
    m = plan(pyo.maximize)
    m.greed = pyo.Constraint(expr=m.x[0] + m.x[1] >= 5)
    results = pyo.SolverFactory("saddle").solve(m)
    assert results.solver.termination_condition == pyo.TerminationCondition.infeasible
    assert m.x[0].value is None


def test_refusals_name_their_cause():
    solver, m = pyo.SolverFactory("saddle"), plan(pyo.maximize)
    m.x[2].domain = pyo.Integers
    with pytest.raises(ValueError, match=r"x\[2\] is an integer variable"):
        solver.solve(m)
    m.either = pyo.SOSConstraint(var=m.x, sos=1)
    with pytest.raises(ValueError, match="SOSConstraint"):
        solver.solve(m)
    pyo.assert_optimal_termination(solver.solve(m, options={"relax": True}))
    m.disc = pyo.Constraint(expr=m.x[0] ** 2 <= 1)
    with pytest.raises(ValueError, match="disc is not linear"):
        solver.solve(m, options={"relax": True})


def test_a_variable_whose_coefficient_is_0_gets_a_value():
    m = plan(pyo.maximize)
    m.price, m.idle = pyo.Param(initialize=0, mutable=True), pyo.Var(bounds=(1, 2))
    m.profit.expr += m.price * m.idle
    pyo.SolverFactory("saddle").solve(m)
    assert 1 <= m.idle.value <= 2


def test_the_usual_keywords(tmp_path, capsys):
    solver, m = pyo.SolverFactory("saddle", solver_io="python"), plan(pyo.maximize)
    assert (solver.name, len(solver.version()), solver.warm_start_capable()) == ("saddle", 3, True)
    keywords = {"keepfiles": True, "symbolic_solver_labels": True, "report_timing": True, "warmstart": True}
    pyo.assert_optimal_termination(solver.solve(m, logfile=tmp_path / "log", solver_options={"tol": 1e-8}, **keywords))
    assert "optimal" in (tmp_path / "log").read_text()
    assert "seconds" in capsys.readouterr().out
    with pytest.raises(TypeError, match="'mipgap'"):
        solver.solve(m, mipgap=0.1)


def test_a_block_is_solved_by_itself():
    m = plan(pyo.maximize)
    m.part = pyo.Block()
    m.part.y = pyo.Var(bounds=(0, 1e30))
    m.part.least, m.part.cost = pyo.Constraint(expr=2 * m.part.y >= 3), pyo.Objective(expr=m.part.y)
    pyo.SolverFactory("saddle").solve(m.part)
    assert (m.part.y.value, m.dual[m.part.least], m.x[0].value) == (1.5, 0.5, None)


def test_the_newer_interface(capsys):
    m, solver = plan(pyo.maximize), factory.SolverFactory("saddle")
    want = answer(plan(pyo.maximize), "highs")
    found = solver.solve(m, tee=True, threads=1, solver_options={"tol": 1e-8})
    assert found.solution_status == results.SolutionStatus.optimal
    assert "optimal" in capsys.readouterr().out
    assert [found.incumbent_objective, m.x[0].value, m.dual[m.stock[0]]] == pytest.approx([want[k] for k in (0, 1, 7)])
    m.greed = pyo.Constraint(expr=m.x[0] + m.x[1] >= 5)
    with pytest.raises(util.NoOptimalSolutionError):
        solver.solve(m)
    found = solver.solve(m, load_solutions=False, raise_exception_on_nonoptimal_result=False)
    assert found.termination_condition == results.TerminationCondition.provenInfeasible


@pytest.mark.parametrize("sense", [pyo.maximize, pyo.minimize])
def test_the_results_have_the_bounds_and_the_sense(sense):
    m = plan(sense)
    problem = pyo.SolverFactory("saddle").solve(m).problem
    assert [problem.lower_bound, problem.upper_bound] == pytest.approx([m.profit()] * 2)
    assert (problem.sense, problem.number_of_constraints, problem.number_of_variables) == (sense, 6, 5)
    m.greed = pyo.Constraint(expr=m.x[0] + m.x[1] >= 5)
    problem = pyo.SolverFactory("saddle").solve(m).problem
    assert (problem.sense, problem.lower_bound, problem.upper_bound) == (sense, -np.inf, np.inf)


def test_zeros_and_gaps_are_taken():
    m, old, new = plan(pyo.maximize), pyo.SolverFactory("saddle"), factory.SolverFactory("saddle")
    pyo.assert_optimal_termination(old.solve(m, timelimit=0, rel_gap=0.1, options={"threads": 0, "abs_gap": 1}))
    assert new.solve(m, threads=0, rel_gap=0.1, abs_gap=1).solution_status == results.SolutionStatus.optimal
    found = new.solve(m, time_limit=0, load_solutions=False, raise_exception_on_nonoptimal_result=False)
    assert found.termination_condition == results.TerminationCondition.maxTimeLimit

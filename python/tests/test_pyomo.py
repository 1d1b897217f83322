import numpy as np
import pyomo.environ as pyo
import pytest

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

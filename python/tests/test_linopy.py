import linopy
import numpy as np
import pandas as pd
import pypsa
import pytest

import saddle.linopy


def network():
    rng = np.random.default_rng(2)
    n = pypsa.Network()
    n.set_snapshots(range(12))
    for k, bus in enumerate("abc"):
        n.add("Bus", bus)
        n.add("Load", bus, bus=bus, p_set=rng.uniform(50, 100, 12))
        n.add("Generator", f"gas {bus}", bus=bus, p_nom=200, marginal_cost=30 + 11 * k)
    n.add("Generator", "wind", bus="a", p_nom_extendable=True, capital_cost=120, p_max_pu=rng.uniform(0, 1, 12))
    for k, ends in enumerate(["ab", "bc", "ca"]):
        n.add("Line", ends, bus0=ends[0], bus1=ends[1], x=0.1 + 0.03 * k, r=0.01, s_nom=40)
    return n


def test_a_network_matches_highs():
    ours, theirs = network(), network()
    theirs.optimize(solver_name="highs")
    assert saddle.linopy.solve(ours.optimize.create_model()) == ("ok", "optimal")
    ours.optimize.assign_solution()
    ours.optimize.assign_duals()
    ours.optimize.post_processing()
    assert ours.objective == pytest.approx(theirs.objective)
    pd.testing.assert_frame_equal(ours.generators_t.p, theirs.generators_t.p, atol=1e-6)
    pd.testing.assert_frame_equal(ours.buses_t.marginal_price, theirs.buses_t.marginal_price, atol=1e-6)


def masked(sense, curvature):
    m, index = linopy.Model(), pd.RangeIndex(4, name="k")
    x = m.add_variables(0, 9, [index], name="x", mask=pd.Series([True, False, True, True], index))
    m.add_constraints(x.sum() <= 14, name="wood")
    m.add_constraints(x >= 1, name="least", mask=pd.Series([True, False, False, True], index))
    loss = (x * pd.Series([-1.0, -2.0, -5.0, -4.0], index)).sum()
    if curvature:
        loss = (curvature * x * x).sum() + loss
    m.add_objective(loss if sense == "min" else -loss, sense=sense)
    return m


@pytest.mark.parametrize("curvature", [0, 0.1])
@pytest.mark.parametrize("sense", ["min", "max"])
def test_a_masked_model_matches_highs(sense, curvature):
    ours, theirs = masked(sense, curvature), masked(sense, curvature)
    assert saddle.linopy.solve(ours) == theirs.solve("highs")
    assert ours.objective.value == pytest.approx(theirs.objective.value)
    np.testing.assert_allclose(ours.solution.x, theirs.solution.x, atol=1e-5)
    for name in ("wood", "least"):
        np.testing.assert_allclose(ours.dual[name], theirs.dual[name], atol=1e-5)


def test_integers_are_refused_unless_relaxed():
    m = linopy.Model()
    built = m.add_variables(binary=True, name="built")
    m.add_constraints(2 * built <= 1)
    m.add_objective(-1 * built)
    with pytest.raises(ValueError, match="built is not continuous"):
        saddle.linopy.solve(m)
    saddle.linopy.solve(m, relax=True)
    assert m.objective.value == pytest.approx(-0.5)


def test_pypsa_chooses_it_by_name():
    ours, theirs = network(), network()
    assert ours.optimize(solver_name="saddle", solver_options={"tol": 1e-7}, io_api="direct") == ("ok", "optimal")
    theirs.optimize(solver_name="highs")
    assert ours.objective == pytest.approx(theirs.objective)
    for n, name in ((ours, "saddle"), (theirs, "highs")):
        n.optimize.fix_optimal_capacities()
        n.generators_t.p *= 0
        n.optimize.optimize_with_rolling_horizon(horizon=4, solver_name=name)
    pd.testing.assert_frame_equal(ours.generators_t.p, theirs.generators_t.p, atol=1e-5)


def test_a_limit_is_not_ok(tmp_path):
    assert network().optimize(solver_name="saddle", time_limit=1e-9, log_fn=tmp_path / "log") == (
        "warning",
        "time_limit",
    )
    assert "time_limit" in (tmp_path / "log").read_text()
    with pytest.raises(TypeError, match="basis_fn"):
        masked("min", 0).solve("saddle", basis_fn=tmp_path / "basis")


def test_an_infeasible_model_has_a_conflict_and_no_objective():
    m = masked("min", 0)
    m.solve("saddle")
    greed = m.add_constraints(m.variables["x"].sum() >= 15, name="greed")
    assert m.solve("saddle") == ("warning", "infeasible")
    assert m.objective.value is None
    assert m.compute_infeasibilities() == [m.constraints["wood"].labels.item(), greed.labels.item()]
    assert "greed" in m.format_infeasibilities()
